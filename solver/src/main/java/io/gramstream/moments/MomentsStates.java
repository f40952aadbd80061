package io.gramstream.moments;

import java.util.Arrays;

/** Converts moments to a {@link MomentsState}, and validates and restores one. */
final class MomentsStates {
  /** The width, the count and the folded weight. */
  static final int HEADER_BYTES = Integer.BYTES + Long.BYTES + Double.BYTES;

  private MomentsStates() {}

  /** Returns the size of a folded part. */
  static long bytes(int width) {
    return Double.BYTES * (2L * width + width * (width + 1L) / 2);
  }

  /** Returns the size of buffered rows. */
  static long bytes(RowBuffer rows) {
    return (Double.BYTES + 2L * Integer.BYTES) * rows.size()
        + Double.BYTES * rows.denseValues()
        + (long) (Integer.BYTES + Double.BYTES) * rows.entries();
  }

  static MomentsState capture(int width, long count, CentredMoments folded, RowBuffer rows) {
    double[][] lower = folded.lower();
    MomentsState state =
        new MomentsState(
            width,
            count,
            folded.weight(),
            folded.means().clone(),
            folded.meanRemainders().clone(),
            new double[triangle(lower.length)],
            new double[rows.size()],
            new int[rows.size()],
            new double[Math.toIntExact(rows.denseValues())],
            new int[rows.size()],
            new int[rows.entries()],
            new double[rows.entries()]);
    for (int i = 0; i < lower.length; i++) {
      System.arraycopy(lower[i], 0, state.comoments(), triangle(i), i + 1);
    }
    int at = 0;
    for (int row = 0; row < rows.size(); row++) {
      double[] dense = rows.dense(row);
      state.rowWeights()[row] = rows.weight(row);
      state.denseLengths()[row] = dense.length;
      state.sparseLengths()[row] = rows.start(row + 1) - rows.start(row);
      System.arraycopy(dense, 0, state.denseValues(), at, dense.length);
      at += dense.length;
    }
    Arrays.setAll(state.sparseColumns(), rows::column);
    Arrays.setAll(state.sparseValues(), rows::value);
    return state;
  }

  /** Fills empty moments and an empty buffer. */
  static void restore(MomentsState state, CentredMoments folded, RowBuffer rows) {
    restoreFolded(state, folded);
    restoreRows(state, rows);
    MomentsChecks.nonNegative("total weight", folded.weight() + rows.weight());
    int minCount = rows.size() + (folded.isEmpty() ? 0 : 1);
    if (state.count() < minCount) {
      throw new IllegalArgumentException(
          "count is " + state.count() + ", but the state holds at least " + minCount + " rows");
    }
  }

  private static void restoreFolded(MomentsState state, CentredMoments folded) {
    MomentsChecks.nonNegative("foldedWeight", state.foldedWeight());
    int width = state.foldedWeight() > 0 ? state.width() : 0;
    checkLength("means", state.means().length, width);
    checkLength("meanRemainders", state.meanRemainders().length, width);
    checkLength("comoments", state.comoments().length, triangle(width));
    double[][] lower = new double[width][];
    Arrays.setAll(lower, i -> Arrays.copyOfRange(state.comoments(), triangle(i), triangle(i + 1)));
    folded.set(state.foldedWeight(), state.means().clone(), state.meanRemainders().clone(), lower);
  }

  private static void restoreRows(MomentsState state, RowBuffer rows) {
    int size = state.rowWeights().length;
    checkLength("denseLengths", state.denseLengths().length, size);
    checkLength("sparseLengths", state.sparseLengths().length, size);
    checkLength("denseValues", state.denseValues().length, total(state.denseLengths()));
    checkLength("sparseColumns", state.sparseColumns().length, total(state.sparseLengths()));
    checkLength("sparseValues", state.sparseValues().length, state.sparseColumns().length);
    int denseAt = 0;
    int sparseAt = 0;
    for (int row = 0; row < size; row++) {
      int denseEnd = denseAt + state.denseLengths()[row];
      int sparseEnd = sparseAt + state.sparseLengths()[row];
      double[] dense = Arrays.copyOfRange(state.denseValues(), denseAt, denseEnd);
      int[] columns = Arrays.copyOfRange(state.sparseColumns(), sparseAt, sparseEnd);
      double[] values = Arrays.copyOfRange(state.sparseValues(), sparseAt, sparseEnd);
      double weight = state.rowWeights()[row];
      MomentsChecks.nonNegative("weight", weight);
      MomentsChecks.row(state.width(), dense, columns, values, columns.length);
      if (weight > 0) {
        rows.add(dense, columns, values, columns.length, weight);
      }
      denseAt = denseEnd;
      sparseAt = sparseEnd;
    }
  }

  private static long total(int[] lengths) {
    long total = 0;
    for (int length : lengths) {
      if (length < 0) {
        throw new IllegalArgumentException("a row has the negative length " + length);
      }
      total += length;
    }
    return total;
  }

  private static void checkLength(String name, int length, long expected) {
    if (length != expected) {
      throw new IllegalArgumentException(
          name + " has " + length + " elements where " + expected + " are expected");
    }
  }

  private static int triangle(int width) {
    return (int) (width * (width + 1L) / 2);
  }
}
