package io.gramstream.internal.cli.input.record;

import com.github.luben.zstd.ZstdInputStreamNoFinalizer;
import io.airlift.compress.lz4.Lz4Decompressor;
import io.airlift.compress.snappy.SnappyDecompressor;
import io.gramstream.internal.cli.input.source.InputException;
import io.gramstream.internal.solver.text.Spelling;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.util.zip.CRC32;
import java.util.zip.GZIPInputStream;
import java.util.zip.Inflater;
import java.util.zip.InflaterInputStream;
import org.apache.commons.compress.compressors.bzip2.BZip2CompressorInputStream;
import org.apache.parquet.hadoop.metadata.CompressionCodecName;

/** Decompresses Avro blocks and Parquet pages. Corrupt data is an {@link IOException}. */
final class CompressionCodecs {
  /** The size limit of a block or page, compressed or not. */
  private static final int MAX_BYTES = 1 << 28;

  /** The highest compression ratio that Snappy or LZ4 can reach. */
  private static final int MAX_RATIO = 255;

  interface Decompressor {
    byte[] decompress(byte[] compressed) throws IOException;
  }

  private CompressionCodecs() {}

  static Decompressor avro(String codec, String file) {
    return switch (codec) {
      case "null" -> compressed -> compressed;
      case "deflate" -> CompressionCodecs::inflate;
      case "snappy" -> CompressionCodecs::checkedSnappy;
      case "zstandard" -> CompressionCodecs::zstandard;
      case "bzip2" ->
          compressed ->
              readAll(new BZip2CompressorInputStream(new ByteArrayInputStream(compressed)));
      default -> throw unsupported(file, codec, "deflate, snappy, zstandard or bzip2");
    };
  }

  /** The decompressor of a page whose uncompressed size is known. */
  static Decompressor parquet(CompressionCodecName codec, int size, String file) {
    return switch (codec) {
      case UNCOMPRESSED -> compressed -> compressed;
      case SNAPPY -> compressed -> snappy(compressed, compressed.length);
      case GZIP -> compressed -> readAll(new GZIPInputStream(new ByteArrayInputStream(compressed)));
      case ZSTD -> CompressionCodecs::zstandard;
      case LZ4_RAW ->
          compressed -> {
            byte[] bytes = allocate(size, compressed.length);
            new Lz4Decompressor().decompress(compressed, 0, compressed.length, bytes, 0, size);
            return bytes;
          };
      default -> throw unsupported(file, codec.name(), "snappy, gzip, zstd or lz4_raw");
    };
  }

  /** Checks a length that a file declares, before anything is allocated for it. */
  static int checkedLength(long declared) throws IOException {
    if (declared < 0 || declared > MAX_BYTES) {
      throw new IOException("a block has " + declared + " bytes, not 0 to " + MAX_BYTES);
    }
    return (int) declared;
  }

  static int checksum(byte[] bytes) {
    CRC32 sum = new CRC32();
    sum.update(bytes);
    return (int) sum.getValue();
  }

  private static byte[] inflate(byte[] compressed) throws IOException {
    Inflater raw = new Inflater(true);
    try {
      return readAll(new InflaterInputStream(new ByteArrayInputStream(compressed), raw));
    } finally {
      raw.end();
    }
  }

  private static byte[] zstandard(byte[] compressed) throws IOException {
    return readAll(new ZstdInputStreamNoFinalizer(new ByteArrayInputStream(compressed)));
  }

  private static byte[] checkedSnappy(byte[] compressed) throws IOException {
    int length = checkedLength(compressed.length - (long) Integer.BYTES);
    byte[] bytes = snappy(compressed, length);
    if (checksum(bytes) != ByteBuffer.wrap(compressed).getInt(length)) {
      throw new IOException("a block's checksum is wrong");
    }
    return bytes;
  }

  private static byte[] snappy(byte[] compressed, int length) throws IOException {
    byte[] bytes = allocate(SnappyDecompressor.getUncompressedLength(compressed, 0), length);
    new SnappyDecompressor().decompress(compressed, 0, length, bytes, 0, bytes.length);
    return bytes;
  }

  private static byte[] allocate(int declared, int compressed) throws IOException {
    if (declared > (long) MAX_RATIO * compressed) {
      throw new IOException("a block of " + compressed + " bytes cannot expand to " + declared);
    }
    return new byte[checkedLength(declared)];
  }

  private static byte[] readAll(InputStream decompressed) throws IOException {
    try (decompressed) {
      byte[] bytes = decompressed.readNBytes(MAX_BYTES);
      if (decompressed.read() >= 0) {
        throw new IOException("a block expands to more than " + MAX_BYTES + " bytes");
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
