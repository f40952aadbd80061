package io.gramstream.internal.schemas;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.apache.avro.io.BinaryData;
import org.apache.avro.io.BinaryEncoder;

/**
 * Encodes Avro straight into chunks that each start with one given byte, so that a large value is
 * never in one array. Every event is stored through here; an output stream would take a lock for
 * each number.
 */
final class ChunkEncoder extends BinaryEncoder {
  private static final int MAX_NUMBER_LENGTH = 10;

  private final int chunkBytes;
  private final List<byte[]> full = new ArrayList<>(1);
  private final byte[] number = new byte[MAX_NUMBER_LENGTH];
  private byte[] current = new byte[64];
  private int size = 1;

  ChunkEncoder(byte first, int chunkBytes) {
    this.chunkBytes = chunkBytes;
    current[0] = first;
  }

  List<byte[]> finish() {
    full.add(takeLast());
    return full;
  }

  /** The chunk that is being written; another then begins. */
  byte[] takeLast() {
    byte[] last = Arrays.copyOf(current, size);
    size = 1;
    return last;
  }

  @Override
  public void writeBoolean(boolean value) {
    writeFixed(number, 0, BinaryData.encodeBoolean(value, number, 0));
  }

  @Override
  public void writeInt(int value) {
    writeLong(value);
  }

  @Override
  public void writeLong(long value) {
    if (size + MAX_NUMBER_LENGTH <= current.length) {
      size += BinaryData.encodeLong(value, current, size);
    } else {
      writeFixed(number, 0, BinaryData.encodeLong(value, number, 0));
    }
  }

  @Override
  public void writeFloat(float value) {
    writeFixed(number, 0, BinaryData.encodeFloat(value, number, 0));
  }

  @Override
  public void writeDouble(double value) {
    writeFixed(number, 0, BinaryData.encodeDouble(value, number, 0));
  }

  @Override
  protected void writeZero() {
    writeLong(0);
  }

  @Override
  public void writeFixed(byte[] bytes, int start, int length) {
    for (int done = 0; done < length; ) {
      if (size == chunkBytes) {
        full.add(takeLast());
      }
      int taken = Math.min(length - done, chunkBytes - size);
      if (size + taken > current.length) {
        long wanted = Math.max(2L * size, (long) size + taken + MAX_NUMBER_LENGTH);
        current = Arrays.copyOf(current, (int) Math.min(chunkBytes, wanted));
      }
      System.arraycopy(bytes, start + done, current, size, taken);
      size += taken;
      done += taken;
    }
  }

  @Override
  public int bytesBuffered() {
    return 0;
  }

  @Override
  public void flush() {}
}
