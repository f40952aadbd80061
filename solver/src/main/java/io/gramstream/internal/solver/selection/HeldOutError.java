package io.gramstream.internal.solver.selection;

import io.gramstream.internal.solver.kernel.Interruption;
import io.gramstream.internal.solver.kernel.Vectors;
import io.gramstream.moments.Moments;
import io.gramstream.path.PathPoint;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/** The mean squared error on a held-out fold: from its rows if it has them, else its moments. */
final class HeldOutError {
  private HeldOutError() {}

  /**
   * The weighted mean squared error of each fit of a target.
   *
   * @param fold settled, unless it holds rows; it is only read
   * @param targets how many of the fold's columns are targets
   */
  static double[] errors(Moments fold, int target, int targets, List<PathPoint> fits) {
    List<Residual> residuals =
        fits.stream().map(fit -> new Residual(fit, target, targets)).toList();
    return fold.holdsRows() ? fromRows(fold, residuals) : fromMatrix(fold, residuals);
  }

  /** A residual's variance, a quadratic form in the co-moments, plus its squared mean. */
  private static double[] fromMatrix(Moments fold, List<Residual> residuals) {
    int width = fold.width();
    double[][] coefficients =
        residuals.stream().map(each -> each.dense(width)).toArray(double[][]::new);
    double[] means = residuals.stream().mapToDouble(each -> each.intercept).toArray();
    double[] squares = new double[means.length];
    double[] row = new double[width];
    for (int i = 0; i < width; i++) {
      Interruption.check();
      boolean read = false;
      for (int k = 0; k < coefficients.length; k++) {
        double own = coefficients[k][i];
        if (own != 0) {
          for (int j = 0; !read && j <= i; j++) {
            row[j] = fold.comoment(i, j);
          }
          read = true;
          squares[k] += own * (2 * Vectors.dot(coefficients[k], 0, row, 0, i) + own * row[i]);
          means[k] += own * fold.mean(i);
        }
      }
    }
    Arrays.setAll(squares, k -> Math.max(0, squares[k]) / fold.weight() + means[k] * means[k]);
    return squares;
  }

  private static double[] fromRows(Moments fold, List<Residual> residuals) {
    double[] errors = new double[residuals.size()];
    double[] row = new double[fold.width()];
    fold.forEachRow(
        (dense, columns, values, entries, weight) -> {
          Interruption.check();
          System.arraycopy(dense, 0, row, 0, dense.length);
          for (int e = 0; e < entries; e++) {
            row[columns[e]] = values[e];
          }
          for (int k = 0; k < errors.length; k++) {
            double residual = residuals.get(k).at(row);
            errors[k] += weight / fold.weight() * residual * residual;
          }
          Arrays.fill(row, 0, dense.length, 0);
          for (int e = 0; e < entries; e++) {
            row[columns[e]] = 0;
          }
        });
    return errors;
  }

  /** A fit's prediction less its target, as a constant plus multiples of a few columns. */
  private static final class Residual {
    private final double intercept;
    private final int[] columns;
    private final double[] coefficients;

    Residual(PathPoint fit, int target, int targets) {
      double[] all = fit.coefficientArray();
      IntStream support = IntStream.range(0, all.length).filter(j -> all[j] != 0);
      intercept = fit.intercept();
      columns = IntStream.concat(IntStream.of(target), support.map(j -> targets + j)).toArray();
      coefficients =
          IntStream.of(columns).mapToDouble(c -> c == target ? -1 : all[c - targets]).toArray();
    }

    double at(double[] row) {
      double sum = intercept;
      for (int k = 0; k < columns.length; k++) {
        sum += coefficients[k] * row[columns[k]];
      }
      return sum;
    }

    /** The multiple of every column. */
    double[] dense(int width) {
      double[] dense = new double[width];
      for (int k = 0; k < columns.length; k++) {
        dense[columns[k]] = coefficients[k];
      }
      return dense;
    }
  }
}
