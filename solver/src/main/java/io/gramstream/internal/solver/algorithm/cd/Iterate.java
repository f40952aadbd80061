package io.gramstream.internal.solver.algorithm.cd;

import io.gramstream.internal.solver.problem.Problem;
import io.gramstream.internal.solver.problem.RoundingError;
import io.gramstream.internal.solver.problem.Solution;
import io.gramstream.path.FitOptions;
import java.util.Arrays;

/** The point that the stages of the solver improve in turn, and its optimality conditions. */
final class Iterate {
  /** The solver aims this far inside the tolerance, so that warm and cold starts end together. */
  private static final double MARGIN = 1e-3;

  final Problem problem;
  final int size;
  final double[] coefficients;
  final double[] correlations;
  final double[] lower;
  final double[] upper;

  /** The penalty's weights at the present lambda. */
  final double[] l1;

  final double[] l2;

  private final double[] aims;
  private final int maxIterations;
  private double lambda;
  private double l1Norm;
  private int iterations;

  /** Starts at the given coefficients, and takes over their array. */
  Iterate(Problem problem, FitOptions options, double[] coefficients) {
    this.problem = problem;
    this.coefficients = coefficients;
    maxIterations = options.maxIterations();
    size = problem.size();
    lower = new double[size];
    upper = new double[size];
    correlations = new double[size];
    l1 = new double[size];
    l2 = new double[size];
    aims = new double[size];
    double tolerance = options.tolerance();
    for (int j = 0; j < size; j++) {
      lower[j] = problem.lower(j);
      upper[j] = problem.upper(j);
      aims[j] = MARGIN * tolerance * Math.min(1, problem.penaltyScale(j));
    }
    refresh();
  }

  /** Starts work on another lambda, from the same coefficients. */
  void moveTo(double newLambda) {
    lambda = newLambda;
    iterations = 0;
    for (int j = 0; j < size; j++) {
      l1[j] = problem.l1(j, lambda);
      l2[j] = problem.l2(j, lambda);
    }
  }

  double lambda() {
    return lambda;
  }

  int iterations() {
    return iterations;
  }

  /** Counts one iteration, or returns false when this lambda has had all of its own. */
  boolean spendIteration() {
    if (exhausted()) {
      return false;
    }
    iterations++;
    return true;
  }

  boolean exhausted() {
    return iterations >= maxIterations;
  }

  /** Recomputes the correlations from the coefficients, which discards accumulated rounding. */
  void refresh() {
    problem.correlations(coefficients, correlations);
    l1Norm = RoundingError.l1Norm(coefficients);
  }

  /** How steeply the objective falls as a coefficient rises, on the given side of 0. */
  double pull(int j, double sign) {
    return correlations[j] - l2[j] * coefficients[j] - sign * l1[j];
  }

  /** The side of 0 that a coefficient is on as it moves one way. */
  double side(int j, double direction) {
    return coefficients[j] == 0 ? direction : Math.signum(coefficients[j]);
  }

  /** How steeply the objective falls as a coefficient moves one way; −∞ if a bound forbids that. */
  double gain(int j, double direction, double correlation) {
    double now = coefficients[j];
    return (direction > 0 ? now < upper[j] : now > lower[j])
        ? direction * (correlation - l2[j] * now - side(j, direction) * l1[j])
        : Double.NEGATIVE_INFINITY;
  }

  /** How far a feature with that correlation is from its optimality condition. */
  double violation(int j, double correlation) {
    return Math.max(0, Math.max(gain(j, 1, correlation), gain(j, -1, correlation)));
  }

  boolean isOptimal() {
    for (int j = 0; j < size; j++) {
      if (violation(j, correlations[j]) > slack(j)) {
        return false;
      }
    }
    return true;
  }

  double clamp(int j, double value) {
    return value < lower[j] ? lower[j] : value > upper[j] ? upper[j] : value;
  }

  /** Whether a coefficient is neither 0 nor at a bound, which is to say not at rest. */
  boolean isFree(int j) {
    return coefficients[j] != 0 && coefficients[j] > lower[j] && coefficients[j] < upper[j];
  }

  /** Puts a coefficient at rest if rounding alone keeps it away; returns whether it rests. */
  boolean settle(int j) {
    double now = coefficients[j];
    double reach = slack(j) / 4 / (1 + l2[j]);
    if (Math.abs(now) <= reach) {
      coefficients[j] = clamp(j, 0);
    } else if (now - lower[j] <= reach) {
      coefficients[j] = lower[j];
    } else if (upper[j] - now <= reach) {
      coefficients[j] = upper[j];
    }
    return !isFree(j);
  }

  /** Puts every coefficient as near to 0 as its bounds allow. */
  void rest() {
    Arrays.setAll(coefficients, j -> clamp(j, 0));
    refresh();
  }

  /** The violation that is not worth mending. */
  double slack(int j) {
    return Math.max(aims[j], RoundingError.noise(l1Norm));
  }

  double tie() {
    return RoundingError.tie(l1Norm);
  }

  double kkt() {
    double worst = 0;
    for (int j = 0; j < size; j++) {
      worst = Math.max(worst, violation(j, correlations[j]) / problem.penaltyScale(j));
    }
    return worst;
  }

  Solution solution() {
    double unexplained = problem.unexplained(coefficients, correlations);
    return new Solution(lambda, coefficients.clone(), unexplained, kkt(), iterations, null);
  }

  double objective() {
    double sum = problem.unexplained(coefficients, correlations) / 2;
    for (int j = 0; j < size; j++) {
      double magnitude = Math.abs(coefficients[j]);
      if (magnitude != 0) {
        sum += magnitude * (l1[j] + l2[j] * magnitude / 2);
      }
    }
    return sum;
  }
}
