package io.gramstream.internal.features.expression;

import org.jspecify.annotations.Nullable;

/** Reads decimal numbers, without the suffixes and hexadecimal forms that Java also takes. */
public final class Numbers {
  /** Integers of this many digits, and these powers of ten, are exact as doubles. */
  public static final int EXACT_DIGITS = 15;

  private static final double[] TENS = {
    1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15
  };

  /** The text of small whole numbers, which are common as levels. A race only makes one twice. */
  private static final @Nullable String[] SMALL = new String[100_000];

  private Numbers() {}

  /** The nearest double, or NaN when the text is not a decimal number. */
  public static double parse(String text) {
    int at = skipSign(text, 0);
    long significand = 0;
    int digits = 0;
    int point = -1;
    for (; at < text.length(); at++) {
      char c = text.charAt(at);
      if (isDigit(c)) {
        significand = significand * 10 + (c - '0');
        digits++;
      } else if (c == '.' && point < 0) {
        point = digits;
      } else {
        break;
      }
    }
    if (digits == 0 || (at < text.length() && !isExponent(text, at))) {
      return Double.NaN;
    }
    if (at < text.length() || digits > EXACT_DIGITS) {
      return Double.parseDouble(text);
    }
    double value = ofDigits(significand, point < 0 ? 0 : digits - point);
    return text.charAt(0) == '-' ? -value : value;
  }

  /** The value of at most {@link #EXACT_DIGITS} digits, of which the last so many are decimals. */
  public static double ofDigits(long significand, int decimals) {
    // One division of two exact numbers is correctly rounded (Clinger, 1990).
    return significand / TENS[decimals];
  }

  /** The number as people write it: no {@code .0} after a whole one. */
  public static String format(double value) {
    boolean whole = value == Math.rint(value) && Math.abs(value) < 1e15;
    return whole ? digits((long) value) : Double.toString(value);
  }

  public static String digits(long value) {
    if (value < 0 || value >= SMALL.length) {
      return Long.toString(value);
    }
    String text = SMALL[(int) value];
    if (text == null) {
      text = Long.toString(value);
      SMALL[(int) value] = text;
    }
    return text;
  }

  private static boolean isExponent(String text, int at) {
    if (text.charAt(at) != 'e' && text.charAt(at) != 'E') {
      return false;
    }
    int first = skipSign(text, at + 1);
    int end = first;
    while (end < text.length() && isDigit(text.charAt(end))) {
      end++;
    }
    return end > first && end == text.length();
  }

  private static int skipSign(String text, int at) {
    return at < text.length() && (text.charAt(at) == '-' || text.charAt(at) == '+') ? at + 1 : at;
  }

  private static boolean isDigit(char c) {
    return c >= '0' && c <= '9';
  }
}
