package io.gramstream.internal.cli.terminal;

import java.math.BigDecimal;
import java.math.MathContext;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** Numbers as people read them, the same in every locale. */
public final class NumberFormats {
  public static final String UNDEFINED = "-";

  private NumberFormats() {}

  public static String whole(long value) {
    return String.format(Locale.ROOT, "%,d", value);
  }

  /** Such as "1 row" or "5,698 rows". */
  public static String count(long value, String noun) {
    return whole(value) + " " + noun + (value == 1 ? "" : "s");
  }

  /** Rounded to so many significant digits, with an exponent only where zeros would pile up. */
  public static String significant(double value, int digits) {
    double size = Math.abs(value);
    if (size != 0 && !(size >= 1e-4 && size < 1e6)) {
      return String.format(Locale.ROOT, "%." + (digits - 1) + "e", value);
    }
    return new BigDecimal(value, new MathContext(digits)).stripTrailingZeros().toPlainString();
  }

  public static String optional(@Nullable Double value, int digits) {
    return value == null ? UNDEFINED : significant(value, digits);
  }

  public static String percent(@Nullable Double share) {
    return share == null ? UNDEFINED : String.format(Locale.ROOT, "%.2f%%", 100 * share);
  }

  /** A span of time in its most telling unit. */
  public static String span(long millis) {
    long seconds = millis / 1000;
    if (seconds < 120) {
      return String.format(Locale.ROOT, "%.1fs", Math.max(0, millis) / 1e3);
    }
    long hours = seconds / 3600;
    return hours < 2 ? seconds / 60 + "m" : hours < 48 ? hours + "h" : hours / 24 + "d";
  }
}
