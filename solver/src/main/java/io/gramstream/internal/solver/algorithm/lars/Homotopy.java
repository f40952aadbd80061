package io.gramstream.internal.solver.algorithm.lars;

import io.gramstream.internal.solver.linalg.ActiveSet;
import io.gramstream.internal.solver.penalty.ElasticNet;
import io.gramstream.internal.solver.problem.LeastSquaresProblem;
import io.gramstream.internal.solver.problem.Solution;
import io.gramstream.path.LarsType;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntPredicate;

/**
 * The LARS homotopy: a knot of the path, and the rules that lead to the next.
 *
 * <p>A feature's <em>threshold</em> is its weight in the penalty. Under every type, no correlation
 * is beyond its threshold, and the active features' correlations are on theirs. The types differ in
 * what the sign of an active correlation asks of its coefficient:
 *
 * <ul>
 *   <li>{@code lar}: nothing.
 *   <li>{@code lasso}: to have that sign. It leaves on reaching 0.
 *   <li>{@code positive_lasso}: the same, and a negative correlation has no threshold.
 *   <li>{@code stagewise}: to move that way. Otherwise it leaves, and keeps its value.
 * </ul>
 */
final class Homotopy {
  /** A solve leaves about this many times the noise of a correlation in a coefficient. */
  private static final double SOLVE_ERROR = 200;

  private final LeastSquaresProblem problem;
  private final ElasticNet penalty;
  private final LarsType type;
  private final int size;
  private final ActiveSet active;
  private final EquiangularDirection goal;
  private final double[] coefficients;
  private final double[] correlations;
  private final double[] signs;
  private final boolean[] wasActive;

  /** Features too nearly a combination of the active ones to be factored with them. */
  private final boolean[] collinear;

  private double lambda;
  private int solves;

  /** Starts at the least lambda where only unpenalised features have coefficients. */
  Homotopy(LeastSquaresProblem problem, LarsType type) {
    this.problem = problem;
    this.type = type;
    penalty = problem.newPenalty();
    size = problem.size();
    active = new ActiveSet(problem.design());
    goal = new EquiangularDirection(problem);
    coefficients = new double[size];
    correlations = new double[size];
    signs = new double[size];
    wasActive = new boolean[size];
    collinear = new boolean[size];
    updateActiveSet(this::isUnpenalised);
    move(0, -1);
    for (int j = 0; j < size; j++) {
      if (!isUnpenalised(j) && headsForThreshold(j)) {
        lambda = Math.max(lambda, Math.abs(correlations[j]) / penalty.l1At(j, 1));
      }
    }
  }

  /** Moves to the next knot. */
  Solution step() {
    updateActiveSet(this::isAtThreshold);
    double remaining = 0;
    int eventFeature = -1;
    for (int j = 0; j < size; j++) {
      double atEvent = remainingAtEvent(j);
      if (atEvent > remaining) {
        remaining = atEvent;
        eventFeature = j;
      }
    }
    return knot(move(remaining, eventFeature));
  }

  /**
   * The present knot, at the end of a step of this length, with the changes since the last call.
   */
  Solution knot(double stepLength) {
    List<String> entered = new ArrayList<>();
    List<String> left = new ArrayList<>();
    double largest = 0;
    double kkt = 0;
    double relativeKkt = 0;
    for (int j = 0; j < size; j++) {
      if (active.contains(j) != wasActive[j]) {
        (wasActive[j] ? left : entered).add(problem.design().features().get(j));
        wasActive[j] = !wasActive[j];
      }
      largest = Math.max(largest, absoluteCorrelation(correlations[j]));
      relativeKkt = Math.max(relativeKkt, violation(j));
      kkt = Math.max(kkt, violation(j) / penalty.scale(j));
    }
    double relativeRss = problem.relativeRss(coefficients, correlations);
    Solution.LarsStep step =
        new Solution.LarsStep(active.size(), entered, left, stepLength, largest);
    return new Solution(lambda, coefficients.clone(), relativeRss, kkt, relativeKkt, solves, step);
  }

  /** The violation of this LARS type's condition; below 0 if slack. */
  private double violation(int j) {
    double threshold = penalty.l1At(j, lambda);
    return active.contains(j)
        ? Math.abs(correlations[j] - signs[j] * threshold)
        : absoluteCorrelation(correlations[j]) - threshold;
  }

