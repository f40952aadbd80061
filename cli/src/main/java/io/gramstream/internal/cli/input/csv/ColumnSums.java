package io.gramstream.internal.cli.input.csv;

import java.util.Arrays;

/** The running sums of a few columns over some rows, for telling whether a row is their total. */
public final class ColumnSums {
  /** Leaves room for the sum of values that were rounded when they were written. */
  private static final double ROUNDED = 2e-3;

  private static final double EXACT = 1e-12;

  /** A sum of this many times the largest value is no chance, even in one column. */
  private static final double FAR = 4;

  private final double[] sums;
  private final double[] largest;
  private long rows;

  public ColumnSums(int columns) {
    sums = new double[columns];
    largest = new double[columns];
  }

  /** Adds a row, which has NaN where it has no number. */
  public void add(double[] row) {
    rows++;
    for (int j = 0; j < sums.length; j++) {
      if (!Double.isNaN(row[j])) {
        sums[j] += row[j];
        if (Math.abs(row[j]) > largest[j]) {
          largest[j] = Math.abs(row[j]);
        }
      }
    }
  }

  public void clear() {
    rows = 0;
    Arrays.fill(sums, 0);
    Arrays.fill(largest, 0);
  }

  public long rows() {
    return rows;
  }

  /** Whether the numbers alone show that a row is the sum of these. */
  public boolean showTotal(double[] row) {
    int equal = 0;
    boolean differs = false;
    boolean exceeds = false;
    for (int j = 0; j < sums.length; j++) {
      double size = Math.abs(sums[j]);
      if (size > FAR * largest[j] && isClose(row[j], sums[j], ROUNDED)) {
        return true;
      }
      if (isClose(row[j], sums[j], EXACT)) {
        equal += size > 0 ? 1 : 0;
        exceeds |= size > largest[j];
      } else {
        differs |= !Double.isNaN(row[j]);
      }
    }
    return equal > 1 && exceeds && !differs;
  }

  /**
   * Whether the numbers bear out a label that calls the row a total: it has a sum of several rows,
   * or nothing but sums and means.
   */
  boolean allowTotal(double[] row) {
    boolean any = false;
    boolean all = rows > 0;
    for (int j = 0; j < sums.length; j++) {
      boolean isSum = isClose(row[j], sums[j], ROUNDED);
      if (isSum && Math.abs(sums[j]) > largest[j]) {
        return true;
      }
      if (!Double.isNaN(row[j])) {
        any = true;
        all &= isSum || isClose(row[j], sums[j] / (double) rows, ROUNDED);
      }
    }
    return any && all;
  }

  private static boolean isClose(double value, double expected, double tolerance) {
    return Math.abs(value - expected) <= tolerance * Math.abs(expected);
  }
}
