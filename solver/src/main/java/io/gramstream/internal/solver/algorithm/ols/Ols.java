package io.gramstream.internal.solver.algorithm.ols;

import io.gramstream.internal.solver.kernel.Vectors;
import io.gramstream.internal.solver.linalg.ActiveSet;
import io.gramstream.internal.solver.penalty.Penalty;
import io.gramstream.internal.solver.problem.LeastSquaresProblem;
import io.gramstream.internal.solver.problem.PathSink;
import io.gramstream.internal.solver.problem.Solution;
import io.gramstream.internal.solver.problem.StandardizedDesign;
import io.gramstream.internal.solver.result.Conditioning;
import io.gramstream.internal.solver.result.PathBuilder;
import io.gramstream.internal.solver.result.PointBuilder;
import io.gramstream.internal.solver.text.Spelling;
import io.gramstream.path.PathPoint;
import io.gramstream.path.RegressionPath;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.ToDoubleFunction;

/**
 * Ordinary least squares. Weights are precisions, as in R's {@code lm}: a row's variance is σ² over
 * its weight, and the degrees of freedom count rows.
 */
public final class Ols {
  /** The significant digits of a printed table. */
  private static final int PRINTED_DIGITS = 6;

  /** Each gains the digits that the condition number leaves: four or more, short of aliasing. */
  private static final int REFINEMENTS = 3;

  private final LeastSquaresProblem problem;
  private final StandardizedDesign design;

  /** The features that are no combination of earlier ones. The others have coefficient 0. */
  private final ActiveSet kept;

  private final double[] coefficients;
  private final double[] correlations;
  private final List<CoefficientEstimate> estimates = new ArrayList<>();
  private final long residualDf;

  /** The residual sum of squares as a share of the null model's, and the rounding error in that. */
  private final double relativeRss;

  private final double rssRounding;

  /** Fits the problem, without its penalty. */
  public Ols(LeastSquaresProblem problem) {
    this.problem = problem;
    design = problem.design();
    kept = ActiveSet.independent(design, j -> true);
    coefficients = solveNormalEquations();
    correlations = new double[problem.size()];
    problem.correlations(coefficients, correlations);
    if (design.hasIntercept()) {
      estimates.add(CoefficientEstimate.ofIntercept(problem, kept, coefficients));
    }
    for (int j : kept.members()) {
      estimates.add(CoefficientEstimate.ofFeature(problem, kept, coefficients, j));
    }
    residualDf = design.rows() - estimates.size();
    rssRounding = CoefficientEstimate.ENTRY_ERROR * (1 + Vectors.dot(coefficients, coefficients));
    double share = problem.relativeRss(coefficients, correlations);
    relativeRss = share > 8 * rssRounding && !problem.hasConstantTarget() ? share : 0;
  }

  /** Gives the one point, and the warnings that go with it. */
  public void report(PathSink sink) {
    Penalty none = problem.newPenalty();
    double kkt = none.kkt(coefficients, correlations);
    double relativeKkt = none.largestViolation(coefficients, correlations);
    sink.add(new Solution(0, coefficients, relativeRss, kkt, relativeKkt, 1, null));
    AliasedWarning.warning(design, kept).ifPresent(sink::warn);
    if (residualDf <= 0) {
      sink.warn("std_errors, t and p values are undefined: no degrees of freedom are left over");
    } else if (relativeRss == 0) {
      sink.warn("std_errors, t and p values are undefined: the fit is exact, to rounding");
    }
    warnOfRounding(sink, "the coefficient of ", CoefficientEstimate::valueRounding);
    if (hasNoise()) {
      warnOfRounding(
          sink,
          "the standard error of ",
          estimate -> estimate.errorRounding() + rssRounding / relativeRss / 2);
    }
  }

  /** The path that was made of {@link #report}, with standard errors, t and p values. */
  public RegressionPath withInference(RegressionPath path) {
    PathPoint point = path.selectedPoint();
    if (!hasNoise() || point.deviance().isEmpty()) {
      return path;
    }
    double variance = point.deviance().getAsDouble() / (double) residualDf;
    double sigma = Math.sqrt(variance);
    ToDoubleFunction<CoefficientEstimate> error = estimate -> sigma * estimate.unitError();
    ToDoubleFunction<CoefficientEstimate> t =
        estimate -> estimate.value() / error.applyAsDouble(estimate);
    PathPoint tested =
        withFullDf(point)
            .stdErrors(byName(error))
            .tValues(byName(t))
            .pValues(byName(e -> StudentT.twoSidedTail(t.applyAsDouble(e), (double) residualDf)))
            .build();
    return PathBuilder.from(path).points(List.of(tested)).noiseVariance(variance).build();
  }

  /** An estimate that comes out as exactly 0 has still used a degree of freedom. */
  private PointBuilder withFullDf(PathPoint point) {
    int uncounted = estimates.size() - point.df();
    return PointBuilder.from(point)
        .df(estimates.size())
        .aic(point.aic().orElse(Double.NaN) + 2.0 * uncounted)
        .bic(point.bic().orElse(Double.NaN) + Math.log((double) design.rows()) * uncounted)
        .cp(point.cp().orElse(Double.NaN) + uncounted);
  }

  /**
   * Solves the normal equations Gu = c, by iterative refinement until only the rounding of the
   * equations themselves is left in u.
   */
  private double[] solveNormalEquations() {
    double[] u = kept.solveByFeature(problem::targetProduct);
    for (int round = 0; round < REFINEMENTS; round++) {
      double[] correction = kept.solveByFeature(j -> residual(j, u));
      Arrays.setAll(u, j -> u[j] + correction[j]);
    }
    return u;
  }

  /** An entry of c − Gu, as if in twice the precision (Ogita, Rump and Oishi, 2005). */
  private double residual(int feature, double[] u) {
    double[] products = problem.design().gramRow(feature);
    double sum = problem.targetProduct(feature);
    double lost = 0;
    for (int j = 0; j < u.length; j++) {
      double term = -products[j] * u[j];
      double next = sum + term;
      double taken = next - sum;
      lost += Math.fma(-products[j], u[j], -term);
      lost += (sum - (next - taken)) + (term - taken);
      sum = next;
    }
    return sum + lost;
  }

  private boolean hasNoise() {
    return residualDf > 0 && relativeRss > 0;
  }

  private Map<String, Double> byName(ToDoubleFunction<CoefficientEstimate> statistic) {
    Map<String, Double> statistics = new LinkedHashMap<>();
    estimates.forEach(
        estimate -> statistics.put(estimate.name(), statistic.applyAsDouble(estimate)));
    return statistics;
  }

  /** Names the estimate with the largest relative error, if that reaches the printed digits. */
  private void warnOfRounding(
      PathSink sink, String statistic, ToDoubleFunction<CoefficientEstimate> error) {
    if (estimates.isEmpty()) {
      return;
    }
    CoefficientEstimate worst = Collections.max(estimates, Comparator.comparingDouble(error));
    double digits = -Math.log10(error.applyAsDouble(worst));
    if (digits < PRINTED_DIGITS) {
      int whole = (int) Math.max(0, digits);
      sink.warn(
          "the Gram matrix is too ill-conditioned for %s digits: about %s %s in %s%s, the worst case; %s"
              .formatted(
                  PRINTED_DIGITS,
                  whole,
                  whole == 1 ? "holds" : "hold",
                  statistic,
                  Spelling.quote(worst.name()),
                  Conditioning.REMEDY));
    }
  }
}
