package io.gramstream.internal.solver.algorithm.group;

import io.gramstream.internal.solver.penalty.ElasticNet;
import io.gramstream.internal.solver.penalty.GroupPenalty;
import io.gramstream.internal.solver.problem.Solution;
import io.gramstream.path.FitOptions;
import java.util.Arrays;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;

/** The current coefficients and correlations of a {@link GroupProblem}. */
final class GroupIterate {
  /** The solver aims this far inside the tolerance, so that warm and cold starts end together. */
  private static final double MARGIN = 1e-3;

  final GroupProblem problem;
  final int size;
  final int targets;
  final GroupPenalty penalty;

  // By target, then feature.
  final double[][] coefficients;
  final double[][] correlations;
  final double[][] negativeGradients;

  private final ElasticNet net;
  private final double tolerance;
  private final int maxIterations;
  private final AliasedGroups aliases;

  /** The rounding error of each target's correlations, in units of its scale. */
  private final double[] noise;

  private double lambda;
  int iterations;

  /** It is of no use before {@link #start}. */
  GroupIterate(GroupProblem problem, FitOptions options) {
    this.problem = problem;
    tolerance = options.tolerance();
    maxIterations = options.maxIterations();
    size = problem.size();
    targets = problem.targets();
    net = problem.newPenalty();
    penalty = new GroupPenalty(net);
    aliases = new AliasedGroups(problem, penalty);
    coefficients = new double[targets][size];
    correlations = new double[targets][size];
    negativeGradients = new double[targets][size];
    noise = new double[targets];
  }

  /** Starts another lambda from some coefficients. */
  void start(double newLambda, double[][] from) {
    lambda = newLambda;
    net.setLambda(lambda);
    setCoefficients(from);
  }

  /** Copies coefficients, with 0 for the aliased features. */
  void setCoefficients(double[][] values) {
    for (int t = 0; t < targets; t++) {
      for (int j = 0; j < size; j++) {
        coefficients[t][j] = values[t][j] == 0 || isAliased(j) ? 0 : values[t][j];
      }
    }
    refresh();
  }

  double[][] copy() {
    return Arrays.stream(coefficients).map(double[]::clone).toArray(double[][]::new);
  }

  /** Recomputes all else from the coefficients, which discards accumulated rounding. */
  void refresh() {
    for (int t = 0; t < targets; t++) {
      problem.correlations(t, coefficients[t], correlations[t]);
      noise[t] = problem.noise(t, coefficients[t]);
    }
    for (int g = 0; g < penalty.groups(); g++) {
      penalty.negativeGradient(g, coefficients, correlations, negativeGradients);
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

  /** The gradient that is tolerated in a coefficient. */
  double tolerance(int t, int j) {
    double target = MARGIN * tolerance * Math.min(1, net.scale(j));
    return problem.scale(t) * Math.max(target, noise[t]);
  }

  double noise(int t) {
    return problem.scale(t) * noise[t];
  }

  /** Whether some of a group's gradients are more than is tolerated. */
  boolean violates(int g, double[][] gradients) {
    for (int t = 0; t < targets; t++) {
      for (int j : penalty.members(g)) {
        if (Math.abs(gradients[t][j]) > tolerance(t, j) && !isAliased(j)) {
          return true;
        }
      }
    }
    return false;
  }

  boolean isOptimal() {
    return IntStream.range(0, penalty.groups()).noneMatch(g -> violates(g, negativeGradients));
  }

  double kkt(int t) {
    return largestGradient(t, net::scale);
  }

  Solution solution(int t) {
    return new Solution(
        lambda,
        problem.standardised(t, coefficients[t]),
        problem.relativeRss(t, coefficients[t], correlations[t]),
        kkt(t),
        largestGradient(t, j -> 1),
        iterations,
        null);
  }

  private double largestGradient(int t, IntToDoubleFunction unit) {
    double worst = 0;
    for (int j = 0; j < size; j++) {
      worst = Math.max(worst, Math.abs(negativeGradients[t][j]) / unit.applyAsDouble(j));
    }
    return worst / problem.scale(t);
  }

  /** The objective, as a share of the sum of the targets' squared scales. */
  double objective() {
    double sum = penalty.value(coefficients);
    double squares = 0;
    for (int t = 0; t < targets; t++) {
      double square = problem.scale(t) * problem.scale(t);
      sum += square * problem.relativeRss(t, coefficients[t], correlations[t]) / 2;
      squares += square;
    }
    return sum / squares;
  }
}
