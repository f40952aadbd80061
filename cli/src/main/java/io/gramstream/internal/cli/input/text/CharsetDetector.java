package io.gramstream.internal.cli.input.text;

import static java.nio.charset.StandardCharsets.UTF_16;
import static java.nio.charset.StandardCharsets.UTF_16BE;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.Charset;
import org.jspecify.annotations.Nullable;

/** What the first bytes of a stream, which must support marks, say of its encoding. */
final class CharsetDetector {
  private static final int SNIFFED_BYTES = 64;

  private CharsetDetector() {}

  /** The decoders of UTF-16 and UTF-32 take the mark themselves; that of UTF-8 does not. */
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
    return charset == null || charset.equals(UTF_16) ? unmarked(bytes, charset) : charset;
  }

  /** UTF-16 with no mark shows in the zero half of its ASCII characters, always on one side. */
  private static @Nullable Charset unmarked(InputStream bytes, @Nullable Charset otherwise)
      throws IOException {
    bytes.mark(SNIFFED_BYTES);
    byte[] start = bytes.readNBytes(SNIFFED_BYTES);
    bytes.reset();
    int[] zeros = new int[2];
    for (int i = 0; i < start.length; i++) {
      zeros[i % 2] += start[i] == 0 ? 1 : 0;
    }
    int lead = zeros[1] - zeros[0];
    return Math.abs(lead) <= Math.max(1, start.length / 8)
        ? otherwise
        : lead > 0 ? UTF_16LE : UTF_16BE;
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
