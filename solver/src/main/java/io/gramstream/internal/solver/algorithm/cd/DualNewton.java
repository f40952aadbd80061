package io.gramstream.internal.solver.algorithm.cd;

import io.gramstream.internal.solver.kernel.Interruption;
import io.gramstream.internal.solver.kernel.Vectors;
import io.gramstream.internal.solver.problem.DesignMatrix;
import java.util.Arrays;

/**
 * Minimises over every feature at once, with an unknown for each row and none for a feature.
 *
 * <p>Given the shift s of the fitted values, each coefficient's best change δ(s) is a soft
 * threshold. The minimum is where s = X δ(s). That equation is the gradient of a convex, piecewise
 * quadratic function, so Newton's method with a line search solves it in a few steps, however many
 * features enter, leave or meet a bound. A coefficient with no ridge term to speak of is tethered
 * to where it stands, more loosely in each round. This is the semismooth Newton augmented
 * Lagrangian method of Li, Sun and Toh (2018), written in changes so that each round also mends the
 * rounding of the last.
 */
final class DualNewton {
  /** The most free coefficients that are worth a factor of their own. */
  private static final int MAX_FACTOR = 1_500;

  /** A ridge weight below this is too slight to divide by. */
  private static final double MIN_CURVATURE = 1e-8;

  private static final double FIRST_TETHER = 1e-2;
  private static final int MAX_STEPS = 200;
  private static final int MAX_BISECTIONS = 60;

  /** A round aims to leave this share of the worst violation that it found. */
  private static final double REDUCTION = 1e-4;

  private final Iterate at;
  private final DesignMatrix table;
  private final DualSystem system;

  // By feature.
  private final double[] curvatures;
  private final double[] drops;
  private final double[] dropRates;
  private final double[] weights;

  DualNewton(Iterate at, DesignMatrix table) {
    this.at = at;
    this.table = table;
    system = new DualSystem(table);
    curvatures = new double[at.size];
    drops = new double[at.size];
    dropRates = new double[at.size];
    weights = new double[at.size];
  }

  /** Whether the iterate has too many free coefficients for a factor of theirs to pay. */
  boolean isCheaper() {
    int free = 0;
    for (int j = 0; j < at.size; j++) {
      free += at.isFree(j) ? 1 : 0;
    }
    // With no ridge term the factor never outgrows the rows.
    return at.lambda() > 0
        && (at.problem.hasRidge()
            ? free > Math.min(2L * table.rows(), MAX_FACTOR)
            : Math.min(free, table.rows()) > MAX_FACTOR);
  }

  /** One round: the minimum under this round's tether, then fresh correlations. */
  void minimise(int round) {
    double tether = Math.max(MIN_CURVATURE, FIRST_TETHER * Math.pow(0.1, round));
    double worst = 0;
    for (int j = 0; j < at.size; j++) {
      curvatures[j] = at.penalty.l2(j) >= MIN_CURVATURE ? at.penalty.l2(j) : tether;
      worst = Math.max(worst, at.violation(j, at.correlations[j]));
    }
    Arrays.fill(drops, 0);
    if (at.isOptimal() || !findShift(REDUCTION * worst)) {
      return;
    }
    for (int j = 0; j < at.size; j++) {
      double change = change(j, drops[j]);
      // A sum can miss by a bit the bound that the change was cut to.
      at.coefficients[j] = at.penalty.clamp(j, at.coefficients[j] + change);
      at.settle(j);
    }
    at.refresh();
  }

  /**
   * Leaves in {@code drops} what the best shift takes from each correlation.
   *
   * @param aim the mismatch to stop at; with columns of unit length it bounds what it violates
   * @return false if the iterations ran out, when the changes would be no better than none
   */
  private boolean findShift(double aim) {
    int rows = table.rows();
    double[] shift = new double[rows];
    for (int steps = 0; steps < MAX_STEPS; steps++) {
      Interruption.check();
      double[] direction = mismatch(shift);
      if (Math.sqrt(Vectors.dot(direction, direction)) <= aim) {
        break;
      }
      if (!at.spendIteration()) {
        return false;
      }
      Arrays.setAll(weights, j -> isMoving(j, change(j, drops[j])) ? 1 / curvatures[j] : 0);
      system.solve(weights, 1 / at.lambda(), direction, aim);
      Arrays.setAll(dropRates, j -> table.feature(j).dot(direction));
      double distance = search(shift, direction);
      Vectors.axpy(distance, direction, shift);
      Vectors.axpy(distance, dropRates, drops);
      if (distance == 0) {
        break;
      }
    }
    return true;
  }

  /** X δ(s) − s. */
  private double[] mismatch(double[] shift) {
    double[] mismatch = new double[shift.length];
    for (int j = 0; j < at.size; j++) {
      double change = change(j, drops[j]);
      if (change != 0) {
        table.feature(j).addTo(mismatch, change);
      }
    }
    Vectors.axpy(-1, shift, mismatch);
    table.centre(mismatch);
    return mismatch;
  }

  /** The whole step if the slope has all but vanished there or is still downhill, else less. */
  private double search(double[] shift, double[] direction) {
    double along = Vectors.dot(direction, shift);
    double square = Vectors.dot(direction, direction);
    double first = along - pullAt(0);
    if (first >= 0) {
      return 0;
    }
    if (along + square - pullAt(1) <= -1e-6 * first) {
      return 1;
    }
    double low = 0;
    double high = 1;
    for (int k = 0; k < MAX_BISECTIONS; k++) {
      double middle = (low + high) / 2;
      double slope = along + middle * square - pullAt(middle);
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
  private double pullAt(double distance) {
    double sum = 0;
    for (int j = 0; j < at.size; j++) {
      sum += dropRates[j] * change(j, drops[j] + distance * dropRates[j]);
    }
    return sum;
  }

  /** A coefficient's best change if its correlation drops by so much. */
  private double change(int j, double drop) {
    double now = at.coefficients[j];
    double change = (at.pull(j, 1) - drop) / curvatures[j];
    if (change <= -now) {
      change = Math.min(-now, (at.pull(j, -1) - drop) / curvatures[j]);
    }
    return Math.max(at.penalty.lower(j) - now, Math.min(at.penalty.upper(j) - now, change));
  }

  /** Whether a change follows the shift, and is not held at a kink or a bound. */
  private boolean isMoving(int j, double change) {
    double now = at.coefficients[j];
    return (change != -now || at.penalty.l1(j) == 0)
        && change > at.penalty.lower(j) - now
        && change < at.penalty.upper(j) - now;
  }
}
