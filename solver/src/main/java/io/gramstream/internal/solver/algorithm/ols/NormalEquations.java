package io.gramstream.internal.solver.algorithm.ols;

import io.gramstream.internal.solver.linalg.ActiveSet;
import io.gramstream.internal.solver.problem.LeastSquaresProblem;
import java.util.Arrays;

/**
 * The normal equations Gu = c, over the features that are no combination of earlier ones. Vectors
 * have an entry for every feature, which is 0 for the others.
 */
final class NormalEquations {
  /** Each gains the digits that the condition number leaves: four or more, short of aliasing. */
  private static final int REFINEMENTS = 3;

  private final LeastSquaresProblem problem;
  final ActiveSet kept;

  NormalEquations(LeastSquaresProblem problem) {
    this.problem = problem;
    kept = ActiveSet.independent(problem.design(), j -> true);
  }

  /**
   * The solution, by iterative refinement until only the rounding of the equations themselves is
   * left in it.
   */
  double[] coefficients() {
    double[] coefficients = kept.solveByFeature(problem::targetProduct);
    for (int round = 0; round < REFINEMENTS; round++) {
      double[] correction = kept.solveByFeature(j -> residual(j, coefficients));
      Arrays.setAll(coefficients, j -> coefficients[j] + correction[j]);
    }
    return coefficients;
  }

  /** An entry of c − Gu, as if in twice the precision (Ogita, Rump and Oishi, 2005). */
  private double residual(int feature, double[] coefficients) {
    double[] products = problem.design().gramRow(feature);
    double sum = problem.targetProduct(feature);
    double lost = 0;
    for (int j = 0; j < coefficients.length; j++) {
      double term = -products[j] * coefficients[j];
      double next = sum + term;
      double taken = next - sum;
      lost += Math.fma(-products[j], coefficients[j], -term);
      lost += (sum - (next - taken)) + (term - taken);
      sum = next;
    }
    return sum + lost;
  }
}
