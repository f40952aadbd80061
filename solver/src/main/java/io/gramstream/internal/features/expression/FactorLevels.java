package io.gramstream.internal.features.expression;

import java.math.BigDecimal;
import java.math.MathContext;
import java.math.RoundingMode;
import java.text.Normalizer;

/** The canonical spelling and the sort order of a factor's levels. */
public final class FactorLevels {
  private static final int FIRST_COMBINING_MARK = 0x300;

  private static final MathContext TWELVE_DIGITS = new MathContext(12, RoundingMode.HALF_EVEN);

  private FactorLevels() {}

  /** Drops zero decimals, lower-cases booleans, and normalises accents to Unicode NFC. */
  public static String canonical(String text) {
    if (text.equalsIgnoreCase("true")) {
      return "true";
    }
    if (text.equalsIgnoreCase("false")) {
      return "false";
    }
    int end = text.length();
    while (end > 0 && text.charAt(end - 1) == '0') {
      end--;
    }
    boolean zeroDecimals = end > 1 && end < text.length() && text.charAt(end - 1) == '.';
    if (zeroDecimals && !Double.isNaN(Numbers.parse(text))) {
      return text.substring(0, end - 1);
    }
    for (int i = 0; i < text.length(); i++) {
      if (text.charAt(i) >= FIRST_COMBINING_MARK) {
        return Normalizer.normalize(text, Normalizer.Form.NFC);
      }
    }
    return text;
  }

  /**
   * The level of a computed number. Levels are stored, and both a function's last bit and Java's
   * formatting of a double vary between machines, so a fraction is rounded to 12 digits.
   */
  public static String ofNumber(double value) {
    return Numbers.isInteger(value)
        ? Numbers.formatInteger((long) value)
        : new BigDecimal(value).round(TWELVE_DIGITS).stripTrailingZeros().toPlainString();
  }

  /** Numbers by value, then text by character. */
  public static int compare(String a, String b) {
    int byValue = Double.compare(Numbers.parse(a), Numbers.parse(b));
    return byValue != 0 ? byValue : a.compareTo(b);
  }
}
