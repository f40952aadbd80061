package io.gramstream.internal.solver.penalty;

/**
 * A penalty on the Euclidean norm of each group of coefficients; over the {@link ElasticNet}, the
 * group lasso (Yuan and Lin, 2006) with a ridge term. Group j is column j of a matrix with a row
 * for each target. Each operation is the scalar penalty's, along the group's direction.
 */
public record GroupPenalty(Penalty onNorm) {
  public double value(int j, double[][] coefficients) {
    return onNorm.value(j, norm(coefficients, j));
  }

  /** The proximal operator at a curvature of 1, as the factor that shrinks a group of this norm. */
  public double shrinkage(int j, double norm) {
    return norm > 0 ? onNorm.prox(j, norm, 1, 0) / norm : 0;
  }

  /** An entry of minus the objective's least-norm subgradient, which is 0 at the optimum. */
  public double negativeGradient(int t, int j, double[][] coefficients, double[][] correlations) {
    double norm = norm(coefficients, j);
    if (norm > 0) {
      return correlations[t][j]
          + onNorm.negativeGradient(j, norm, 1, 0) * (coefficients[t][j] / norm);
    }
    double strength = norm(correlations, j);
    double rate = onNorm.descentRate(j, 0, 1, strength);
    return rate > 0 ? correlations[t][j] * (rate / strength) : 0;
  }

  /** The least lambda that keeps a group with these correlations at 0. */
  public double lambdaMax(int j, double[][] correlations) {
    return onNorm.lambdaMax(j, 0, norm(correlations, j), 0);
  }

  public static double norm(double[][] byTarget, int j) {
    double squares = 0;
    for (double[] values : byTarget) {
      squares += values[j] * values[j];
    }
    return Math.sqrt(squares);
  }
}
