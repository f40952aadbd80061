package io.gramstream.internal.solver.algorithm.cd;

import io.gramstream.internal.solver.penalty.ElasticNet;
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
  final ElasticNet penalty;

  private final double[] aims;
  private final int maxIterations;
  private double lambda;
  private double l1Norm;
  private int iterations;

  /** Starts at the given coefficients, and takes over their array. */
  Iterate(Problem problem, ElasticNet penalty, FitOptions options, double[] coefficients) {
    this.problem = problem;
    this.penalty = penalty;
    this.coefficients = coefficients;
    maxIterations = options.maxIterations();
    size = problem.size();

    correlations = new double[size];

    aims = new double[size];
    double tolerance = options.tolerance();
    Arrays.setAll(aims, j -> MARGIN * tolerance * Math.min(1, penalty.scale(j)));
    refresh();
  }

  /** Starts work on another lambda, from the same coefficients. */
  void moveTo(double newLambda) {
    lambda = newLambda;
    iterations = 0;
    penalty.setLambda(lambda);
  }

  double lambda() {
    return lambda;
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
    return penalty.negativeGradient(j, coefficients[j], sign, correlations[j]);
  }

  /** The side of 0 that a coefficient is on as it moves one way. */
  double side(int j, double direction) {
    return coefficients[j] == 0 ? direction : Math.signum(coefficients[j]);
  }

  /** How steeply the objective falls as a coefficient moves one way; −∞ if a bound forbids that. */
  double gain(int j, double direction, double correlation) {
    return penalty.descentRate(j, coefficients[j], direction, correlation);
  }

  /** How far a feature with that correlation is from its optimality condition. */
  double violation(int j, double correlation) {
    return penalty.violation(j, coefficients[j], correlation);
  }

  boolean isOptimal() {
    for (int j = 0; j < size; j++) {
      if (violation(j, correlations[j]) > slack(j)) {
        return false;
      }
    }
    return true;
  }

  /** Whether a coefficient is neither 0 nor at a bound, which is to say not at rest. */
  boolean isFree(int j) {
    return coefficients[j] != 0
        && coefficients[j] > penalty.lower(j)
        && coefficients[j] < penalty.upper(j);
  }

  /** Puts a coefficient at rest if rounding alone keeps it away; returns whether it rests. */
  boolean settle(int j) {
    double now = coefficients[j];
    double reach = slack(j) / 4 / (1 + penalty.l2(j));
    if (Math.abs(now) <= reach) {
      coefficients[j] = penalty.clamp(j, 0);
    } else if (now - penalty.lower(j) <= reach) {
      coefficients[j] = penalty.lower(j);
    } else if (penalty.upper(j) - now <= reach) {
      coefficients[j] = penalty.upper(j);
    }
    return !isFree(j);
  }

  /** Puts every coefficient as near to 0 as its bounds allow. */
  void rest() {
    Arrays.setAll(coefficients, j -> penalty.clamp(j, 0));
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
    return penalty.kkt(coefficients, correlations);
  }

  Solution solution() {
    double unexplained = problem.unexplained(coefficients, correlations);
    return new Solution(lambda, coefficients.clone(), unexplained, kkt(), iterations, null);
  }

  double objective() {
    double sum = problem.unexplained(coefficients, correlations) / 2;
    for (int j = 0; j < size; j++) {
      sum += penalty.value(j, coefficients[j]);
    }
    return sum;
  }
}
