package io.gramstream.internal.cli.input.archive;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import com.github.luben.zstd.ZstdInputStreamNoFinalizer;
import java.io.BufferedInputStream;
import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.Locale;
import java.util.regex.Pattern;
import java.util.zip.GZIPInputStream;
import org.apache.commons.compress.compressors.bzip2.BZip2CompressorInputStream;
import org.jspecify.annotations.Nullable;
import org.tukaani.xz.XZInputStream;

/** The ways to compress a whole file, each known by its magic number. */
public enum Compression {
  GZIP("\\x1F\\x8B"),
  /** Or a skippable frame, with which pzstd starts. */
  ZSTD("\\x28\\xB5\\x2F\\xFD|[\\x50-\\x5F]\\x2A\\x4D\\x18"),
  /** With the magic number of a block or of the end, since a header could start with BZh. */
  BZIP2("BZh[1-9](?:1AY&SY|\\x17rE8P\\x90)"),
  XZ("\\xFD7zXZ\\x00");

  private static final int BUFFER_BYTES = 1 << 16;
  private static final int MAGIC_BYTES = 10;
  private static final int MAX_LAYERS = 3;

  private final Pattern magic;

  Compression(String magic) {
    this.magic = Pattern.compile(magic);
  }

  /**
   * The bytes under any layers of compression, or the same stream if there is none. Both streams
   * support {@code mark}. Damage is an {@link UnpackException}.
   */
  public static InputStream unpack(InputStream packed, UnpackLimit limit) throws IOException {
    InputStream bytes = packed;
    int layers = 0;
    for (Compression found = of(bytes); found != null; found = of(bytes)) {
      if (++layers > MAX_LAYERS) {
        throw new UnpackException("it is compressed more than 3 times over; unpack it first");
      }
      bytes = new BufferedInputStream(limit.unpacked(found.explained(bytes)), BUFFER_BYTES);
    }
    return bytes;
  }

  /** The next bytes, as one character each, without consuming them. */
  public static String peek(InputStream bytes, int count) throws IOException {
    bytes.mark(count);
    String start = new String(bytes.readNBytes(count), ISO_8859_1);
    bytes.reset();
    return start;
  }

  private static @Nullable Compression of(InputStream bytes) throws IOException {
    String start = peek(bytes, MAGIC_BYTES);
    for (Compression each : values()) {
      if (each.magic.matcher(start).lookingAt()) {
        return each;
      }
    }
    return null;
  }

  /** Decompresses a stream, through all its concatenated members. */
  public InputStream open(InputStream packed) throws IOException {
    if (this != GZIP) {
      return Libraries.open(this, packed);
    }
    // GZIPInputStream looks for a further member only if bytes are "available", which they may not
    // yet be in a pipe: the rest of the rows would be dropped silently.
    InputStream alwaysAvailable =
        new FilterInputStream(packed) {
          @Override
          public int available() {
            return 1;
          }
        };
    return new GZIPInputStream(alwaysAvailable, BUFFER_BYTES);
  }

  private InputStream explained(InputStream packed) throws UnpackException {
    String format = name().toLowerCase(Locale.ROOT);
    InputStream bytes;
    try {
      bytes = open(packed);
    } catch (IOException e) {
      throw UnpackException.of(format, e);
    }
    return new BulkStream() {
      @Override
      public int read(byte[] buffer, int offset, int length) throws UnpackException {
        try {
          return bytes.read(buffer, offset, length);
        } catch (IOException e) {
          throw UnpackException.of(format, e);
        }
      }

      @Override
      public void close() throws IOException {
        bytes.close();
      }
    };
  }

  /** A class of its own, so that the JVM opens these jars only for a file that needs one. */
  private static final class Libraries {
    /** Zstandard's own default for its window, and a little for xz's other state. */
    private static final int MAX_XZ_KB = 129 << 10;

    static InputStream open(Compression format, InputStream packed) throws IOException {
      return switch (format) {
        case ZSTD -> new ZstdInputStreamNoFinalizer(packed);
        case BZIP2 -> new BZip2CompressorInputStream(packed, true);
        default -> new XZInputStream(packed, MAX_XZ_KB);
      };
    }
  }
}
