package io.gramstream.internal.solver.data;

import java.util.stream.Stream;
import java.util.stream.StreamSupport;

/**
 * An immutable block of rows. The first {@code denseWidth} columns are filled in every row, and the
 * others are sparse. Nobody changes the arrays.
 *
 * @param weights a row of weight 0 is no part of the data, whatever else it holds
 * @param times in milliseconds since 1970
 * @param dense row after row
 * @param starts where each row's sparse entries begin, and then where the last row's end
 * @param columns of the sparse entries: distinct within a row, and at least {@code denseWidth}
 */
@SuppressWarnings("ArrayRecordComponent") // Never compared.
public record RowBlock(
    double[] targets,
    double[] offsets,
    double[] weights,
    long[] times,
    int[] folds,
    int denseWidth,
    double[] dense,
    int[] starts,
    int[] columns,
    double[] values) {
  public int size() {
    return targets.length;
  }

  public RowBlock withWeights(double[] others) {
    return new RowBlock(
        targets, offsets, others, times, folds, denseWidth, dense, starts, columns, values);
  }

  public RowBlock withColumns(int[] others) {
    return new RowBlock(
        targets, offsets, weights, times, folds, denseWidth, dense, starts, others, values);
  }

  /** Adds each value of a row to a vector, at its column's position unless that is −1. */
  public void addRowTo(int row, int[] positionOfColumn, double[] vector) {
    for (int c = 0; c < denseWidth; c++) {
      if (positionOfColumn[c] >= 0) {
        vector[positionOfColumn[c]] += dense[row * denseWidth + c];
      }
    }
    for (int e = starts[row]; e < starts[row + 1]; e++) {
      if (positionOfColumn[columns[e]] >= 0) {
        vector[positionOfColumn[columns[e]]] += values[e];
      }
    }
  }

  public static Iterable<RowBlock> concat(Iterable<RowBlock> first, Iterable<RowBlock> second) {
    // Unlike flatMap's, the iterator of concat reads no block ahead.
    return () ->
        Stream.concat(
                StreamSupport.stream(first.spliterator(), false),
                StreamSupport.stream(second.spliterator(), false))
            .iterator();
  }

  public long bytes() {
    return bytes(size(), denseWidth, values.length);
  }

  static long bytes(int rows, int denseWidth, int entries) {
    return rows * (40 + 8L * denseWidth) + 12L * entries;
  }
}
