package io.gramstream.internal.solver.algorithm.joint;

import io.gramstream.internal.solver.linalg.ActiveSet;
import io.gramstream.internal.solver.penalty.ElasticNet;
import io.gramstream.internal.solver.penalty.GroupPenalty;
import io.gramstream.internal.solver.problem.LeastSquaresProblem;
import io.gramstream.internal.solver.problem.RoundingError;
import io.gramstream.internal.solver.problem.StandardizedDesign;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Several targets' problems under the group penalty: minimise
 *
 * <pre>Σ_t ( ½ v_tᵀGv_t − c_tᵀv_t ) + Σ_j ( l1_j ‖v_j‖ + ½ l2_j ‖v_j‖² )</pre>
 *
 * <p>where v_j holds feature j's coefficients for every target. A norm across targets needs them in
 * their own units, so v and c are each {@link LeastSquaresProblem}'s times its target's scale.
 */
public final class JointProblem {
  /** A correlation within this many times its rounding error starts no path. */
  private static final double NOISE_MULTIPLE = 10;

  private final List<LeastSquaresProblem> problems;
  private final LeastSquaresProblem first;

  public JointProblem(List<LeastSquaresProblem> problems) {
    this.problems = problems;
    first = problems.get(0);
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
    return problems.get(target).targetScale();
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
    double[][] coefficients = nullModel();
    double[][] correlations = new double[targets()][size()];
    for (int t = 0; t < targets(); t++) {
      correlations(t, coefficients[t], correlations[t]);
      double noise = scale(t) * noise(t, coefficients[t]);
      for (int j = 0; j < size(); j++) {
        if (Math.abs(correlations[t][j]) <= NOISE_MULTIPLE * noise) {
          correlations[t][j] = 0;
        }
      }
    }
    GroupPenalty penalty = new GroupPenalty(newPenalty());
    return IntStream.range(0, size())
        .mapToDouble(j -> penalty.lambdaMax(j, correlations))
        .max()
        .orElse(0);
  }

  /** The least-squares fit of the unpenalised features, by target and then feature. */
  double[][] nullModel() {
    ActiveSet free = ActiveSet.independent(design(), this::isUnpenalised);
    double[][] coefficients = new double[targets()][];
    for (int t = 0; t < targets(); t++) {
      double scale = scale(t);
      double[] fit = free.solveByFeature(problems.get(t)::targetProduct);
      coefficients[t] = Arrays.stream(fit).map(u -> u * scale).toArray();
    }
    return coefficients;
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
}
