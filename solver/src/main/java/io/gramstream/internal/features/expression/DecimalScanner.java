package io.gramstream.internal.features.expression;

/**
 * Scans a decimal number in place: a sign, digits, a decimal mark and an exponent. Short numbers are
 * converted by Clinger's fast path (1990): a quotient of two exact doubles is correctly rounded. Not
 * thread-safe.
 */
public final class DecimalScanner {
  /** Stands for a valid number with an exponent or too many digits for the fast path. */
  public static final double NEEDS_FULL_PARSER = Double.POSITIVE_INFINITY;

  /** Integers of up to 15 digits, and these powers of ten, are exact as doubles. */
  private static final double[] POWERS_OF_TEN = {
    1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15
  };

  private int end;
  private boolean sawMark;

  /**
   * The number that starts at {@code from}, NaN if none does, or {@link #NEEDS_FULL_PARSER}. The
   * text must end with a character that is no part of a number.
   */
  public double scan(char[] text, int from, char decimalMark) {
    int negative = oneIfEqual(text[from], '-');
    int start = afterSign(text, from);
    int at = start;
    long significand = 0;
    char c;
    for (; isDigit(c = text[at]); at++) {
      significand = significand * 10 + (c - '0');
    }
    int digits = at - start;
    int decimals = 0;
    sawMark = c == decimalMark;
    if (c == decimalMark) {
      int fraction = ++at;
      for (; isDigit(c = text[at]); at++) {
        significand = significand * 10 + (c - '0');
      }
      decimals = at - fraction;
      digits += decimals;
    }
    end = c == 'e' || c == 'E' ? afterExponent(text, at) : at;
    if (digits == 0) {
      return Double.NaN;
    }
    return end == at && digits < POWERS_OF_TEN.length
        ? significand / POWERS_OF_TEN[decimals] * (1 - 2 * negative)
        : NEEDS_FULL_PARSER;
  }

  /** The index at which the last scan stopped. */
  public int end() {
    return end;
  }

  public boolean sawMark() {
    return sawMark;
  }

  private static int afterExponent(char[] text, int letter) {
    int start = afterSign(text, letter + 1);
    int at = start;
    while (isDigit(text[at])) {
      at++;
    }
    return at > start ? at : letter;
  }

  private static int afterSign(char[] text, int at) {
    return at + oneIfEqual(text[at], '-') + oneIfEqual(text[at], '+');
  }

  /** Branch-free: signs alternate at random, and a misprediction costs more than all the digits. */
  private static int oneIfEqual(char a, char b) {
    return ((a ^ b) - 1) >>> 31;
  }

  private static boolean isDigit(char c) {
    return (char) (c - '0') <= 9;
  }
}
