package io.gramstream.moments;

import java.util.Arrays;

/** Rows that wait to be folded: for each a weight, leading columns and non-zero sparse entries. */
final class RowBuffer {
  static final double[] NO_DOUBLES = {};
  static final int[] NO_INTS = {};
  static final double[][] NO_ROWS = {};

  private int size;
  private double weight;
  private long denseValues;
  private double[] weights = NO_DOUBLES;
  // An array a row, reused from block to block: C2 vectorises a loop only if its arrays share an
  // index, and a wide buffer grows without being copied.
  private double[][] dense = NO_ROWS;
  private int[] ends = NO_INTS;
  private int[] columns = NO_INTS;
  private double[] values = NO_DOUBLES;

  int size() {
    return size;
  }

  double weight() {
    return weight;
  }

  double weight(int row) {
    return weights[row];
  }

  double[] dense(int row) {
    return dense[row];
  }

  long denseValues() {
    return denseValues;
  }

  int entries() {
    return start(size);
  }

  /**
   * Returns the number of a row's first sparse entry. Its entries end where the next row's start.
   */
  int start(int row) {
    return row == 0 ? 0 : ends[row - 1];
  }

  int column(int entry) {
    return columns[entry];
  }

  double value(int entry) {
    return values[entry];
  }

  boolean isAllocated() {
    return weights.length > 0;
  }

  void add(double[] leading, int[] rowColumns, double[] rowValues, int entries, double rowWeight) {
    int end = entries();
    reserve(size + 1, end + entries);
    if (dense[size].length == leading.length) {
      System.arraycopy(leading, 0, dense[size], 0, leading.length);
    } else {
      dense[size] = leading.clone();
    }
    for (int e = 0; e < entries; e++) {
      if (rowValues[e] != 0) {
        columns[end] = rowColumns[e];
        values[end++] = rowValues[e];
      }
    }
    ends[size] = end;
    weights[size++] = rowWeight;
    weight += rowWeight;
    denseValues += leading.length;
  }

  /** Hands over the rows with column k moved to {@code to[k]}, and weights times a factor. */
  void replay(int[] to, double factor, RowVisitor visitor) {
    int unmoved = 0;
    while (unmoved < to.length && to[unmoved] == unmoved) {
      unmoved++;
    }
    int[] movedColumns = NO_INTS;
    double[] movedValues = NO_DOUBLES;
    for (int row = 0; row < size; row++) {
      double[] leading = dense[row];
      int kept = Math.min(unmoved, leading.length);
      int maxEntries = leading.length - kept + ends[row] - start(row);
      if (movedColumns.length < maxEntries) {
        movedColumns = new int[maxEntries];
        movedValues = new double[maxEntries];
      }
      int moved = 0;
      for (int column = kept; column < leading.length; column++) {
        movedColumns[moved] = to[column];
        movedValues[moved] = leading[column];
        moved += to[column] < 0 ? 0 : 1;
      }
      for (int e = start(row); e < ends[row]; e++) {
        movedColumns[moved] = to[columns[e]];
        movedValues[moved] = values[e];
        moved += to[columns[e]] < 0 ? 0 : 1;
      }
      if (factor * weights[row] > 0) {
        double[] prefix = kept == leading.length ? leading : Arrays.copyOf(leading, kept);
        visitor.visit(prefix, movedColumns, movedValues, moved, factor * weights[row]);
      }
    }
  }

  void scale(double factor) {
    weight = 0;
    for (int row = 0; row < size; row++) {
      weights[row] *= factor;
      weight += weights[row];
    }
    if (weight == 0) {
      release();
    }
  }

  void copyFrom(RowBuffer other) {
    size = other.size;
    weight = other.weight;
    denseValues = other.denseValues;
    weights = Arrays.copyOf(other.weights, size);
    dense = new double[size][];
    Arrays.setAll(dense, row -> other.dense[row].clone());
    ends = Arrays.copyOf(other.ends, size);
    columns = Arrays.copyOf(other.columns, entries());
    values = Arrays.copyOf(other.values, entries());
  }

  /** Forgets the rows, and keeps their room for the next block. */
  void clear() {
    size = 0;
    weight = 0;
    denseValues = 0;
  }

  /** Forgets the rows and frees their room. */
  void release() {
    clear();
    weights = NO_DOUBLES;
    dense = NO_ROWS;
    ends = NO_INTS;
    columns = NO_INTS;
    values = NO_DOUBLES;
  }

  long heapBytes() {
    long bytes = 56 + (isAllocated() ? 80 : 0) + 16L * weights.length + 12L * columns.length;
    for (double[] row : dense) {
      bytes += row.length == 0 ? 0 : 16 + 8L * row.length;
    }
    return bytes;
  }

  private void reserve(int rows, int entries) {
    if (rows > weights.length) {
      int capacity = Math.max(rows, 2 * weights.length);
      weights = Arrays.copyOf(weights, capacity);
      ends = Arrays.copyOf(ends, capacity);
      dense = Arrays.copyOf(dense, capacity);
      Arrays.fill(dense, size, capacity, NO_DOUBLES);
    }
    if (entries > columns.length) {
      int capacity = Math.max(entries, columns.length + columns.length / 2);
      columns = Arrays.copyOf(columns, capacity);
      values = Arrays.copyOf(values, capacity);
    }
  }
}
