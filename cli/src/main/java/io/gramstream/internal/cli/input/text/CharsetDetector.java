package io.gramstream.internal.cli.input.text;

import static java.nio.charset.StandardCharsets.UTF_16;
import static java.nio.charset.StandardCharsets.UTF_16BE;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.Charset;
import org.jspecify.annotations.Nullable;

/** Detects the charset of a stream, which must support {@code mark}, from its first bytes. */
final class CharsetDetector {
  private static final int SNIFFED_BYTES = 64;

  private CharsetDetector() {}

  /** Skips a UTF-8 byte-order mark (BOM); the UTF-16 and UTF-32 decoders consume their own. */
  static @Nullable Charset readCharset(InputStream bytes, @Nullable Charset given)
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

  static boolean startsWith(InputStream bytes, int... prefix) throws IOException {
    bytes.mark(prefix.length);
    int matched = 0;
    while (matched < prefix.length && bytes.read() == prefix[matched]) {
      matched++;
    }
    bytes.reset();
    return matched == prefix.length;
  }
}
