package io.gramstream.internal.solver.algorithm.lars;

import io.gramstream.internal.solver.linalg.ActiveSet;
import io.gramstream.internal.solver.problem.LeastSquaresProblem;
import io.gramstream.internal.solver.problem.RoundingError;

/**
 * The direction of a LARS step, held as its goal: the least-squares fit of the active features,
 * with the others fixed. The step would reach it at lambda 0.
 *
 * <p>Solving for the goal, instead of adding up directions, makes earlier rounding fade along the
 * path. It also shows which features can never matter: one with no correlation left at the goal,
 * such as a duplicate of an active one, does not enter.
 */
final class EquiangularDirection {
  private final LeastSquaresProblem problem;
  private final double[] coefficients;
  private final double[] correlations;
  private final double[] packed;
  private double l1Norm;

  /** The goal while no feature is active. */
  EquiangularDirection(LeastSquaresProblem problem) {
    this.problem = problem;
    coefficients = new double[problem.size()];
    correlations = new double[problem.size()];
    packed = new double[problem.size()];
    problem.correlations(coefficients, correlations);
  }

  /** Finds the goal of an active set, from some present coefficients. */
  void update(ActiveSet active, double[] present) {
    System.arraycopy(present, 0, coefficients, 0, present.length);
    for (int k = 0; k < active.size(); k++) {
      coefficients[active.member(k)] = 0;
    }
    problem.correlations(coefficients, correlations);
    for (int k = 0; k < active.size(); k++) {
      packed[k] = correlations[active.member(k)];
    }
    active.solve(packed);
    for (int k = 0; k < active.size(); k++) {
      coefficients[active.member(k)] = packed[k];
    }
    problem.correlations(coefficients, correlations);
    l1Norm = RoundingError.l1Norm(coefficients);
  }

  double coefficient(int feature) {
    return coefficients[feature];
  }

  double correlation(int feature) {
    return correlations[feature];
  }

  /** The difference within which two of the goal's values are a tie. */
  double tieTolerance() {
    return RoundingError.tieTolerance(l1Norm);
  }

  /** The rounding error in one of the goal's correlations. */
  double noise() {
    return RoundingError.noise(l1Norm);
  }
}