  /** The correlation as it is compared with the threshold; signed for the positive lasso. */
  private double absoluteCorrelation(double correlation) {
    return type == LarsType.POSITIVE_LASSO ? correlation : Math.abs(correlation);
  }

  /**
   * Lets features enter and leave until the goal can be approached. One that enters can reverse
   * another's direction, so changes are made singly and the earliest feature goes first: Murty's
   * least-index rule, which ends in exact arithmetic. The limit is for rounding. For stagewise this
   * is the paper's projection of the equiangular direction on the cone of the signed features.
   */
  private void updateActiveSet(IntPredicate mayEnter) {
    solves = 0;
    for (int changes = 0; changes < 100 + 10 * size; changes++) {
      int j = 0;
      while (j < size
          && !(active.contains(j) ? mustLeave(j) : headsForThreshold(j) && mayEnter.test(j))) {
        j++;
      }
      if (j == size) {
        return;
      }
      if (active.contains(j)) {
        active.remove(j);
        Arrays.fill(collinear, false);
      } else if (active.add(j, 0)) {
        signs[j] = Math.signum(goal.correlation(j));
      } else {
        collinear[j] = true;
        continue;
      }
      goal.update(active, coefficients);
      solves++;
    }
  }

  private boolean mustLeave(int j) {
    if (type == LarsType.STAGEWISE && !isUnpenalised(j)) {
      return signs[j] * (goal.coefficient(j) - coefficients[j]) < -goal.tieTolerance();
    }
    return headsForZero(j) && coefficients[j] == 0;
  }

  private boolean isUnpenalised(int j) {
    return penalty.l1At(j, 1) == 0;
  }

  private boolean keepsSign(int j) {
    return type == LarsType.POSITIVE_LASSO || (type == LarsType.LASSO && !isUnpenalised(j));
  }

  private boolean headsForThreshold(int j) {
    return !collinear[j] && absoluteCorrelation(goal.correlation(j)) > goal.tieTolerance();
  }

  private boolean headsForZero(int j) {
    return keepsSign(j) && signs[j] * goal.coefficient(j) < -goal.tieTolerance();
  }

  /** An unstandardised feature in large units has a low threshold, and needs a finer tie. */
  private boolean isAtThreshold(int j) {
    return gap(j) <= Math.max(goal.noise(), goal.tieTolerance() * Math.min(1, penalty.scale(j)));
  }

  /** How far an inactive feature's correlation is from the threshold that it heads for. */
  private double gap(int j) {
    return penalty.l1At(j, lambda) - Math.signum(goal.correlation(j)) * correlations[j];
  }

  /** The share of the way to the goal that is left when a feature must enter or leave, or 0. */
  private double remainingAtEvent(int j) {
    if (active.contains(j)) {
      double end = goal.coefficient(j);
      return headsForZero(j) && coefficients[j] != 0 ? end / (end - coefficients[j]) : 0;
    }
    double overshoot = Math.abs(goal.correlation(j));
    return headsForThreshold(j) && !isAtThreshold(j) ? overshoot / (overshoot + gap(j)) : 0;
  }

  /**
   * Goes all but a share of the way to the goal, where one feature, or none, causes a knot. Returns
   * the root mean square change in the fitted values.
   */
  private double move(double remaining, int eventFeature) {
    double squaredLength = 0;
    for (int j = 0; j < size; j++) {
      double before = correlations[j];
      correlations[j] = goal.correlation(j) + remaining * (before - goal.correlation(j));
      if (active.contains(j)) {
        double next = goal.coefficient(j) + remaining * (coefficients[j] - goal.coefficient(j));
        squaredLength += (next - coefficients[j]) * (before - correlations[j]);
        coefficients[j] = j == eventFeature || roundsToZero(j, next) ? 0 : next;
      }
    }
    lambda *= remaining;
    return Math.sqrt(Math.max(0, squaredLength));
  }

  /**
   * Coefficients that reach 0 together must all be 0, or rounding would give each its own knot. One
   * on its way out from 0 is kept, however short the step: the correlations have moved with it.
   */
  private boolean roundsToZero(int j, double next) {
    double end = goal.coefficient(j);
    boolean staysAway = magnitude(j, end) > goal.tieTolerance() && end * coefficients[j] >= 0;
    return !staysAway && magnitude(j, next) <= SOLVE_ERROR * goal.noise();
  }

  /** Below 0 for a coefficient of the wrong sign. */
  private double magnitude(int j, double coefficient) {
    return keepsSign(j) ? signs[j] * coefficient : Math.abs(coefficient);
  }
}
