package io.gramstream.internal.cli.input.record;

import io.gramstream.internal.cli.input.archive.BulkStream;
import io.gramstream.internal.cli.input.archive.UnpackLimit;
import io.gramstream.internal.engine.decode.UnframedAvroDecoder;
import io.gramstream.schemas.RecordFormatException;
import java.io.Closeable;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.util.Arrays;

/**
 * The records of one block of an Avro container, through a sliding window: polars writes a whole
 * file as one block. A block that fits the window is checked before any of its records is given.
 */
final class AvroBlock implements Closeable {
  private static final int WINDOW_BYTES = 1 << 18;

  private final InputStream file;
  private final byte[] syncMarker;
  private final InputStream stored;
  private final InputStream bytes;
  private long recordsLeft;
  private long storedLeft;
  private byte[] window = new byte[0];
  private int at;
  private boolean ended;

  /** The file is just past the block's count of records and its size. */
  AvroBlock(
      InputStream file,
      long records,
      long size,
      byte[] syncMarker,
      CompressionCodecs.BlockCodec codec,
      UnpackLimit limit)
      throws IOException {
    if (records < 0 || size < 0) {
      throw new IOException("a block of " + size + " bytes counts " + records + " records");
    }
    this.file = file;
    this.syncMarker = syncMarker;
    recordsLeft = records;
    storedLeft = size;
    stored = new StoredBytes();
    bytes = limit.unpacked(codec.open(stored));
  }

  /** Whether there is another record. After the last, the block must be at its end. */
  boolean hasNext() throws IOException {
    if (at == window.length && !ended) {
      slide();
    }
    if (recordsLeft == 0 && at < window.length) {
      throw new IOException("a block has more bytes than its records");
    }
    return recordsLeft > 0;
  }

  byte[] next(UnframedAvroDecoder type) throws IOException {
    while (true) {
      try {
        int start = at;
        at = type.recordEnd(window, start);
        if (at == start) {
          throw new IOException("a block counts more records than it has bytes");
        }
        recordsLeft--;
        return Arrays.copyOfRange(window, start, at);
      } catch (RecordFormatException e) { // The record may only run past the window.
        if (ended) {
          throw e;
        }
        slide();
      }
    }
  }

  /** Drops the records that were given, and reads on: at least as much again as is kept. */
  private void slide() throws IOException {
    int kept = window.length - at;
    if (kept >= CompressionCodecs.MAX_BYTES) {
      throw new CompressionCodecs.TooLargeException(
          "a record is damaged, or has", CompressionCodecs.MAX_BYTES);
    }
    int wanted = Math.min(Math.max(kept, WINDOW_BYTES), CompressionCodecs.MAX_BYTES - kept);
    byte[] more = bytes.readNBytes(wanted);
    window = Arrays.copyOfRange(window, at, window.length + more.length);
    System.arraycopy(more, 0, window, kept, more.length);
    at = 0;
    if (more.length < wanted) {
      ended = true;
      stored.transferTo(OutputStream.nullOutputStream()); // Python leaves bytes after deflate's.
      byte[] marker = file.readNBytes(syncMarker.length);
      if (!Arrays.equals(marker, syncMarker)) {
        throw marker.length < syncMarker.length
            ? new EOFException()
            : new IOException("a block does not end with the file's marker");
      }
    }
  }

  @Override
  public void close() throws IOException {
    bytes.close();
  }

  /** The block's part of the file. Closing it leaves the file open. */
  private final class StoredBytes extends BulkStream {
    @Override
    public int read(byte[] buffer, int offset, int length) throws IOException {
      if (storedLeft == 0) {
        return length == 0 ? 0 : -1;
      }
      int count = file.read(buffer, offset, (int) Math.min(length, storedLeft));
      if (count < 0) {
        throw new EOFException();
      }
      storedLeft -= count;
      return count;
    }
  }
}
