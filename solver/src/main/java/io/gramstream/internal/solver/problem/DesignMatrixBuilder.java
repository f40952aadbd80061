package io.gramstream.internal.solver.problem;

import io.gramstream.internal.solver.kernel.ConstantColumns;
import io.gramstream.internal.solver.kernel.Interruption;
import io.gramstream.moments.Moments;
import io.gramstream.moments.RowVisitor;
import java.util.Arrays;
import java.util.stream.DoubleStream;
import org.jspecify.annotations.Nullable;

/** Turns the rows that moments hold into the columns of a {@link DesignMatrix}. */
final class DesignMatrixBuilder {
  /**
   * A column stays sparse if it is non-zero in at most this share of the rows and of the weight.
   * Its mean then explains no more than that of its sum of squares, so centring cancels no digits.
   */
  private static final double SPARSE_SHARE = 0.25;

  private final boolean intercept;

  /** Complete once every column is finished. */
  final Scaling scaling;

  private final double[] shares;
  final double[] rootWeights;
  private final int heaviest;
  private final int[] @Nullable [] rows;
  private final double[][] values;

  DesignMatrixBuilder(Moments moments, boolean intercept) {
    this.intercept = intercept;
    DoubleStream.Builder weights = DoubleStream.builder();
    moments.forEachRow((dense, columns, entries, count, weight) -> weights.add(weight));
    shares = weights.build().map(weight -> weight / moments.weight()).toArray();
    rootWeights = Arrays.stream(shares).map(Math::sqrt).toArray();
    int best = 0;
    for (int i = 1; i < shares.length; i++) {
      best = shares[i] > shares[best] ? i : best;
    }
    heaviest = best;
    scaling = new Scaling(moments.width(), intercept);
    rows = new int[moments.width()][];
    values = new double[moments.width()][];
    allocate(moments);
    fill(moments);
  }

  /** Measures and scales a column in place. It is called once for each. */
  DesignColumn finish(int column) {
    int[] stored = rows[column];
    return stored == null ? finishDense(column) : finishSparse(column, stored);
  }

  private void allocate(Moments moments) {
    int[] counts = new int[values.length];
    double[] weights = new double[values.length];
    forEachNonZero(
        moments,
        (row, column, value) -> {
          counts[column]++;
          weights[column] += shares[row];
        });
    for (int column = 0; column < values.length; column++) {
      boolean sparse =
          counts[column] <= SPARSE_SHARE * shares.length && weights[column] <= SPARSE_SHARE;
      rows[column] = sparse ? new int[counts[column]] : null;
      values[column] = new double[sparse ? counts[column] : shares.length];
    }
  }

  private void fill(Moments moments) {
    int[] filled = new int[values.length];
    forEachNonZero(
        moments,
        (row, column, value) -> {
          int[] stored = rows[column];
          if (stored == null) {
            values[column][row] = value;
          } else {
            stored[filled[column]] = row;
            values[column][filled[column]++] = value;
          }
        });
  }

  /** Works on differences from one row, which are exact however far the column lies from 0. */
  private DesignColumn finishDense(int column) {
    double[] x = values[column];
    double pivot = x[heaviest];
    double shift = 0;
    for (int i = 0; i < x.length; i++) {
      shift += shares[i] * (x[i] - pivot);
    }
    double variance = 0;
    for (int i = 0; i < x.length; i++) {
      double deviation = (x[i] - pivot) - shift;
      variance += shares[i] * deviation * deviation;
    }
    double mean = pivot + shift;
    scaling.set(column, mean, ConstantColumns.isConstant(variance, mean) ? 0 : variance);
    double factor = reciprocalScale(column);
    for (int i = 0; i < x.length; i++) {
      x[i] = rootWeights[i] * (factor * (intercept ? (x[i] - pivot) - shift : x[i]));
    }
    return new DesignColumn(null, x, 0);
  }

  private DesignColumn finishSparse(int column, int[] stored) {
    double[] x = values[column];
    double mean = 0;
    double meanSquare = 0;
    for (int e = 0; e < x.length; e++) {
      mean += shares[stored[e]] * x[e];
      meanSquare += shares[stored[e]] * x[e] * x[e];
    }
    scaling.set(column, mean, meanSquare - mean * mean);
    double factor = reciprocalScale(column);
    Arrays.setAll(x, e -> rootWeights[stored[e]] * (factor * x[e]));
    return new DesignColumn(stored, x, factor * scaling.centre(column));
  }

  private double reciprocalScale(int column) {
    return scaling.scale(column) > 0 ? 1 / scaling.scale(column) : 0;
  }

  private static void forEachNonZero(Moments moments, EntryVisitor visitor) {
    moments.forEachRow(
        new RowVisitor() {
          private int row;

          @Override
          public void visit(
              double[] dense, int[] columns, double[] entries, int count, double weight) {
            Interruption.check();
            for (int column = 0; column < dense.length; column++) {
              if (dense[column] != 0) {
                visitor.visit(row, column, dense[column]);
              }
            }
            for (int e = 0; e < count; e++) {
              visitor.visit(row, columns[e], entries[e]);
            }
            row++;
          }
        });
  }

  private interface EntryVisitor {
    void visit(int row, int column, double value);
  }
}
