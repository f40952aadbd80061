package io.gramstream.internal.engine.decode;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.gramstream.internal.client.JsonCollections;
import io.gramstream.schemas.RecordFormatException;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.CharacterCodingException;

/**
 * A bounds-checked reader of Avro's binary encoding. Every length is checked against the remaining
 * bytes before anything is allocated; malformed input throws {@link RecordFormatException}.
 */
final class AvroCursor {
  private static final VarHandle DOUBLES =
      MethodHandles.byteArrayViewVarHandle(double[].class, ByteOrder.LITTLE_ENDIAN);
  private static final VarHandle FLOATS =
      MethodHandles.byteArrayViewVarHandle(float[].class, ByteOrder.LITTLE_ENDIAN);

  private final byte[] bytes;
  private int position;
  private int depth;

  AvroCursor(byte[] bytes, int start) {
    this.bytes = bytes;
    position = start;
  }

  int position() {
    return position;
  }

  void seek(int position) {
    this.position = position;
  }

  int remaining() {
    return bytes.length - position;
  }

  /** Skips {@code count} bytes, and returns the index of the first. */
  int skip(long count) {
    if (count > remaining()) {
      throw malformed("it ends too early");
    }
    int first = position;
    position += (int) count;
    return first;
  }

  /** A zigzag varint. */
  long readLong() {
    long zigzag = 0;
    for (int shift = 0; shift < Long.SIZE; shift += 7) {
      byte next = bytes[skip(1)];
      zigzag |= (next & 0x7FL) << shift;
      if (next >= 0 && (shift < 63 || next <= 1)) {
        return (zigzag >>> 1) ^ -(zigzag & 1);
      }
    }
    throw malformed("a number has more than 64 bits");
  }

  int readInt() {
    long value = readLong();
    if (value != (int) value) {
      throw malformed("an int has more than 32 bits");
    }
    return (int) value;
  }

  double readDouble() {
    return (double) DOUBLES.get(bytes, skip(Double.BYTES));
  }

  float readFloat() {
    return (float) FLOATS.get(bytes, skip(Float.BYTES));
  }

  boolean readBoolean() {
    byte value = bytes[skip(1)];
    if (value != 0 && value != 1) {
      throw malformed("a boolean is neither 0 nor 1");
    }
    return value == 1;
  }

  /** The index of a union's branch or an enum's symbol; messages call the type {@code what}. */
  int readIndex(int count, String what) {
    long index = readLong();
    if (index < 0 || index >= count) {
      throw malformed(what + " of " + count + " has the index " + index);
    }
    return (int) index;
  }

  /** The length of a string, or of bytes. */
  int readLength() {
    long length = readLong();
    if (length < 0 || length > remaining()) {
      throw malformed("a length is " + length + ", with " + remaining() + " bytes left");
    }
    return (int) length;
  }

  ByteBuffer readBytes(int length) {
    return ByteBuffer.wrap(bytes, skip(length), length).slice();
  }

  String readString() {
    int length = readLength();
    int first = skip(length);
    String text = new String(bytes, first, length, UTF_8);
    if (text.indexOf('\uFFFD') < 0) {
      return text;
    }
    try {
      return UTF_8.newDecoder().decode(ByteBuffer.wrap(bytes, first, length)).toString();
    } catch (CharacterCodingException e) {
      throw malformed("a string is not UTF-8");
    }
  }

  /** The next block's item count in an array or map, or 0 after the last block. */
  long readBlockCount(long minItemBytes) {
    long count = readLong();
    if (count < 0) {
      count = -count;
      readLength(); // A negative count is followed by the block's size in bytes.
    }
    if (count < 0 || (minItemBytes > 0 && count > remaining() / minItemBytes)) {
      throw malformed("a count is " + count + ", with " + remaining() + " bytes left");
    }
    return count;
  }

  /** Steps into a record, array or map. */
  void enter() {
    if (++depth > JsonCollections.MAX_DEPTH) {
      throw malformed("values are nested more than " + JsonCollections.MAX_DEPTH + " deep");
    }
  }

  void leave() {
    depth--;
  }

  RecordFormatException malformed(String cause) {
    return new RecordFormatException(cause + " near byte " + position);
  }
}
