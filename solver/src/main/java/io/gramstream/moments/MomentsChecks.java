package io.gramstream.moments;

import io.gramstream.internal.solver.kernel.Vectors;
import java.util.Arrays;
import java.util.BitSet;

/** Validates arguments before any change, since a bad value would corrupt moments for good. */
final class MomentsChecks {
  private MomentsChecks() {}

  static void nonNegative(String name, double value) {
    if (!(value >= 0 && value <= Double.MAX_VALUE)) {
      throw new IllegalArgumentException(name + " must be finite and 0 or more, but is " + value);
    }
  }

  static void row(int width, double[] dense, int[] columns, double[] values, int entries) {
    if (dense.length > width) {
      throw new IllegalArgumentException(
          "a row of " + dense.length + " values does not fit " + width + " columns");
    }
    // One fast pass clears nearly every row; only a suspect is searched for its bad value.
    if (!Double.isFinite(Vectors.dot(dense, dense))) {
      for (int column = 0; column < dense.length; column++) {
        value(column, dense[column]);
      }
    }
    if (entries != 0) {
      entries(dense.length, width, columns, values, entries);
    }
  }

  static void mapping(int[] columns, int sourceWidth, int width) {
    if (columns.length != sourceWidth) {
      throw new IllegalArgumentException(
          columns.length + " destinations were given for " + sourceWidth + " columns");
    }
    BitSet taken = new BitSet(width);
    for (int column : columns) {
      if (column != -1) {
        column(column, 0, width);
        if (taken.get(column)) {
          throw repeated(column);
        }
        taken.set(column);
      }
    }
  }

  private static void entries(int first, int width, int[] columns, double[] values, int entries) {
    if (entries < 0 || entries > columns.length || entries > values.length) {
      throw new IllegalArgumentException(
          "%s entries do not fit %s columns and %s values"
              .formatted(entries, columns.length, values.length));
    }
    boolean ascending = true;
    for (int e = 0; e < entries; e++) {
      column(columns[e], first, width);
      value(columns[e], values[e]);
      ascending &= e == 0 || columns[e - 1] < columns[e];
    }
    if (!ascending) {
      int[] sorted = Arrays.copyOf(columns, entries);
      Arrays.sort(sorted);
      for (int e = 1; e < entries; e++) {
        if (sorted[e - 1] == sorted[e]) {
          throw repeated(sorted[e]);
        }
      }
    }
  }

  private static void column(int column, int first, int width) {
    if (column < first || column >= width) {
      throw new IllegalArgumentException(
          "column " + column + " must be at least " + first + " and below " + width);
    }
  }

  private static void value(int column, double value) {
    if (!Double.isFinite(value * value)) {
      throw new IllegalArgumentException(
          "column " + column + " holds " + value + ", which has no finite square");
    }
  }

  private static IllegalArgumentException repeated(int column) {
    return new IllegalArgumentException("column " + column + " is given twice");
  }
}
