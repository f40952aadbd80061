package io.gramstream.internal.solver.algorithm.cd;

import io.gramstream.internal.solver.kernel.Interruption;
import io.gramstream.internal.solver.kernel.Vectors;
import io.gramstream.internal.solver.problem.DesignMatrix;
import java.util.Arrays;

/**
 * Semismooth Newton on the dual problem, which has an unknown for each row, not each feature.
 *
 * <p>Given the shift s of the fitted values, each coefficient's best change δ(s) is a soft
 * threshold. The minimum is where s = X δ(s). That equation is the gradient of a convex, piecewise
 * quadratic function, so Newton's method with a line search solves it in a few steps, however many
 * features enter, leave or meet a bound. A coefficient with a negligible ridge term gets a proximal
 * term about its current value, weaker in each round. This is the semismooth Newton augmented
 * Lagrangian method of Li, Sun and Toh (2018), written in changes so that each round also corrects
 * the rounding of the last.
 */
final class DualNewton {
  /** The most free coefficients that are worth a factor of their own. */
  private static final int MAX_FACTOR = 1_500;

  /** A ridge weight below this is too slight to divide by. */
  private static final double MIN_CURVATURE = 1e-8;

  private static final double FIRST_PROXIMAL_WEIGHT = 1e-2;
  private static final int MAX_STEPS = 200;
  private static final int MAX_BISECTIONS = 60;

  /** A round aims to leave this share of the worst violation that it found. */
  private static final double REDUCTION = 1e-4;

  private final Iterate iterate;
  private final DesignMatrix matrix;
  private final DualSystem system;

  // By feature.
  private final double[] curvatures;
  private final double[] drops;
  private final double[] dropRates;
  private final double[] weights;

  DualNewton(Iterate iterate, DesignMatrix matrix) {
    this.iterate = iterate;
    this.matrix = matrix;
    system = new DualSystem(matrix);
    curvatures = new double[iterate.size];
    drops = new double[iterate.size];
    dropRates = new double[iterate.size];
    weights = new double[iterate.size];
  }

  /** Whether the iterate has too many free coefficients for a factor of theirs to pay. */
  boolean isCheaper() {
    int free = 0;
    for (int j = 0; j < iterate.size; j++) {
      free += iterate.isFree(j) ? 1 : 0;
    }
    // With no ridge term the factor never outgrows the rows.
    return iterate.lambda() > 0
        && (iterate.problem.hasRidge()
            ? free > Math.min(2L * matrix.rows(), MAX_FACTOR)
            : Math.min(free, matrix.rows()) > MAX_FACTOR);
  }

  /** One round: minimises with this round's proximal term, then recomputes the correlations. */
  void minimise(int round) {
    double proximalWeight = Math.max(MIN_CURVATURE, FIRST_PROXIMAL_WEIGHT * Math.pow(0.1, round));
    double maxViolation = 0;
    for (int j = 0; j < iterate.size; j++) {
      curvatures[j] =
          iterate.penalty.l2(j) >= MIN_CURVATURE ? iterate.penalty.l2(j) : proximalWeight;
      maxViolation = Math.max(maxViolation, iterate.violation(j, iterate.correlations[j]));
    }
    Arrays.fill(drops, 0);
    if (iterate.isOptimal() || !findShift(REDUCTION * maxViolation)) {
      return;
    }
    for (int j = 0; j < iterate.size; j++) {
      double change = change(j, drops[j]);
      // The sum can miss, by one ulp, the bound that the change was clipped to.
      iterate.coefficients[j] = iterate.penalty.clamp(j, iterate.coefficients[j] + change);
      iterate.snapToBreakpoint(j);
    }
    iterate.refresh();
  }

  /**
   * Leaves in {@code drops} what the best shift takes from each correlation.
   *
   * @param tolerance on the residual, which bounds the KKT violation as columns have length 1
   * @return false if the iterations ran out, when the changes would be no better than none
   */
  private boolean findShift(double tolerance) {
    int rows = matrix.rows();
    double[] shift = new double[rows];
    for (int steps = 0; steps < MAX_STEPS; steps++) {
      Interruption.check();
      double[] direction = residual(shift);
      if (Math.sqrt(Vectors.dot(direction, direction)) <= tolerance) {
        break;
      }
      if (!iterate.tryIteration()) {
        return false;
      }
      Arrays.setAll(weights, j -> isMoving(j, change(j, drops[j])) ? 1 / curvatures[j] : 0);
      system.solve(weights, 1 / iterate.lambda(), direction, tolerance);
      Arrays.setAll(dropRates, j -> matrix.feature(j).dot(direction));
      double distance = lineSearch(shift, direction);
      Vectors.axpy(distance, direction, shift);
      Vectors.axpy(distance, dropRates, drops);
      if (distance == 0) {
        break;
      }
    }
    return true;
  }

  /** X δ(s) − s. */
  private double[] residual(double[] shift) {
    double[] residual = new double[shift.length];
    for (int j = 0; j < iterate.size; j++) {
      double change = change(j, drops[j]);
      if (change != 0) {
        matrix.feature(j).addTo(residual, change);
      }
    }
    Vectors.axpy(-1, shift, residual);
    matrix.centre(residual);
    return residual;
  }

  /** Bisection on the slope; the full step if the slope there is negative or nearly 0. */
  private double lineSearch(double[] shift, double[] direction) {
    double along = Vectors.dot(direction, shift);
    double square = Vectors.dot(direction, direction);
    double first = along - fittedChangeAlong(0);
    if (first >= 0) {
      return 0;
    }
    if (along + square - fittedChangeAlong(1) <= -1e-6 * first) {
      return 1;
    }
    double low = 0;
    double high = 1;
    for (int k = 0; k < MAX_BISECTIONS; k++) {
      double middle = (low + high) / 2;
      double slope = along + middle * square - fittedChangeAlong(middle);
      if (slope > 0) {
        high = middle;
      } else if (slope >= 0.1 * first) {
        return middle;
      } else {
        low = middle;
      }
    }
    return low;
  }

  /** The product of the direction with X δ, at a distance along it. */
  private double fittedChangeAlong(double distance) {
    double sum = 0;
    for (int j = 0; j < iterate.size; j++) {
      sum += dropRates[j] * change(j, drops[j] + distance * dropRates[j]);
    }
    return sum;
  }

  /** The proximal step as an increment, which keeps its digits, if the correlation drops so. */
  private double change(int j, double drop) {
    double now = iterate.coefficients[j];
    double change = (iterate.negativeGradient(j, 1) - drop) / curvatures[j];
    if (change <= -now) {
      change = Math.min(-now, (iterate.negativeGradient(j, -1) - drop) / curvatures[j]);
    }
    return Math.max(
        iterate.penalty.lower(j) - now, Math.min(iterate.penalty.upper(j) - now, change));
  }

  /** Whether a change follows the shift, and is not held at a kink or a bound. */
  private boolean isMoving(int j, double change) {
    double now = iterate.coefficients[j];
    return (change != -now || iterate.penalty.l1(j) == 0)
        && change > iterate.penalty.lower(j) - now
        && change < iterate.penalty.upper(j) - now;
  }
}
