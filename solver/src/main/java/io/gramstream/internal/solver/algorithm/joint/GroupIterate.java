package io.gramstream.internal.solver.algorithm.joint;

import io.gramstream.internal.solver.penalty.ElasticNet;
import io.gramstream.internal.solver.penalty.GroupPenalty;
import java.util.stream.IntStream;

/**
 * The current coefficients and correlations of a joint fit. A <em>group</em> is one feature's
 * coefficients for all the targets.
 */
final class GroupIterate {
  /** The solver aims this far inside the tolerance, so that warm and cold starts end together. */
  private static final double MARGIN = 1e-3;

  final JointProblem problem;
  final int size;
  final int targets;

  /** By target, then feature. */
  final double[][] coefficients;

  final double[][] correlations;

  final GroupPenalty penalty;

  /** The penalty on each group's norm, whose weights Newton's method reads. */
  final ElasticNet elasticNet;

  private final double tolerance;
  private final int maxIterations;
  private final AliasedGroups aliases;

  /** The rounding error of each target's correlations, in units of its scale. */
  private final double[] noise;

  private double lambda;
  int iterations;

  /** Starts at the null model. */
  GroupIterate(JointProblem problem, double tolerance, int maxIterations) {
    this.problem = problem;
    this.tolerance = tolerance;
    this.maxIterations = maxIterations;
    size = problem.size();
    targets = problem.targets();
    elasticNet = problem.newPenalty();
    penalty = new GroupPenalty(elasticNet);
    aliases = new AliasedGroups(problem, elasticNet);
    coefficients = problem.nullModel();
    correlations = new double[targets][size];
    noise = new double[targets];
  }

  /** Starts another lambda, from the same coefficients. */
  void setLambda(double newLambda) {
    lambda = newLambda;
    elasticNet.setLambda(lambda);
    setCoefficients(coefficients);
  }

  /** Copies coefficients, with 0 for the aliased features. */
  void setCoefficients(double[][] start) {
    for (int t = 0; t < targets; t++) {
      for (int j = 0; j < size; j++) {
        coefficients[t][j] = start[t][j] == 0 || isAliased(j) ? 0 : start[t][j];
      }
    }
    refresh();
  }

  /** Recomputes the correlations from the coefficients, which discards accumulated rounding. */
  void refresh() {
    for (int t = 0; t < targets; t++) {
      problem.correlations(t, coefficients[t], correlations[t]);
      noise[t] = problem.noise(t, coefficients[t]);
    }
  }

  /** Counts one iteration, or returns false if this lambda has reached max_iterations. */
  boolean tryIteration() {
    if (iterations >= maxIterations) {
      return false;
    }
    iterations++;
    return true;
  }

  boolean isAliased(int j) {
    return aliases.contains(j, lambda);
  }

  /** The features whose group is not 0. */
  int[] support() {
    return IntStream.range(0, size).filter(j -> GroupPenalty.norm(coefficients, j) > 0).toArray();
  }

  double negativeGradient(int t, int j) {
    return penalty.negativeGradient(t, j, coefficients, correlations);
  }

  /** The gradient that is tolerated in a coefficient. */
  double tolerance(int t, int j) {
    double target = MARGIN * tolerance * Math.min(1, elasticNet.scale(j));
    return problem.scale(t) * Math.max(target, noise[t]);
  }

  double noise(int t) {
    return problem.scale(t) * noise[t];
  }

  boolean isOptimal() {
    for (int t = 0; t < targets; t++) {
      for (int j = 0; j < size; j++) {
        if (Math.abs(negativeGradient(t, j)) > tolerance(t, j) && !isAliased(j)) {
          return false;
        }
      }
    }
    return true;
  }

  double kkt(int t) {
    double worst = 0;
    for (int j = 0; j < size; j++) {
      worst = Math.max(worst, Math.abs(negativeGradient(t, j)) / elasticNet.scale(j));
    }
    return worst / problem.scale(t);
  }

  /** The same for features of unit length. */
  double relativeKkt(int t) {
    double worst = 0;
    for (int j = 0; j < size; j++) {
      worst = Math.max(worst, Math.abs(negativeGradient(t, j)));
    }
    return worst / problem.scale(t);
  }

  /** The objective, as a share of the sum of the targets' squared scales. */
  double objective() {
    double sum = 0;
    double squares = 0;
    for (int t = 0; t < targets; t++) {
      double square = problem.scale(t) * problem.scale(t);
      sum += square * problem.relativeRss(t, coefficients[t], correlations[t]) / 2;
      squares += square;
    }
    for (int j : support()) {
      sum += penalty.value(j, coefficients);
    }
    return sum / squares;
  }
}
