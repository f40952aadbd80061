package io.gramstream.internal.cli.input.record;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.airlift.compress.MalformedInputException;
import io.gramstream.internal.cli.input.archive.UnpackLimit;
import io.gramstream.internal.cli.input.source.FileRecord;
import io.gramstream.internal.cli.input.source.InputException;
import io.gramstream.internal.engine.decode.UnframedAvroDecoder;
import io.gramstream.schemas.RecordFormatException;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import org.apache.avro.AvroRuntimeException;
import org.apache.avro.file.DataFileConstants;
import org.apache.avro.io.BinaryDecoder;
import org.apache.avro.io.DecoderFactory;
import org.jspecify.annotations.Nullable;

/**
 * Reads an Avro container file, a record at a time. Avro's own reader takes a truncated file for a
 * complete one, which would drop rows silently.
 */
public final class AvroRecords implements RecordReader {
  private final InputStream bytes;
  private final String name;
  private final BinaryDecoder in;
  private final byte[] syncMarker;
  private final UnframedAvroDecoder decoder;
  private final CompressionCodecs.BlockCodec codec;
  private final UnpackLimit limit;
  private @Nullable AvroBlock block;
  private long count;

  /** The stream must support {@code mark}. */
  public AvroRecords(InputStream bytes, String name, UnpackLimit limit) {
    this.bytes = bytes;
    this.limit = limit;
    this.name = name;
    in = DecoderFactory.get().directBinaryDecoder(bytes, null);
    try {
      if (!Arrays.equals(
          bytes.readNBytes(DataFileConstants.MAGIC.length), DataFileConstants.MAGIC)) {
        throw new InputException(name, "this is not an Avro container file");
      }
      Map<String, String> header = new HashMap<>();
      for (long keys = in.readMapStart(); keys > 0; keys = keys > 1 ? keys - 1 : in.mapNext()) {
        header.put(string(), string());
      }
      syncMarker = read(DataFileConstants.SYNC_SIZE);
      codec = CompressionCodecs.avro(header.getOrDefault(DataFileConstants.CODEC, "null"), name);
      decoder = UnframedAvroDecoder.parse(header.getOrDefault(DataFileConstants.SCHEMA, ""));
    } catch (IOException
        | AvroRuntimeException
        | UnsupportedOperationException
        | RecordFormatException e) {
      throw corrupt(name, e);
    }
  }

  @Override
  public @Nullable FileRecord next() {
    String location = RecordReader.location(name, count + 1);
    try {
      while (block == null || !block.hasNext()) {
        if (!nextBlock()) {
          return null;
        }
      }
      count++;
      return new FileRecord.Avro(location, decoder, block.next(decoder));
    } catch (IOException
        | AvroRuntimeException
        | MalformedInputException
        | RecordFormatException e) {
      throw corrupt(location, e);
    } catch (OutOfMemoryError e) {
      throw new InputException(
          location,
          "a snappy block or a record needs a larger heap (-Xmx in JAVA_OPTS); blocks with other codecs are streamed");
    }
  }

  private boolean nextBlock() throws IOException {
    closeBlock();
    bytes.mark(1);
    if (bytes.read() < 0) {
      return false;
    }
    bytes.reset();
    block = new AvroBlock(bytes, in.readLong(), in.readLong(), syncMarker, codec, limit);
    return true;
  }

  private void closeBlock() throws IOException {
    if (block != null) {
      block.close();
      block = null;
    }
  }

  private String string() throws IOException {
    return new String(read(in.readLong()), UTF_8);
  }

  private byte[] read(long length) throws IOException {
    byte[] read = bytes.readNBytes(CompressionCodecs.checkedLength(length));
    if (read.length < length) {
      throw new EOFException();
    }
    return read;
  }

  private static InputException corrupt(String location, Exception e) {
    return e instanceof EOFException
        ? new InputException(location, "the Avro data ends early: the file is cut short")
        : CompressionCodecs.failure("Avro", location, e);
  }

  @Override
  public void close() throws IOException {
    closeBlock();
    bytes.close();
  }
}
