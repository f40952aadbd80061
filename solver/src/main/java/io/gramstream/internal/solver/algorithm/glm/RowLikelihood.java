package io.gramstream.internal.solver.algorithm.glm;

/** A family's exact likelihood of {@link FoldRows}, at points laid out as {@link Coordinates}. */
interface RowLikelihood {
  /**
   * The rows' deviance.
   *
   * @param misclassified the rows whose own class is not the likeliest
   */
  record Deviance(double value, long misclassified) {}

  /** Also adds the score vector, which is minus half the deviance's gradient, to {@code scores}. */
  Deviance deviance(double[] point, double[] scores);

  /** Adds the Hessian of half the deviance. */
  void addHessian(double[] point, Hessian sum);
}
