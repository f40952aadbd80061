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
 * The records of an Avro container, a block at a time. Avro's own reader takes a file that is cut
 * short for one that has ended, which would drop rows without a word.
 */
public final class AvroRecords implements RecordReader {
  private final InputStream bytes;
  private final String name;
  private final BinaryDecoder in;
  private final byte[] marker;
  private final UnframedAvroDecoder type;
  private final CompressionCodecs.Codec codec;
  private byte[] block = new byte[0];
  private int at;
  private long left;
  private long count;

  /** A reader of a stream that supports marks. */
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
      marker = read(DataFileConstants.SYNC_SIZE);
      codec = CompressionCodecs.avro(header.getOrDefault(DataFileConstants.CODEC, "null"), name);
      type = UnframedAvroDecoder.parse(header.getOrDefault(DataFileConstants.SCHEMA, ""));
    } catch (IOException
        | AvroRuntimeException
        | UnsupportedOperationException
        | RecordFormatException e) {
      throw damage(name, e);
    }
  }

  @Override
  public @Nullable FileRecord next() {
    String place = RecordReader.place(name, count + 1);
    try {
      while (left == 0) {
        if (!nextBlock()) {
          return null;
        }
      }
      int start = at;
      at = type.end(block, start);
      left--;
      count++;
      return new FileRecord.Avro(place, type, Arrays.copyOfRange(block, start, at));
    } catch (IOException
        | AvroRuntimeException
        | MalformedInputException
        | RecordFormatException e) {
      throw damage(place, e);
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
    left = in.readLong();
    byte[] packed = read(in.readLong());
    if (!Arrays.equals(read(marker.length), marker)) {
      throw new IOException("a block does not end with the file's marker");
    }
    block = codec.expand(packed);
    at = 0;
    if (left < 0 || left > block.length) {
      throw new IOException("a block of " + block.length + " bytes counts " + left + " records");
    }
    return true;
  }

  private String string() throws IOException {
    return new String(read(in.readLong()), UTF_8);
  }

  private byte[] read(long length) throws IOException {
    byte[] read = bytes.readNBytes(CompressionCodecs.length(length));
    if (read.length < length) {
      throw new EOFException();
    }
    return read;
  }

  private static InputException damage(String place, Exception e) {
    return new InputException(
        place,
        e instanceof EOFException
            ? "the Avro data ends early: the file is cut short"
            : "the Avro data is damaged: " + FileOpener.cause(e));
  }

  @Override
  public void close() throws IOException {
    bytes.close();
  }
}
