package io.gramstream.internal.cli.input.text;

import static io.gramstream.internal.solver.text.Spelling.quote;

import io.gramstream.internal.cli.input.locale.ValueNormalizer;
import java.nio.charset.Charset;
import java.util.regex.Pattern;

/**
 * Bytes that are not UTF-8, in a file that names no encoding. Each is carried as half a surrogate
 * pair, which no text holds, until it is known whether its cell is used.
 */
public final class InvalidUtf8 {
  private static final int BASE = 0xDC00;
  private static final Charset WESTERN = Charset.forName("windows-1252");

  /** Other scripts show as runs of such bytes, or as no Latin letter at all. */
  private static final Pattern NOT_WESTERN =
      Pattern.compile("[^\\x00-\\x7F]{3}|^[^\\x00-\\x7F]{2}$|\uFFFD");

  private InvalidUtf8() {}

  static char carrier(byte stray) {
    return (char) (BASE + Byte.toUnsignedInt(stray));
  }

  /** The text with its stray bytes read as Windows-1252. */
  public static String shown(String text) {
    if (text.codePoints().noneMatch(InvalidUtf8::isCarrier)) {
      return text;
    }
    StringBuilder shown = new StringBuilder();
    text.codePoints()
        .map(c -> isCarrier(c) ? new String(new byte[] {(byte) c}, WESTERN).charAt(0) : c)
        .forEach(shown::appendCodePoint);
    return shown.toString();
  }

  /** The same with a warning, for a cell that is used; refused unless it then looks Western. */
  public static String read(String cell, ValueNormalizer file) {
    String shown = shown(cell);
    if (!shown.equals(cell)) {
      if (NOT_WESTERN.matcher(shown).find()) {
        throw file.refusal(
            quote(shown)
                + " is not UTF-8 text; name the file's code page, as in --encoding windows-1251");
      }
      file.warn("encoding", () -> assumption(shown));
    }
    return shown;
  }

  public static String assumption(String shown) {
    return "not UTF-8, so read as windows-1252: " + quote(shown) + "; if not, give --encoding";
  }

  private static boolean isCarrier(int codePoint) {
    return codePoint >= BASE && codePoint <= BASE + 0xFF;
  }
}
