package io.gramstream.internal.solver.algorithm.cd;

/**
 * Foresees the correlations at the next lambda from those at the last two. Between knots the
 * lasso's are linear in lambda, so on a fine grid this names nearly every feature that will enter.
 */
final class CorrelationExtrapolation {
  /** The furthest fall of lambda, as a ratio, over which the path is taken as straight. */
  private static final double REACH = 0.7;

  private final double[] correlations;
  private final double[] slopes;
  private double lambda;

  /** Starts at the null model, which is optimal at {@code lambdaMax}. */
  CorrelationExtrapolation(Iterate at, double lambdaMax) {
    correlations = at.correlations.clone();
    slopes = new double[at.size];
    lambda = lambdaMax;
  }

  /** The lambda last solved. */
  double lambda() {
    return lambda;
  }

  boolean reaches(double next) {
    return next <= lambda && next >= REACH * lambda;
  }

  /** Writes the correlations expected at a lambda within reach. */
  void foresee(double next, double[] into) {
    for (int j = 0; j < into.length; j++) {
      into[j] = correlations[j] + slopes[j] * (next - lambda);
    }
  }

  /** Takes in a solved iterate. */
  void record(Iterate at) {
    double change = at.lambda() - lambda;
    for (int j = 0; j < at.size; j++) {
      slopes[j] = change == 0 ? slopes[j] : (at.correlations[j] - correlations[j]) / change;
      correlations[j] = at.correlations[j];
    }
    lambda = at.lambda();
  }
}
