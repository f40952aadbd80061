package io.gramstream.internal.solver.algorithm.cd;

/**
 * Linear extrapolation of the correlations to the next lambda from the last two. Between knots the
 * lasso's are linear in lambda, so on a fine grid this names nearly every feature that will enter.
 */
final class CorrelationExtrapolation {
  /** The least ratio of two lambdas over which the path is taken as linear. */
  private static final double MIN_LAMBDA_RATIO = 0.7;

  private final double[] correlations;
  private final double[] slopes;

  /** The lambda last solved. */
  double lambda;

  /** Starts at the null model, which is optimal at {@code lambdaMax}. */
  CorrelationExtrapolation(Iterate iterate, double lambdaMax) {
    correlations = iterate.correlations.clone();
    slopes = new double[iterate.size];
    lambda = lambdaMax;
  }

  boolean canPredict(double next) {
    return next <= lambda && next >= MIN_LAMBDA_RATIO * lambda;
  }

  void predict(double next, double[] into) {
    for (int j = 0; j < into.length; j++) {
      into[j] = correlations[j] + slopes[j] * (next - lambda);
    }
  }

  void record(Iterate iterate) {
    double change = iterate.lambda() - lambda;
    for (int j = 0; j < iterate.size; j++) {
      slopes[j] = change == 0 ? slopes[j] : (iterate.correlations[j] - correlations[j]) / change;
      correlations[j] = iterate.correlations[j];
    }
    lambda = iterate.lambda();
  }
}
