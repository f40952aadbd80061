package io.gramstream.internal.cli.terminal;

import java.math.BigDecimal;
import java.math.MathContext;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** Formats numbers for people, the same in every locale. */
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

  /** Rounded to significant digits, in scientific notation only if very large or small. */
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

  public static String percent(@Nullable Double fraction) {
    return fraction == null ? UNDEFINED : String.format(Locale.ROOT, "%.2f%%", 100 * fraction);
  }

  /** A duration in seconds, minutes, hours or days, as suits its size. */
  public static String span(long millis) {
    long seconds = millis / 1000;
    if (seconds < 120) {
      return String.format(Locale.ROOT, "%.1fs", Math.max(0, millis) / 1e3);
    }
    long hours = seconds / 3600;
    return hours < 2 ? seconds / 60 + "m" : hours < 48 ? hours + "h" : hours / 24 + "d";
  }
}
