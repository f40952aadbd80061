package io.gramstream.internal.engine.decode;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.gramstream.schemas.RecordFormatException;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.CharacterCodingException;

/**
 * Reads Avro's binary primitives from an array. Every length is checked against the bytes that are
 * left before it costs anything; damage is a {@link RecordFormatException}.
 */
final class AvroCursor {
  private static final VarHandle DOUBLES =
      MethodHandles.byteArrayViewVarHandle(double[].class, ByteOrder.LITTLE_ENDIAN);
  private static final VarHandle FLOATS =
      MethodHandles.byteArrayViewVarHandle(float[].class, ByteOrder.LITTLE_ENDIAN);

  private final byte[] bytes;
  private int at;
  private int depth;

  AvroCursor(byte[] bytes, int start) {
    this.bytes = bytes;
    at = start;
  }

  int position() {
    return at;
  }

  void returnTo(int position) {
    at = position;
  }

  int remaining() {
    return bytes.length - at;
  }

  /** Passes over so many bytes, and returns the index of the first. */
  int skip(long count) {
    if (count > remaining()) {
      throw damage("it ends too early");
    }
    int first = at;
    at += (int) count;
    return first;
  }

  long readLong() {
    long zigzag = 0;
    for (int shift = 0; shift < Long.SIZE; shift += 7) {
      byte next = bytes[skip(1)];
      zigzag |= (next & 0x7FL) << shift;
      if (next >= 0 && (shift < 63 || next <= 1)) {
        return (zigzag >>> 1) ^ -(zigzag & 1);
      }
    }
    throw damage("a number has more than 64 bits");
  }

  int readInt() {
    long value = readLong();
    if (value != (int) value) {
      throw damage("an int has more than 32 bits");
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
      throw damage("a boolean is neither 0 nor 1");
    }
    return value == 1;
  }

  /** The index of one of so many branches or symbols. */
  int readChoice(int choices, String of) {
    long index = readLong();
    if (index < 0 || index >= choices) {
      throw damage(of + " of " + choices + " has the index " + index);
    }
    return (int) index;
  }

  /** The length of a string, or of bytes. */
  int readLength() {
    long length = readLong();
    if (length < 0 || length > remaining()) {
      throw damage("a length is " + length + ", with " + remaining() + " bytes left");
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
      throw damage("a string is not UTF-8");
    }
  }

  /** The number of items, each of so many bytes or more, in the next block; 0 after the last. */
  long readBlock(long leastBytes) {
    long count = readLong();
    if (count < 0) {
      count = -count;
      readLength(); // Such a block also states its size.
    }
    if (count < 0 || (leastBytes > 0 && count > remaining() / leastBytes)) {
      throw damage("a count is " + count + ", with " + remaining() + " bytes left");
    }
    return count;
  }

  /** Steps into a record, array or map. */
  void enter() {
    if (++depth > EventDecoder.MAX_DEPTH) {
      throw damage("values are nested more than " + EventDecoder.MAX_DEPTH + " deep");
    }
  }

  void leave() {
    depth--;
  }

  RecordFormatException damage(String cause) {
    return new RecordFormatException(cause + " near byte " + at);
  }
}
