package io.gramstream.internal.cli.input.text;

import static io.gramstream.internal.solver.text.Spelling.quote;

import io.gramstream.internal.cli.input.locale.ValueNormalizer;
import java.nio.charset.Charset;
import java.util.regex.Pattern;

/**
 * Invalid UTF-8 in a file of unknown encoding. Each byte is escaped as a lone surrogate, which no
 * text holds (as in Python's {@code surrogateescape}), until it is known whether its cell is used.
 */
public final class InvalidUtf8 {
  private static final int BASE = 0xDC00;
  private static final Charset WINDOWS_1252 = Charset.forName("windows-1252");

  /** Other scripts show as runs of non-ASCII characters, or have no Latin letter at all. */
  private static final Pattern NOT_WESTERN =
      Pattern.compile("[^\\x00-\\x7F]{3}|^[^\\x00-\\x7F]{2}$|\uFFFD");

  private InvalidUtf8() {}

  static char escape(byte invalid) {
    return (char) (BASE + Byte.toUnsignedInt(invalid));
  }

  /** The text with its escaped bytes decoded as Windows-1252. */
  public static String asWindows1252(String text) {
    if (text.codePoints().noneMatch(InvalidUtf8::isEscape)) {
      return text;
    }
    StringBuilder decoded = new StringBuilder();
    text.codePoints()
        .map(c -> isEscape(c) ? new String(new byte[] {(byte) c}, WINDOWS_1252).charAt(0) : c)
        .forEach(decoded::appendCodePoint);
    return decoded.toString();
  }

  /** The same for a cell that is used: warns, or throws if it does not look Western. */
  public static String decodeUsedCell(String cell, ValueNormalizer normalizer) {
    String decoded = asWindows1252(cell);
    if (!decoded.equals(cell)) {
      if (NOT_WESTERN.matcher(decoded).find()) {
        throw normalizer.error(
            quote(decoded)
                + " is not UTF-8 text; name the file's code page, as in --encoding windows-1251");
      }
      normalizer.warn("encoding", () -> warning(decoded));
    }
    return decoded;
  }

  public static String warning(String decoded) {
    return "not UTF-8, so read as windows-1252: " + quote(decoded) + "; if not, give --encoding";
  }

  private static boolean isEscape(int codePoint) {
    return codePoint >= BASE && codePoint <= BASE + 0xFF;
  }
}
