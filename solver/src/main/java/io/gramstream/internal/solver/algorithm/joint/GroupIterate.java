package io.gramstream.internal.solver.algorithm.joint;

import io.gramstream.internal.solver.problem.RoundingError;
import java.util.Arrays;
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

  /** The penalty's weights at the present lambda. */
  final double[] l1;

  final double[] l2;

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
    aliases = new AliasedGroups(problem);
    coefficients = problem.nullModel();
    correlations = new double[targets][size];
    l1 = new double[size];
    l2 = new double[size];
    noise = new double[targets];
  }

  /** Starts work on another lambda, from the same coefficients. */
  void moveTo(double newLambda) {
    lambda = newLambda;
    Arrays.setAll(l1, j -> problem.l1(j, lambda));
    Arrays.setAll(l2, j -> problem.l2(j, lambda));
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
      noise[t] = RoundingError.noise(RoundingError.l1Norm(coefficients[t]) / problem.scale(t));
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
    return IntStream.range(0, size).filter(j -> length(coefficients, j) > 0).toArray();
  }

  /** How steeply the objective falls as a coefficient rises, or as a group at 0 best leaves it. */
  double pull(int t, int j) {
    double length = length(coefficients, j);
    if (length > 0) {
      return correlations[t][j]
          - l2[j] * coefficients[t][j]
          - l1[j] * (coefficients[t][j] / length);
    }
    double strength = length(correlations, j);
    return strength > l1[j] ? correlations[t][j] * (1 - l1[j] / strength) : 0;
  }

  /** The pull that is not worth following. */
  double slack(int t, int j) {
    double aim = MARGIN * tolerance * Math.min(1, problem.penaltyScale(j));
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
      worst = Math.max(worst, Math.abs(pull(t, j)) / problem.penaltyScale(j));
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
      double length = length(coefficients, j);
      sum += length * (l1[j] + l2[j] * length / 2);
    }
    return sum / squares;
  }

  /** The Euclidean norm of one feature's entries across the targets. */
  static double length(double[][] byTarget, int j) {
    double squares = 0;
    for (double[] values : byTarget) {
      squares += values[j] * values[j];
    }
    return Math.sqrt(squares);
  }
}
