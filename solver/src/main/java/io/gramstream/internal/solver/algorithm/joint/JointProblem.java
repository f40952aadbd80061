package io.gramstream.internal.solver.algorithm.joint;

import io.gramstream.internal.solver.linalg.ActiveSet;
import io.gramstream.internal.solver.problem.Problem;
import io.gramstream.internal.solver.problem.RoundingError;
import io.gramstream.internal.solver.problem.StandardizedDesign;
import io.gramstream.path.FitOptions;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;

/**
 * Several targets' problems under the group penalty: minimise
 *
 * <pre>Σ_t ( ½ v_tᵀGv_t − c_tᵀv_t ) + Σ_j ( l1(j, λ) ‖v_j‖ + ½ l2(j, λ) ‖v_j‖² )</pre>
 *
 * <p>where v_j holds feature j's coefficients for every target. A norm across targets needs them in
 * their own units, so v and c are each {@link Problem}'s times its target's scale.
 */
final class JointProblem {
  /** Ridge regression has no lambda that zeroes everything, so its grid starts as this alpha's. */
  private static final double MIN_GRID_ALPHA = 1e-3;

  /** A correlation within so many times its rounding error starts no path. */
  private static final double UNCORRELATED = 10;

  private final List<Problem> problems;
  private final Problem first;
  private final double alpha;

  JointProblem(List<Problem> problems, FitOptions options) {
    this.problems = problems;
    first = problems.get(0);
    alpha = options.alpha();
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

  double l1(int feature, double lambda) {
    return first.l1(feature, lambda) * first.targetScale();
  }

  double l2(int feature, double lambda) {
    return first.l2(feature, lambda);
  }

  double penaltyScale(int feature) {
    return first.penaltyScale(feature);
  }

  boolean isUnpenalised(int feature) {
    return first.penaltyFactor(feature) == 0;
  }

  /** The least lambda at which every penalised group is 0. */
  double lambdaMax() {
    double[][] coefficients = nullModel();
    double[][] correlations = new double[targets()][size()];
    for (int t = 0; t < targets(); t++) {
      correlations(t, coefficients[t], correlations[t]);
      double noise =
          scale(t) * RoundingError.noise(RoundingError.l1Norm(coefficients[t]) / scale(t));
      for (int j = 0; j < size(); j++) {
        if (Math.abs(correlations[t][j]) <= UNCORRELATED * noise) {
          correlations[t][j] = 0;
        }
      }
    }
    double largest = 0;
    for (int j = 0; j < size(); j++) {
      if (!isUnpenalised(j)) {
        double weight = penaltyScale(j) * first.penaltyFactor(j);
        largest = Math.max(largest, GroupIterate.length(correlations, j) / weight);
      }
    }
    return largest / Math.max(alpha, MIN_GRID_ALPHA);
  }

  /** The least-squares fit of the unpenalised features, by target and then feature. */
  double[][] nullModel() {
    ActiveSet free = independentAmong(this::isUnpenalised);
    double[][] coefficients = new double[targets()][size()];
    double[] packed = new double[free.size()];
    for (int t = 0; t < targets(); t++) {
      Problem problem = problems.get(t);
      Arrays.setAll(packed, k -> problem.targetProduct(free.member(k)));
      free.solve(packed);
      for (int k = 0; k < packed.length; k++) {
        coefficients[t][free.member(k)] = packed[k] * scale(t);
      }
    }
    return coefficients;
  }

  /** Those of some features that are no combination of the earlier ones among them. */
  ActiveSet independentAmong(IntPredicate features) {
    ActiveSet independent = new ActiveSet(design());
    IntStream.range(0, size()).filter(features).forEach(j -> independent.add(j, 0));
    return independent;
  }

  void correlations(int target, double[] coefficients, double[] into) {
    problems.get(target).correlations(inOwnUnits(target, coefficients), into);
    Arrays.setAll(into, j -> into[j] * scale(target));
  }

  /** A target's residual sum of squares as a share of its null model's. */
  double unexplained(int target, double[] coefficients, double[] correlations) {
    return problems
        .get(target)
        .unexplained(inOwnUnits(target, coefficients), inOwnUnits(target, correlations));
  }

  /** Coefficients or correlations in the units of one target's {@link Problem}. */
  double[] inOwnUnits(int target, double[] values) {
    return Arrays.stream(values).map(value -> value / scale(target)).toArray();
  }
}
