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

/** Expands the blocks of Avro and the pages of Parquet. Bad data is an {@link IOException}. */
final class CompressionCodecs {
  /** The most that a block or page may hold, packed or not. */
  private static final int MAX_BYTES = 1 << 28;

  /** Neither Snappy nor LZ4 can make more of one byte. */
  private static final int MAX_GROWTH = 255;

  /** Expands one block. */
  interface Codec {
    byte[] expand(byte[] packed) throws IOException;
  }

  private CompressionCodecs() {}

  static Codec avro(String codec, String file) {
    return switch (codec) {
      case "null" -> packed -> packed;
      case "deflate" -> CompressionCodecs::inflate;
      case "snappy" -> CompressionCodecs::checkedSnappy;
      case "zstandard" -> CompressionCodecs::zstandard;
      case "bzip2" ->
          packed -> all(new BZip2CompressorInputStream(new ByteArrayInputStream(packed)));
      default -> throw unknown(file, codec, "deflate, snappy, zstandard or bzip2");
    };
  }

  /** The codec of a page that is known to expand to {@code size} bytes. */
  static Codec parquet(CompressionCodecName codec, int size, String file) {
    return switch (codec) {
      case UNCOMPRESSED -> packed -> packed;
      case SNAPPY -> packed -> snappy(packed, packed.length);
      case GZIP -> packed -> all(new GZIPInputStream(new ByteArrayInputStream(packed)));
      case ZSTD -> CompressionCodecs::zstandard;
      case LZ4_RAW ->
          packed -> {
            byte[] bytes = room(size, packed.length);
            new Lz4Decompressor().decompress(packed, 0, packed.length, bytes, 0, size);
            return bytes;
          };
      default -> throw unknown(file, codec.name(), "snappy, gzip, zstd or lz4_raw");
    };
  }

  /** A length that a file states, checked before it costs memory. */
  static int length(long stated) throws IOException {
    if (stated < 0 || stated > MAX_BYTES) {
      throw new IOException("a block has " + stated + " bytes, not 0 to " + MAX_BYTES);
    }
    return (int) stated;
  }

  static int checksum(byte[] bytes) {
    CRC32 sum = new CRC32();
    sum.update(bytes);
    return (int) sum.getValue();
  }

  private static byte[] inflate(byte[] packed) throws IOException {
    Inflater raw = new Inflater(true);
    try {
      return all(new InflaterInputStream(new ByteArrayInputStream(packed), raw));
    } finally {
      raw.end();
    }
  }

  private static byte[] zstandard(byte[] packed) throws IOException {
    return all(new ZstdInputStreamNoFinalizer(new ByteArrayInputStream(packed)));
  }

  private static byte[] checkedSnappy(byte[] packed) throws IOException {
    int length = length(packed.length - (long) Integer.BYTES);
    byte[] bytes = snappy(packed, length);
    if (checksum(bytes) != ByteBuffer.wrap(packed).getInt(length)) {
      throw new IOException("a block's checksum is wrong");
    }
    return bytes;
  }

  private static byte[] snappy(byte[] packed, int length) throws IOException {
    byte[] bytes = room(SnappyDecompressor.getUncompressedLength(packed, 0), length);
    new SnappyDecompressor().decompress(packed, 0, length, bytes, 0, bytes.length);
    return bytes;
  }

  private static byte[] room(int stated, int packed) throws IOException {
    if (stated > (long) MAX_GROWTH * packed) {
      throw new IOException("a block of " + packed + " bytes cannot expand to " + stated);
    }
    return new byte[length(stated)];
  }

  private static byte[] all(InputStream expanded) throws IOException {
    try (expanded) {
      byte[] bytes = expanded.readNBytes(MAX_BYTES);
      if (expanded.read() >= 0) {
        throw new IOException("a block expands to more than " + MAX_BYTES + " bytes");
      }
      return bytes;
    }
  }

  private static InputException unknown(String file, String codec, String known) {
    return new InputException(
        file,
        "the codec " + Spelling.quote(codec) + " is not supported; save the file with " + known);
  }
}
