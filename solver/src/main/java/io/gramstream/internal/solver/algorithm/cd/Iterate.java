package io.gramstream.internal.solver.algorithm.cd;

import io.gramstream.internal.solver.penalty.ElasticNet;
import io.gramstream.internal.solver.problem.LeastSquaresProblem;
import io.gramstream.internal.solver.problem.RoundingError;
import io.gramstream.internal.solver.problem.Solution;
import io.gramstream.path.FitOptions;
import java.util.Arrays;

/** The current coefficients and correlations, which the solver's stages improve in turn. */
final class Iterate {
  /** The solver aims this far inside the tolerance, so that warm and cold starts end together. */
  private static final double MARGIN = 1e-3;

  final LeastSquaresProblem problem;
  final int size;
  final double[] coefficients;
  final double[] correlations;
  final ElasticNet penalty;

  private final double[] tolerances;
  private final int maxIterations;
  private double lambda;
  private double l1Norm;
  int iterations;

  /** Starts at the given coefficients, and takes over their array. */
  Iterate(
      LeastSquaresProblem problem, ElasticNet penalty, FitOptions options, double[] coefficients) {
    this.problem = problem;
    this.penalty = penalty;
    this.coefficients = coefficients;
    maxIterations = options.maxIterations();
    size = problem.size();
    correlations = new double[size];
    tolerances = new double[size];
    double tolerance = options.tolerance();
    Arrays.setAll(tolerances, j -> MARGIN * tolerance * Math.min(1, penalty.scale(j)));
    refresh();
  }

  /** Starts another lambda, from the same coefficients. */
  void setLambda(double newLambda) {
    lambda = newLambda;
    iterations = 0;
    penalty.setLambda(lambda);
  }

  double lambda() {
    return lambda;
  }

  /** Counts one iteration, or returns false if this lambda has reached max_iterations. */
  boolean tryIteration() {
    if (isOutOfIterations()) {
      return false;
    }
    iterations++;
    return true;
  }

  boolean isOutOfIterations() {
    return iterations >= maxIterations;
  }

  void setCoefficients(double[] values) {
    System.arraycopy(values, 0, coefficients, 0, size);
    refresh();
  }

  /** Recomputes the correlations from the coefficients, which discards accumulated rounding. */
  void refresh() {
    problem.correlations(coefficients, correlations);
    l1Norm = RoundingError.l1Norm(coefficients);
  }

  double negativeGradient(int j, double sign) {
    return penalty.negativeGradient(j, coefficients[j], sign, correlations[j]);
  }

  /** The side of 0 that a coefficient is on as it moves one way. */
  double side(int j, double direction) {
    return coefficients[j] == 0 ? direction : Math.signum(coefficients[j]);
  }

  double descentRate(int j, double direction, double correlation) {
    return penalty.descentRate(j, coefficients[j], direction, correlation);
  }

  double violation(int j, double correlation) {
    return penalty.violation(j, coefficients[j], correlation);
  }

  boolean isOptimal() {
    for (int j = 0; j < size; j++) {
      if (violation(j, correlations[j]) > tolerance(j)) {
        return false;
      }
    }
    return true;
  }

  /** Whether a coefficient is neither 0 nor at a bound. */
  boolean isFree(int j) {
    return coefficients[j] != 0
        && coefficients[j] > penalty.lower(j)
        && coefficients[j] < penalty.upper(j);
  }

  /** Snaps a coefficient to 0 or a bound if within rounding of it; returns whether it is there. */
  boolean snapToBreakpoint(int j) {
    double now = coefficients[j];
    double reach = tolerance(j) / 4 / (1 + penalty.l2(j));
    if (Math.abs(now) <= reach) {
      coefficients[j] = penalty.clamp(j, 0);
    } else if (now - penalty.lower(j) <= reach) {
      coefficients[j] = penalty.lower(j);
    } else if (penalty.upper(j) - now <= reach) {
      coefficients[j] = penalty.upper(j);
    }
    return !isFree(j);
  }

  /** The KKT violation that is tolerated in a feature. */
  double tolerance(int j) {
    return Math.max(tolerances[j], RoundingError.noise(l1Norm));
  }

  double tieTolerance() {
    return RoundingError.tieTolerance(l1Norm);
  }

  double kkt() {
    return penalty.kkt(coefficients, correlations);
  }

  Solution solution() {
    double relativeRss = problem.relativeRss(coefficients, correlations);
    double relativeKkt = penalty.largestViolation(coefficients, correlations);
    return new Solution(
        lambda, coefficients.clone(), relativeRss, kkt(), relativeKkt, iterations, null);
  }

  double objective() {
    double sum = problem.relativeRss(coefficients, correlations) / 2;
    for (int j = 0; j < size; j++) {
      sum += penalty.value(j, coefficients[j]);
    }
    return sum;
  }
}
