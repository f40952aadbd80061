package io.gramstream.internal.solver.algorithm.ols;

import io.gramstream.internal.solver.kernel.Vectors;
import io.gramstream.internal.solver.linalg.ActiveSet;
import io.gramstream.internal.solver.problem.LeastSquaresProblem;
import io.gramstream.internal.solver.problem.StandardizedDesign;
import io.gramstream.path.PathPoint;
import java.util.Arrays;

/**
 * An OLS coefficient or intercept, with its standard error and its rounding errors.
 *
 * @param unitError the standard error when σ is 1
 * @param rounding the error to expect in the value from the moments' last digits
 * @param errorRounding the same for the unit error, as a share of it
 * @param unit the value that would move the fit by the target's scale
 */
record CoefficientEstimate(
    String name,
    double value,
    double unitError,
    double rounding,
    double errorRounding,
    double unit) {
  /** The error of an entry of the scaled normal equations. */
  static final double ENTRY_ERROR = Math.ulp(1.0);

  /** A value that rounding can explain counts as a true 0 if it is below this many units. */
  private static final double NEGLIGIBLE = 1e-9;

  static CoefficientEstimate ofFeature(
      LeastSquaresProblem problem, ActiveSet kept, double[] u, int feature) {
    StandardizedDesign design = problem.design();
    double[] influence = kept.solveByFeature(j -> j == feature ? 1 : 0);
    double unit = problem.targetScale() / design.scale(feature);
    return new CoefficientEstimate(
        design.features().get(feature),
        u[feature] * unit,
        Math.sqrt(influence[feature] / design.weight()) / design.scale(feature),
        unit * rounding(influence, u),
        ENTRY_ERROR * Vectors.dot(influence, influence) / influence[feature] / 2,
        unit);
  }

  /** The intercept is the target's mean less mᵀu, for the features' scaled means m. */
  static CoefficientEstimate ofIntercept(LeastSquaresProblem problem, ActiveSet kept, double[] u) {
    StandardizedDesign design = problem.design();
    double[] means = new double[u.length];
    Arrays.setAll(means, j -> kept.contains(j) ? design.centre(j) / design.scale(j) : 0);
    double[] influence = kept.solveByFeature(j -> means[j]);
    double variance = 1 + Vectors.dot(means, 0, influence, 0, u.length);
    double cancelled = 0;
    for (int j = 0; j < u.length; j++) {
      cancelled += Math.abs(means[j] * u[j]);
    }
    return new CoefficientEstimate(
        PathPoint.INTERCEPT,
        problem.intercept(problem.toOriginalScale(u)),
        Math.sqrt(variance / design.weight()),
        problem.targetScale() * (rounding(influence, u) + ENTRY_ERROR * cancelled),
        ENTRY_ERROR * Vectors.dot(influence, influence) / variance / 2,
        problem.targetScale());
  }

  /** The value's rounding error as a share of it. A true 0 has no digits to lose. */
  double valueRounding() {
    return Math.abs(value) <= 10 * rounding && rounding <= NEGLIGIBLE * unit
        ? 0
        : rounding / Math.abs(value);
  }

  /** Errors δ in the equations move u by G⁻¹(δc − δG u); they are taken as independent. */
  private static double rounding(double[] influence, double[] u) {
    return ENTRY_ERROR * Math.sqrt(Vectors.dot(influence, influence) * (1 + Vectors.dot(u, u)));
  }
}
