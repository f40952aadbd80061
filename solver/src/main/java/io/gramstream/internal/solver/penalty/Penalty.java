package io.gramstream.internal.solver.penalty;

/**
 * A penalty Σ p_j(b_j) at one lambda, with box constraints, and the optimality (KKT) conditions
 * that follow from it. Each p_j is smooth on either side of 0. A <em>correlation</em> is minus the
 * gradient of the loss; for least squares, a feature's mean product with the residual.
 */
public interface Penalty {
  /** Moves the penalty to another lambda. */
  void setLambda(double lambda);

  double value(int j, double coefficient);

  /** The correlation less p_j′(b). The side, ±1, is the sign of b, or the way that it leaves 0. */
  double negativeGradient(int j, double coefficient, double side, double correlation);

  /**
   * The proximal operator: the b within its bounds that minimises p_j(b) + ½ curvature b² − z b.
   *
   * @param tolerance b stays at 0 unless z passes the threshold by more than this
   */
  double prox(int j, double z, double curvature, double tolerance);

  /** The least lambda at which a coefficient of the null model stays where it is. */
  double lambdaMax(int j, double coefficient, double correlation, double negligibleCorrelation);

  double lower(int j);

  double upper(int j);

  /** What a coefficient is multiplied by to give the one that the user's objective penalises. */
  double scale(int j);

  /** The value within a coefficient's bounds that is nearest to the given one. */
  default double clamp(int j, double value) {
    return value < lower(j) ? lower(j) : value > upper(j) ? upper(j) : value;
  }

  /** Minus the objective's directional derivative, for a direction of ±1; −∞ against a bound. */
  default double descentRate(int j, double coefficient, double direction, double correlation) {
    double side = coefficient == 0 ? direction : Math.signum(coefficient);
    return (direction > 0 ? coefficient < upper(j) : coefficient > lower(j))
        ? direction * negativeGradient(j, coefficient, side, correlation)
        : Double.NEGATIVE_INFINITY;
  }

  /** The greater of a coefficient's two {@linkplain #descentRate descent rates}. */
  default double maxDescentRate(int j, double coefficient, double correlation) {
    double up = descentRate(j, coefficient, 1, correlation);
    return Math.max(up, descentRate(j, coefficient, -1, correlation));
  }

  /** The KKT violation: the correlation's distance from the subdifferential of p_j and bounds. */
  default double violation(int j, double coefficient, double correlation) {
    return Math.max(0, maxDescentRate(j, coefficient, correlation));
  }

  /** The largest violation, in the units of the coefficients as they are given. */
  default double largestViolation(double[] coefficients, double[] correlations) {
    double worst = 0;
    for (int j = 0; j < coefficients.length; j++) {
      worst = Math.max(worst, violation(j, coefficients[j], correlations[j]));
    }
    return worst;
  }

  /** The largest violation, in the units of the user's objective. */
  default double kkt(double[] coefficients, double[] correlations) {
    double worst = 0;
    for (int j = 0; j < coefficients.length; j++) {
      worst = Math.max(worst, violation(j, coefficients[j], correlations[j]) / scale(j));
    }
    return worst;
  }
}
