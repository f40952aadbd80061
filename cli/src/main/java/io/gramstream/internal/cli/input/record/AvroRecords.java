package io.gramstream.internal.cli.input.record;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.airlift.compress.MalformedInputException;
import io.gramstream.internal.cli.input.source.FileRecord;
import io.gramstream.internal.cli.input.source.InputException;
import io.gramstream.internal.cli.input.text.FileOpener;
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
 * Reads an Avro container file, a block at a time. Avro's own reader takes a truncated file for a
 * complete one, which would drop rows silently.
 */
public final class AvroRecords implements RecordReader {
  private final InputStream bytes;
  private final String name;
  private final BinaryDecoder in;
  private final byte[] syncMarker;
  private final UnframedAvroDecoder decoder;
  private final CompressionCodecs.Decompressor codec;
  private byte[] block = new byte[0];
  private int at;
  private long leftInBlock;
  private long count;

  /** The stream must support {@code mark}. */
  public AvroRecords(InputStream bytes, String name) {
    this.bytes = bytes;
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
      while (leftInBlock == 0) {
        if (!nextBlock()) {
          return null;
        }
      }
      int start = at;
      at = decoder.recordEnd(block, start);
      leftInBlock--;
      count++;
      return new FileRecord.Avro(location, decoder, Arrays.copyOfRange(block, start, at));
    } catch (IOException
        | AvroRuntimeException
        | MalformedInputException
        | RecordFormatException e) {
      throw corrupt(location, e);
    }
  }

  private boolean nextBlock() throws IOException {
    if (at < block.length) {
      throw new IOException("a block has more bytes than its records");
    }
    bytes.mark(1);
    if (bytes.read() < 0) {
      return false;
    }
    bytes.reset();
    leftInBlock = in.readLong();
    byte[] compressed = read(in.readLong());
    if (!Arrays.equals(read(syncMarker.length), syncMarker)) {
      throw new IOException("a block does not end with the file's marker");
    }
    block = codec.decompress(compressed);
    at = 0;
    if (leftInBlock < 0 || leftInBlock > block.length) {
      throw new IOException(
          "a block of " + block.length + " bytes counts " + leftInBlock + " records");
    }
    return true;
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
    return new InputException(
        location,
        e instanceof EOFException
            ? "the Avro data ends early: the file is cut short"
            : "the Avro data is damaged: " + FileOpener.cause(e));
  }

  @Override
  public void close() throws IOException {
    bytes.close();
  }
}
