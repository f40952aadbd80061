package io.gramstream.internal.schemas;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.DoubleBuffer;

/** Packs arrays into little-endian bytes. An Avro array would box each of millions of numbers. */
public final class PackedArrays {
  private PackedArrays() {}

  public static ByteBuffer of(double[] values) {
    return of(values, values.length);
  }

  /** The first {@code count} values. */
  public static ByteBuffer of(double[] values, int count) {
    ByteBuffer bytes = ByteBuffer.allocate(Double.BYTES * count);
    doubleView(bytes).put(values, 0, count);
    return bytes;
  }

  public static ByteBuffer of(int[] values) {
    ByteBuffer bytes = ByteBuffer.allocate(Integer.BYTES * values.length);
    view(bytes).asIntBuffer().put(values);
    return bytes;
  }

  public static ByteBuffer of(long[] values) {
    ByteBuffer bytes = ByteBuffer.allocate(Long.BYTES * values.length);
    view(bytes).asLongBuffer().put(values);
    return bytes;
  }

  /** The bytes as doubles, to be read or written in place. */
  public static DoubleBuffer doubleView(ByteBuffer bytes) {
    return view(bytes).asDoubleBuffer();
  }

  public static long[] longs(ByteBuffer bytes) {
    long[] values = new long[bytes.remaining() / Long.BYTES];
    view(bytes).asLongBuffer().get(values);
    return values;
  }

  public static double[] doubles(ByteBuffer bytes) {
    double[] values = new double[bytes.remaining() / Double.BYTES];
    doubleView(bytes).get(values);
    return values;
  }

  public static int[] ints(ByteBuffer bytes) {
    int[] values = new int[bytes.remaining() / Integer.BYTES];
    view(bytes).asIntBuffer().get(values);
    return values;
  }

  public static byte[] bytes(ByteBuffer bytes) {
    byte[] values = new byte[bytes.remaining()];
    view(bytes).get(values);
    return values;
  }

  private static ByteBuffer view(ByteBuffer bytes) {
    return bytes.duplicate().order(ByteOrder.LITTLE_ENDIAN);
  }
}
