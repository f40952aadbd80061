package io.gramstream.internal.solver.problem;

/** Rounding-error bounds for correlations, which are sums of terms as large as the coefficients. */
public final class RoundingError {
  private RoundingError() {}

  public static double l1Norm(double[] coefficients) {
    double sum = 0;
    for (double coefficient : coefficients) {
      sum += Math.abs(coefficient);
    }
    return sum;
  }

  /** The error that the arithmetic of one fit leaves in a correlation. */
  public static double noise(double l1Norm) {
    return 1e-15 * (1 + l1Norm);
  }

  /**
   * The gap within which two correlations are a tie. It is far above {@link #noise}, so that the
   * order in which moments were merged cannot break a tie, and far below the default tolerance.
   */
  public static double tieTolerance(double l1Norm) {
    return 1e-11 + 1e-13 * l1Norm;
  }
}
