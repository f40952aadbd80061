package io.gramstream.internal.solver.algorithm.joint;

import io.gramstream.internal.solver.penalty.ElasticNet;
import io.gramstream.internal.solver.penalty.GroupPenalty;
import java.util.stream.IntStream;

/**
 * The point that the stages of the joint solver improve in turn, and its optimality conditions. A
 * <em>group</em> is one feature's coefficients for all the targets.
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
  private int iterations;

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

  /** Starts work on another lambda, from the same coefficients. */
  void moveTo(double newLambda) {
    lambda = newLambda;
    elasticNet.setLambda(lambda);
    jumpTo(coefficients);
  }

  /** Takes other coefficients, less those of features that must stay at 0. */
  void jumpTo(double[][] start) {
    for (int t = 0; t < targets; t++) {
      for (int j = 0; j < size; j++) {
        coefficients[t][j] = start[t][j] == 0 || isHeldAtZero(j) ? 0 : start[t][j];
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

  int iterations() {
    return iterations;
  }

  void resetIterations() {
    iterations = 0;
  }

  /** Counts one iteration, or returns false when this lambda has had all of its own. */
  boolean spendIteration() {
    if (iterations >= maxIterations) {
      return false;
    }
    iterations++;
    return true;
  }

  boolean isHeldAtZero(int j) {
    return aliases.contains(j, lambda);
  }

  /** The features whose group is not 0. */
  int[] support() {
    return IntStream.range(0, size).filter(j -> GroupPenalty.norm(coefficients, j) > 0).toArray();
  }

  /** How steeply the objective falls as a coefficient rises, or as a group at 0 best leaves it. */
  double pull(int t, int j) {
    return penalty.negativeGradient(t, j, coefficients, correlations);
  }

  /** The pull that is not worth following. */
  double slack(int t, int j) {
    double aim = MARGIN * tolerance * Math.min(1, elasticNet.scale(j));
    return problem.scale(t) * Math.max(aim, noise[t]);
  }

  double noise(int t) {
    return problem.scale(t) * noise[t];
  }

  boolean isOptimal() {
    for (int t = 0; t < targets; t++) {
      for (int j = 0; j < size; j++) {
        if (Math.abs(pull(t, j)) > slack(t, j) && !isHeldAtZero(j)) {
          return false;
        }
      }
    }
    return true;
  }

  double kkt(int t) {
    double worst = 0;
    for (int j = 0; j < size; j++) {
      worst = Math.max(worst, Math.abs(pull(t, j)) / elasticNet.scale(j));
    }
    return worst / problem.scale(t);
  }

  /** The objective, as a share of the sum of the targets' squared scales. */
  double objective() {
    double sum = 0;
    double squares = 0;
    for (int t = 0; t < targets; t++) {
      double square = problem.scale(t) * problem.scale(t);
      sum += square * problem.unexplained(t, coefficients[t], correlations[t]) / 2;
      squares += square;
    }
    for (int j : support()) {
      sum += penalty.value(j, coefficients);
    }
    return sum / squares;
  }
}
