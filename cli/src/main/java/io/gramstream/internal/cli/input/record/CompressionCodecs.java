package io.gramstream.internal.cli.input.record;

import io.airlift.compress.lz4.Lz4Decompressor;
import io.airlift.compress.snappy.SnappyDecompressor;
import io.gramstream.internal.cli.input.archive.Compression;
import io.gramstream.internal.cli.input.archive.UnpackException;
import io.gramstream.internal.cli.input.source.InputException;
import io.gramstream.internal.cli.input.text.FileOpener;
import io.gramstream.internal.solver.text.Spelling;
import java.io.BufferedInputStream;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.util.zip.CRC32;
import java.util.zip.GZIPInputStream;
import java.util.zip.Inflater;
import java.util.zip.InflaterInputStream;
import org.apache.parquet.hadoop.metadata.CompressionCodecName;
import org.brotli.dec.BrotliInputStream;

/** Decompresses Avro blocks and Parquet pages. Corrupt data is an {@link IOException}. */
final class CompressionCodecs {
  /** The size limit of a Parquet page, compressed or not, and of an Avro record. */
  static final int MAX_BYTES = 1 << 28;

  /** Snappy cannot be streamed, so an Avro block of it must fit an array. */
  private static final int MAX_SNAPPY_BYTES = 2000 << 20;

  private static final int INFLATER_BYTES = 1 << 13;

  /** The highest compression ratio that Snappy or LZ4 can reach. */
  private static final int MAX_RATIO = 255;

  interface Decompressor {
    byte[] decompress(byte[] compressed) throws IOException;
  }

  interface BlockCodec {
    InputStream open(InputStream stored) throws IOException;
  }

  /** The data may be sound, but is past a limit. */
  static final class TooLargeException extends IOException {
    private static final long serialVersionUID = 1;

    TooLargeException(String subject, int limit) {
      super(
          subject
              + " more than the limit of "
              + (limit >> 20)
              + " MB; save the data in smaller parts");
    }
  }

  private CompressionCodecs() {}

  /** The error for a failure to read a format's data. */
  static InputException failure(String format, String location, Exception e) {
    for (Throwable cause = e; cause != null; cause = cause.getCause()) {
      if (cause instanceof TooLargeException || cause instanceof UnpackException) {
        return new InputException(location, String.valueOf(cause.getMessage()));
      }
    }
    return new InputException(
        location, "the " + format + " data is damaged: " + FileOpener.cause(e));
  }

  static BlockCodec avro(String codec, String file) {
    return switch (codec) {
      case "null" -> stored -> stored;
      case "deflate" -> CompressionCodecs::inflate;
      case "snappy" -> CompressionCodecs::checkedSnappy;
      case "zstandard" -> Compression.ZSTD::open;
      case "bzip2" -> stored -> Compression.BZIP2.open(new BufferedInputStream(stored));
      case "xz" -> stored -> Compression.XZ.open(new BufferedInputStream(stored));
      default -> throw unsupported(file, codec, "deflate, snappy, zstandard, bzip2 or xz");
    };
  }

  /** The decompressor of a page whose uncompressed size is known. */
  static Decompressor parquet(CompressionCodecName codec, int size, String file) {
    return switch (codec) {
      case UNCOMPRESSED -> compressed -> compressed;
      case SNAPPY -> compressed -> snappy(compressed, compressed.length, MAX_BYTES);
      case GZIP -> compressed -> readAll(new GZIPInputStream(new ByteArrayInputStream(compressed)));
      case ZSTD ->
          compressed -> readAll(Compression.ZSTD.open(new ByteArrayInputStream(compressed)));
      case BROTLI ->
          compressed -> readAll(new BrotliInputStream(new ByteArrayInputStream(compressed)));
      case LZ4_RAW ->
          compressed -> {
            byte[] bytes = allocate(size, compressed.length, MAX_BYTES);
            new Lz4Decompressor().decompress(compressed, 0, compressed.length, bytes, 0, size);
            return bytes;
          };
      default -> throw unsupported(file, codec.name(), "snappy, gzip, zstd, brotli or lz4_raw");
    };
  }

  /** Checks a length that a file declares, before anything is allocated for it. */
  static int checkedLength(long declared) throws IOException {
    if (declared < 0) {
      throw new IOException("a length is " + declared);
    }
    if (declared > MAX_BYTES) {
      throw new TooLargeException("a page or header is damaged, or has", MAX_BYTES);
    }
    return (int) declared;
  }

  static int checksum(byte[] bytes) {
    CRC32 sum = new CRC32();
    sum.update(bytes);
    return (int) sum.getValue();
  }

  private static InputStream inflate(InputStream stored) {
    Inflater raw = new Inflater(true);
    return new InflaterInputStream(stored, raw, INFLATER_BYTES) {
      @Override
      public void close() {
        raw.end();
      }
    };
  }

  private static InputStream checkedSnappy(InputStream stored) throws IOException {
    byte[] compressed = stored.readNBytes(MAX_SNAPPY_BYTES);
    if (stored.read() >= 0) {
      throw new TooLargeException("a snappy block has", MAX_SNAPPY_BYTES);
    }
    int length = compressed.length - Integer.BYTES;
    if (length <= 0) {
      throw new IOException("a block has no checksum");
    }
    byte[] bytes = snappy(compressed, length, MAX_SNAPPY_BYTES);
    if (checksum(bytes) != ByteBuffer.wrap(compressed).getInt(length)) {
      throw new IOException("a block's checksum is wrong");
    }
    return new ByteArrayInputStream(bytes);
  }

  private static byte[] snappy(byte[] compressed, int length, int max) throws IOException {
    byte[] bytes = allocate(SnappyDecompressor.getUncompressedLength(compressed, 0), length, max);
    new SnappyDecompressor().decompress(compressed, 0, length, bytes, 0, bytes.length);
    return bytes;
  }

  private static byte[] allocate(int declared, int compressed, int max) throws IOException {
    if (declared < 0 || declared > (long) MAX_RATIO * compressed) {
      throw new IOException("a block of " + compressed + " bytes cannot expand to " + declared);
    }
    if (declared > max) {
      throw new TooLargeException("a page or snappy block has", max);
    }
    return new byte[declared];
  }

  private static byte[] readAll(InputStream decompressed) throws IOException {
    try (decompressed) {
      byte[] bytes = decompressed.readNBytes(MAX_BYTES);
      if (decompressed.read() >= 0) {
        throw new TooLargeException("a page has", MAX_BYTES);
      }
      return bytes;
    }
  }

  private static InputException unsupported(String file, String codec, String known) {
    return new InputException(
        file,
        "the codec " + Spelling.quote(codec) + " is not supported; save the file with " + known);
  }
}
