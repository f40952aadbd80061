package io.gramstream.internal.solver.algorithm.group;

import io.gramstream.internal.solver.penalty.ElasticNet;
import io.gramstream.internal.solver.penalty.GroupPenalty;
import io.gramstream.internal.solver.problem.LeastSquaresProblem;
import io.gramstream.internal.solver.problem.RoundingError;
import io.gramstream.internal.solver.problem.StandardizedDesign;
import io.gramstream.path.FitOptions;
import io.gramstream.path.MultiTarget;
import io.gramstream.path.PenaltyType;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;

/**
 * One target's problem, or several joint ones, under a {@link GroupPenalty}: minimise
 *
 * <pre>Σ_t ( ½ v_tᵀGv_t − c_tᵀv_t ) + penalty(v)</pre>
 *
 * <p>A norm across targets needs them in their own units, as do the knots of MCP and SCAD. So v and
 * c are each {@link LeastSquaresProblem}'s times its target's scale.
 */
public final class GroupProblem {
  private final List<LeastSquaresProblem> problems;
  private final LeastSquaresProblem first;

  /** What each target is divided by for the fit. */
  private final double[] units;

  public GroupProblem(List<LeastSquaresProblem> problems, FitOptions options) {
    this.problems = problems;
    first = problems.get(0);
    units =
        problems.stream()
            .mapToDouble(problem -> options.standardizeResponse() ? problem.targetDeviation() : 1)
            .toArray();
  }

  /** Whether the options ask for more than the elastic net of each target. */
  public static boolean isAskedFor(FitOptions options) {
    return options.penalty() != PenaltyType.ELASTIC_NET
        || options.multiTarget() == MultiTarget.JOINT;
  }

  StandardizedDesign design() {
    return first.design();
  }

  int size() {
    return first.size();
  }

  int targets() {
    return problems.size();
  }

  double scale(int target) {
    return problems.get(target).targetScale() / units[target];
  }

  ElasticNet newPenalty() {
    return first.newPenaltyInTargetUnits();
  }

  /** The rounding error of a target's correlations, in units of its scale. */
  double noise(int target, double[] coefficients) {
    return RoundingError.noise(RoundingError.l1Norm(coefficients) / scale(target));
  }

  boolean isUnpenalised(int feature) {
    return first.penaltyFactor(feature) == 0;
  }

  /** The least lambda at which every penalised group is 0. */
  public double lambdaMax() {
    return first
        .grouping()
        .lambdaMax(
            j ->
                IntStream.range(0, targets())
                    .mapToDouble(t -> problems.get(t).entryLambda(j) / units[t])
                    .reduce(0, Math::hypot));
  }

  /** The fit of the unpenalised features, by target and then feature. */
  double[][] nullModel() {
    return IntStream.range(0, targets())
        .mapToObj(t -> unstandardised(t, problems.get(t).nullModel()))
        .toArray(double[][]::new);
  }

  /** One target's coefficients, from their values in the data's units. */
  double[] fromOriginalScale(int target, IntToDoubleFunction original) {
    return IntStream.range(0, size())
        .mapToDouble(j -> original.applyAsDouble(j) * design().scale(j) / units[target])
        .toArray();
  }

  void correlations(int target, double[] coefficients, double[] into) {
    problems.get(target).correlations(standardised(target, coefficients), into);
    Arrays.setAll(into, j -> into[j] * scale(target));
  }

  /** A target's residual sum of squares as a share of its null model's. */
  double relativeRss(int target, double[] coefficients, double[] correlations) {
    return problems
        .get(target)
        .relativeRss(standardised(target, coefficients), standardised(target, correlations));
  }

  /** Coefficients or correlations in the units of one target's {@link LeastSquaresProblem}. */
  double[] standardised(int target, double[] values) {
    return Arrays.stream(values).map(value -> value / scale(target)).toArray();
  }

  private double[] unstandardised(int target, double[] values) {
    return Arrays.stream(values).map(value -> value * scale(target)).toArray();
  }
}
