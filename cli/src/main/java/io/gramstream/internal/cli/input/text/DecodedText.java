package io.gramstream.internal.cli.input.text;

import static java.nio.charset.StandardCharsets.UTF_16;
import static java.nio.charset.StandardCharsets.UTF_16BE;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;

import io.gramstream.internal.cli.input.archive.UnpackException;
import io.gramstream.internal.cli.input.source.FileSettings;
import io.gramstream.internal.cli.input.source.InputException;
import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.Reader;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.Charset;
import java.nio.charset.CharsetDecoder;
import java.nio.charset.CoderResult;
import org.jspecify.annotations.Nullable;

/**
 * A file's text, decoded by its byte-order mark, the user's encoding, or else as UTF-8. Undecodable
 * bytes are an {@link InputException} with their line.
 */
public final class DecodedText extends Reader {
  private static final int BUFFER_BYTES = 1 << 16;
  private static final int SNIFFED_BYTES = 64;

  /** A spreadsheet can export a million empty rows, but not this many. */
  private static final int MAX_BLANK_LINES = 1 << 24;

  /** A Unicode noncharacter that replaces bad bytes, so that their line can be counted. */
  private static final char UNDECODABLE = '\uFFFF';

  private final InputStream bytes;
  private final CharsetDecoder decoder;
  private final boolean charsetAssumed;
  private final String name;
  private final ByteBuffer undecoded = ByteBuffer.allocate(BUFFER_BYTES).flip();
  private final CharBuffer decoded = CharBuffer.allocate(BUFFER_BYTES).flip();
  private boolean ended;
  private boolean keepsInvalidBytes;
  private boolean hasInvalidBytes;
  private long line = 1;
  private long lastLineWithText;
  private boolean afterCarriageReturn;

  private DecodedText(InputStream bytes, @Nullable Charset charset, String name) {
    this.bytes = bytes;
    this.decoder = (charset == null ? UTF_8 : charset).newDecoder();
    this.charsetAssumed = charset == null;
    this.name = name;
  }

  public static DecodedText open(InputStream raw, String name, FileSettings settings) {
    try {
      InputStream bytes = new BufferedInputStream(raw, BUFFER_BYTES);
      return new DecodedText(bytes, readCharset(bytes, settings.encoding()), name);
    } catch (IOException e) {
      try {
        raw.close();
      } catch (IOException closing) {
        e.addSuppressed(closing);
      }
      throw new InputException(name, explain(e));
    }
  }

  /** Skips a UTF-8 byte-order mark (BOM); the UTF-16 and UTF-32 decoders consume their own. */
  private static @Nullable Charset readCharset(InputStream bytes, @Nullable Charset given)
      throws IOException {
    if (startsWith(bytes, 0xFF, 0xFE, 0, 0) || startsWith(bytes, 0, 0, 0xFE, 0xFF)) {
      return Charset.forName("UTF-32");
    }
    if (startsWith(bytes, 0xFF, 0xFE) || startsWith(bytes, 0xFE, 0xFF)) {
      return UTF_16;
    }
    Charset charset = given;
    while (startsWith(bytes, 0xEF, 0xBB, 0xBF)) {
      bytes.skipNBytes(3);
      charset = UTF_8;
    }
    return charset == null || charset.equals(UTF_16) ? detectWithoutBom(bytes, charset) : charset;
  }

  /** UTF-16 without a BOM shows in the zero bytes of ASCII, always on the same side. */
  private static @Nullable Charset detectWithoutBom(InputStream bytes, @Nullable Charset otherwise)
      throws IOException {
    bytes.mark(SNIFFED_BYTES);
    byte[] start = bytes.readNBytes(SNIFFED_BYTES);
    bytes.reset();
    int[] zeros = new int[2];
    for (int i = 0; i < start.length; i++) {
      zeros[i % 2] += start[i] == 0 ? 1 : 0;
    }
    int imbalance = zeros[1] - zeros[0];
    return Math.abs(imbalance) <= Math.max(1, start.length / 8)
        ? otherwise
        : imbalance > 0 ? UTF_16LE : UTF_16BE;
  }

  private static boolean startsWith(InputStream bytes, int... prefix) throws IOException {
    bytes.mark(prefix.length);
    int matched = 0;
    while (matched < prefix.length && bytes.read() == prefix[matched]) {
      matched++;
    }
    bytes.reset();
    return matched == prefix.length;
  }

  /** From now on, escapes invalid bytes as {@link InvalidUtf8}, unless the charset is known. */
  public void keepInvalidBytes() {
    keepsInvalidBytes = charsetAssumed;
  }

  /** The line up to which the text has been read. */
  public long line() {
    return line;
  }

  public boolean hasInvalidBytes() {
    return hasInvalidBytes;
  }

  @Override
  public int read(char[] buffer, int offset, int length) {
    try {
      if (!decoded.hasRemaining() && !decode()) {
        return -1;
      }
      int count = Math.min(length, decoded.remaining());
      decoded.get(buffer, offset, count);
      int end = offset + count;
      int controls = 0;
      for (int i = nextToCheck(buffer, offset, end); i < end; i = nextToCheck(buffer, i + 1, end)) {
        check(buffer[i], i == offset ? afterCarriageReturn : buffer[i - 1] == '\r');
        controls++;
      }
      lastLineWithText = controls < count ? line : lastLineWithText;
      if (line - lastLineWithText > MAX_BLANK_LINES) {
        throw error(
            "more than 16,777,216 lines in a row are empty, which is the limit; remove them");
      }
      if (count > 0) {
        afterCarriageReturn = buffer[end - 1] == '\r';
      }
      return count;
    } catch (IOException e) {
      throw error(explain(e));
    }
  }

  /** Finds a control character or a bad byte. A loop that makes no call compiles tighter. */
  private static int nextToCheck(char[] buffer, int from, int end) {
    for (int i = from; i < end; i++) {
      if (buffer[i] <= '\r' || buffer[i] == UNDECODABLE) {
        return i;
      }
    }
    return end;
  }

  /** Decodes some more; false at the end. */
  private boolean decode() throws IOException {
    decoded.clear();
    while (decoded.hasRemaining()) {
      CoderResult result = decoder.decode(undecoded, decoded, ended);
      if (result.isError() && decoded.hasRemaining()) {
        byte invalid = undecoded.get();
        hasInvalidBytes = true;
        decoded.put(keepsInvalidBytes ? InvalidUtf8.escape(invalid) : UNDECODABLE);
      } else if (ended || decoded.position() > 0) {
        break;
      } else {
        int kept = undecoded.compact().position();
        int count = bytes.read(undecoded.array(), kept, undecoded.remaining());
        ended = count < 0;
        undecoded.position(kept + Math.max(count, 0)).flip();
      }
    }
    return decoded.flip().hasRemaining();
  }

  private void check(char c, boolean followsCarriageReturn) {
    if (c == '\r' || (c == '\n' && !followsCarriageReturn)) {
      line++;
    } else if (c == UNDECODABLE) {
      throw error(
          "this is not "
              + decoder.charset()
              + " text; name its code page, as in --encoding windows-1252");
    } else if (c < '\t') {
      throw error(
          "this is binary data, or text with the control character "
              + (int) c
              + "; save it as plain CSV, or give --encoding");
    }
  }

  private InputException error(String cause) {
    return new InputException(name, line, cause);
  }

  static String explain(IOException e) {
    return (e instanceof UnpackException ? "" : "reading failed: ") + e.getMessage();
  }

  @Override
  public void close() {
    try {
      bytes.close();
    } catch (IOException e) {
      throw new InputException(name, explain(e));
    }
  }
}
