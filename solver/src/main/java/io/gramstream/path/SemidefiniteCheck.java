package io.gramstream.path;

import io.gramstream.internal.solver.kernel.Interruption;
import io.gramstream.internal.solver.kernel.Vectors;
import java.util.Locale;

/**
 * Checks that some rows could have given cross-products. That holds exactly when the matrix,
 * bordered by a target's products, is positive semidefinite, which a Cholesky factorisation of the
 * correlations decides.
 */
final class SemidefiniteCheck {
  /** Added to the unit diagonal, so that a singular matrix passes though it was rounded. */
  private static final double JITTER = 1e-8;

  /** Products that miss every solution by this share of their length are not rounded but wrong. */
  private static final double UNREACHABLE = 1e-3;

  private final CrossProductsReader names;
  private final double[] lengths;
  private final double[][] factor;

  /** Factorises a lower triangle with no negative diagonal, or refuses it. */
  SemidefiniteCheck(double[][] lower, CrossProductsReader names) {
    this.names = names;
    lengths = new double[lower.length];
    factor = new double[lower.length][];
    for (int i = 0; i < lower.length; i++) {
      lengths[i] = Math.sqrt(lower[i][i]);
      factor[i] = new double[i + 1];
      for (int j = 0; j < i; j++) {
        factor[i][j] = lower[i][j] == 0 ? 0 : lower[i][j] / lengths[i] / lengths[j];
        if (Math.abs(factor[i][j]) > 1 + JITTER) {
          throw correlationAboveOne(names.matrixEntry(j, i), lower[i][j], lengths[i] * lengths[j]);
        }
      }
    }
    for (int i = 0; i < lower.length; i++) {
      Interruption.check();
      double pivot = 1 + JITTER - forward(factor[i], i);
      if (!(pivot > 0)) {
        throw new IllegalArgumentException(
            names.matrixEntry(i, i)
                + " is too small for that feature's products with the features before it:"
                + " the matrix is not positive semidefinite, or was rounded to too few digits");
      }
      factor[i][i] = Math.sqrt(pivot);
    }
  }

  /** Refuses a target's sum of squares if the features would explain more than all of it. */
  void checkResidual(double[][] products, int target, double squares) {
    if (squares < 0) {
      throw new IllegalArgumentException(
          names.squareEntry(target) + " is " + squares + ", but cannot be negative");
    }
    double[] scaled = scaled(products, target);
    for (int j = 0; j < scaled.length; j++) {
      if (Math.abs(scaled[j]) > (1 + JITTER) * Math.sqrt(squares)) {
        throw correlationAboveOne(
            names.productEntry(j, target) + ", beside " + names.squareEntry(target) + ",",
            products[j][target],
            lengths[j] * Math.sqrt(squares));
      }
    }
    double explained = forward(scaled, scaled.length);
    if (explained > (1 + JITTER) * squares) {
      throw new IllegalArgumentException(
          String.format(
              Locale.ROOT,
              "%s is %s, but the features explain %.9g: the residual sum of squares would be negative",
              names.squareEntry(target),
              squares,
              explained));
    }
  }

  /**
   * The sum of squares that least squares explains. Refuses products that differ where collinear
   * features do not: the loss would then have no least value.
   */
  double explained(double[][] products, int target) {
    double[] z = scaled(products, target);
    double length = Math.sqrt(Vectors.dot(z, z));
    double explained = forward(z, z.length);
    for (int i = z.length - 1; i >= 0; i--) {
      z[i] /= factor[i][i];
      Vectors.axpy(-z[i], factor[i], 0, z, 0, i);
      // (G + JITTER I) z = c, so JITTER z is the part of c that G does not reach.
      if (JITTER * Math.abs(z[i]) > UNREACHABLE * length) {
        throw new IllegalArgumentException(
            names.productEntry(i, target)
                + " is impossible: that feature is a combination of others, but its product with"
                + " the target is not the same combination of theirs");
      }
    }
    return explained;
  }

  private double[] scaled(double[][] products, int target) {
    double[] scaled = new double[lengths.length];
    for (int j = 0; j < scaled.length; j++) {
      double product = products[j][target];
      if (product != 0 && lengths[j] == 0) {
        throw correlationAboveOne(names.productEntry(j, target), product, 0);
      }
      scaled[j] = product == 0 ? 0 : product / lengths[j];
    }
    return scaled;
  }

  /** Solves the factor's first rows in place, and gives the squared length of the solution. */
  private double forward(double[] x, int size) {
    for (int j = 0; j < size; j++) {
      x[j] = (x[j] - Vectors.dot(factor[j], 0, x, 0, j)) / factor[j][j];
    }
    return Vectors.dot(x, 0, x, 0, size);
  }

  private static IllegalArgumentException correlationAboveOne(
      String entry, double value, double max) {
    return new IllegalArgumentException(
        String.format(
            Locale.ROOT,
            "%s is %s, a correlation past 1: the sums of squares allow at most ±%.9g",
            entry,
            value,
            max));
  }
}
