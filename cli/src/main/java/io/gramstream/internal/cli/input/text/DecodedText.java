package io.gramstream.internal.cli.input.text;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.gramstream.internal.cli.input.source.FileSettings;
import io.gramstream.internal.cli.input.source.InputException;
import java.io.BufferedInputStream;
import java.io.EOFException;
import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.Reader;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.Charset;
import java.nio.charset.CharsetDecoder;
import java.nio.charset.CoderResult;
import java.util.zip.GZIPInputStream;
import java.util.zip.ZipException;
import org.jspecify.annotations.Nullable;

/**
 * A file's text: decompressed if it is gzip, and decoded by its byte-order mark, the user's
 * encoding, or else as UTF-8. Undecodable bytes are an {@link InputException} with their line.
 */
public final class DecodedText extends Reader {
  private static final int BUFFER_BYTES = 1 << 16;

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
      if (isGzip(bytes)) {
        bytes = gunzip(bytes);
      }
      return new DecodedText(bytes, CharsetDetector.readCharset(bytes, settings.encoding()), name);
    } catch (IOException e) {
      try {
        raw.close();
      } catch (IOException closing) {
        e.addSuppressed(closing);
      }
      throw new InputException(name, explain(e));
    }
  }

  public static boolean isGzip(InputStream bytes) throws IOException {
    return CharsetDetector.startsWith(bytes, 0x1F, 0x8B);
  }

  public static InputStream gunzip(InputStream bytes) throws IOException {
    // GZIPInputStream looks for a further member only if bytes are "available", which they may not
    // yet be in a pipe: the rest of the rows would be dropped silently.
    InputStream alwaysAvailable =
        new FilterInputStream(bytes) {
          @Override
          public int available() {
            return 1;
          }
        };
    return new BufferedInputStream(
        new GZIPInputStream(alwaysAvailable, BUFFER_BYTES), BUFFER_BYTES);
  }

  /** From now on, escapes invalid bytes as {@link InvalidUtf8}, unless the charset is known. */
  public void keepInvalidBytes() {
    keepsInvalidBytes = charsetAssumed;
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
      for (int i = offset; i < offset + count; i++) {
        if (buffer[i] <= '\r' || buffer[i] == UNDECODABLE) {
          check(buffer[i], i == offset ? afterCarriageReturn : buffer[i - 1] == '\r');
        }
      }
      if (count > 0) {
        afterCarriageReturn = buffer[offset + count - 1] == '\r';
      }
      return count;
    } catch (IOException e) {
      throw new InputException(name, line, explain(e));
    }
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
      throw new InputException(
          name,
          line,
          "this is not "
              + decoder.charset()
              + " text; name its code page, as in --encoding windows-1252");
    } else if (c < '\t') {
      throw new InputException(
          name,
          line,
          "this is binary data, or text with the control character "
              + (int) c
              + "; save it as plain CSV, or give --encoding");
    }
  }

  static String explain(IOException e) {
    if (e instanceof EOFException) {
      return "the gzip data ends early: the file is cut short";
    }
    return (e instanceof ZipException ? "the gzip data is damaged: " : "reading failed: ")
        + e.getMessage();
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
