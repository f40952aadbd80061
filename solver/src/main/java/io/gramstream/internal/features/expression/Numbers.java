package io.gramstream.internal.features.expression;

import org.jspecify.annotations.Nullable;

/** Parses and formats decimal numbers, without Java's suffixes and hexadecimal forms. */
public final class Numbers {
  @SuppressWarnings("ArrayRecordComponent")
 private record Scratch(DecimalScanner scanner, char[] chars) {}

  /** One for each thread, so that parsing allocates nothing. */
  private static final ThreadLocal<Scratch> SCRATCH = ThreadLocal.withInitial(() -> new Scratch(new DecimalScanner(), new char[64]));

  /** The text of small whole numbers, which are common as levels. A race only makes one twice. */
  private static final @Nullable String[] SMALL = new String[100_000];

  private Numbers() {}

  /** The nearest double, or NaN when the text is not a decimal number. */
  public static double parse(String text) {
    int length = text.length();
    if (length == 0 || text.charAt(0) > '9') {
      return Double.NaN;
    }
    Scratch scratch = SCRATCH.get();
    char[] chars = length < scratch.chars().length ? scratch.chars() : new char[length + 1];
    text.getChars(0, length, chars, 0);
    chars[length] = 0;
    double value = scratch.scanner().scan(chars, 0, '.');
    if (scratch.scanner().end() < length) {
      return Double.NaN;
    }
    return value == DecimalScanner.NEEDS_FULL_PARSER ? Double.parseDouble(text) : value;
  }

  /** The number as people write it: no {@code .0} after a whole one. */
  public static String format(double value) {
    return isWhole(value) ? digits((long) value) : Double.toString(value);
  }

  static boolean isWhole(double value) {
    return value == Math.rint(value) && Math.abs(value) < 1e15;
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

  
}
