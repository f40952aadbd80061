package io.gramstream.internal.schemas;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.apache.avro.io.BinaryData;
import org.apache.avro.io.BinaryEncoder;

/**
 * An Avro encoder that writes straight into chunks, so that a large value is never in one array.
 * Each chunk starts with the format version. Every event is stored through here, and an output
 * stream would take a lock for each number.
 */
final class ChunkEncoder extends BinaryEncoder {
  private static final int MAX_VARINT_BYTES = 10;

  private final int chunkBytes;
  private final List<byte[]> chunks = new ArrayList<>(1);
  private final byte[] scratch = new byte[MAX_VARINT_BYTES];
  private byte[] current = new byte[64];
  private int size = 1;

  ChunkEncoder(byte version, int chunkBytes) {
    this.chunkBytes = chunkBytes;
    current[0] = version;
  }

  List<byte[]> finish() {
    chunks.add(takeChunk());
    return chunks;
  }

  /** Returns the current chunk, and starts another. */
  byte[] takeChunk() {
    byte[] last = Arrays.copyOf(current, size);
    size = 1;
    return last;
  }

  @Override
  public void writeBoolean(boolean value) {
    writeFixed(scratch, 0, BinaryData.encodeBoolean(value, scratch, 0));
  }

  @Override
  public void writeInt(int value) {
    writeLong(value);
  }

  @Override
  public void writeLong(long value) {
    if (size + MAX_VARINT_BYTES <= current.length) {
      size += BinaryData.encodeLong(value, current, size);
    } else {
      writeFixed(scratch, 0, BinaryData.encodeLong(value, scratch, 0));
    }
  }

  @Override
  public void writeFloat(float value) {
    writeFixed(scratch, 0, BinaryData.encodeFloat(value, scratch, 0));
  }

  @Override
  public void writeDouble(double value) {
    writeFixed(scratch, 0, BinaryData.encodeDouble(value, scratch, 0));
  }

  @Override
  protected void writeZero() {
    writeLong(0);
  }

  @Override
  public void writeFixed(byte[] bytes, int start, int length) {
    for (int done = 0; done < length; ) {
      if (size == chunkBytes) {
        chunks.add(takeChunk());
      }
      int count = Math.min(length - done, chunkBytes - size);
      if (size + count > current.length) {
        long wanted = Math.max(2L * size, (long) size + count + MAX_VARINT_BYTES);
        current = Arrays.copyOf(current, (int) Math.min(chunkBytes, wanted));
      }
      System.arraycopy(bytes, start + done, current, size, count);
      size += count;
      done += count;
    }
  }

  @Override
  public int bytesBuffered() {
    return 0;
  }

  @Override
  public void flush() {}
}
