package io.gramstream.internal.features.expression;

import org.jspecify.annotations.Nullable;

/** Parses and formats decimal numbers, without Java's suffixes and hexadecimal forms. */
public final class Numbers {
  @SuppressWarnings("ArrayRecordComponent")
  private record Scratch(DecimalScanner scanner, char[] chars) {}

  /** One for each thread, so that parsing allocates nothing. */
  private static final ThreadLocal<Scratch> SCRATCH =
      ThreadLocal.withInitial(() -> new Scratch(new DecimalScanner(), new char[64]));

  /** A cache of small integers as text, common as levels. A race only computes one twice. */
  private static final @Nullable String[] SMALL_INTEGERS = new String[100_000];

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
    double value =
        scratch.scanner().scan(chars, 0, '.') < length ? Double.NaN : scratch.scanner().value();
    return value == DecimalScanner.NEEDS_FULL_PARSER ? Double.parseDouble(text) : value;
  }

  /** Formats a number, with no {@code .0} after an integer. */
  public static String format(double value) {
    return isInteger(value) ? formatInteger((long) value) : Double.toString(value);
  }

  static boolean isInteger(double value) {
    return value == Math.rint(value) && Math.abs(value) < 1e15;
  }

  public static String formatInteger(long value) {
    if (value < 0 || value >= SMALL_INTEGERS.length) {
      return Long.toString(value);
    }
    String text = SMALL_INTEGERS[(int) value];
    if (text == null) {
      text = Long.toString(value);
      SMALL_INTEGERS[(int) value] = text;
    }
    return text;
  }
}
