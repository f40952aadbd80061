package io.gramstream.internal.solver.algorithm.cd;

import io.gramstream.internal.solver.kernel.Vectors;
import io.gramstream.internal.solver.linalg.ActiveSet;
import java.util.Comparator;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;

/**
 * The features that are free to move, each on one side of 0 and within its bounds; the others rest
 * at 0 or at a bound. There the objective is a quadratic, which one linear solve minimises: the
 * active-set method of Osborne, Presnell and Turlach (2000). No move raises the objective.
 */
final class Support {
  private final Iterate at;
  private final ActiveSet active;
  private final ActiveHessian hessian;
  private final SupportStep step;
  private final double[] pulls;

  /** Whether coefficients have moved along a dependence, which may hold only nearly. */
  private boolean staleCorrelations;

  Support(Iterate at) {
    this.at = at;
    active = new ActiveSet(at.problem.design());
    hessian = new ActiveHessian(at, active);
    step = new SupportStep(at, active);
    pulls = new double[at.size];
  }

  ActiveSet active() {
    return active;
  }

  SupportStep step() {
    return step;
  }

  /** Makes the members the free coefficients, after those or the lambda have changed. */
  void follow() {
    if (hessian.isWornOut()) {
      hessian.restart();
    }
    dropResting();
    admitFree(j -> true);
  }

  /** Makes the members the free coefficients of some features only. */
  void restrictTo(IntPredicate features) {
    hessian.restart();
    admitFree(features);
  }

  /**
   * Starts from rest with every feature that is not a combination of earlier ones. The unpenalised
   * come first, as they do at any lambda above 0.
   */
  void takeAllInOrder() {
    at.rest();
    hessian.restart();
    long rank = at.problem.design().mostRank();
    IntStream.concat(
            IntStream.range(0, at.size).filter(j -> at.problem.penaltyFactor(j) == 0),
            IntStream.range(0, at.size).filter(j -> at.problem.penaltyFactor(j) > 0))
        .filter(j -> at.penalty.lower(j) < at.penalty.upper(j))
        .takeWhile(j -> active.size() < rank)
        .forEachOrdered(j -> add(j, 1));
  }

  /**
   * Makes a feature a member if it is independent of the others, as {@link ActiveSet#add} does.
   *
   * @param direction the way that its coefficient is to move
   */
  boolean add(int feature, double direction) {
    step.sides[feature] = at.side(feature, direction);
    return hessian.add(feature);
  }

  /**
   * Makes a feature a member. One that depends on the members can stand in for them with no change
   * in the fit: it takes a member's place if that lowers the penalty, and else comes to rest.
   */
  void admit(int feature, double direction) {
    while (!add(feature, direction)) {
      double[] z = active.dependence();
      int members = active.size();
      boolean free = at.isFree(feature);
      double way = free ? step.sides[feature] : direction;
      double limit = worthwhileDistance(feature, way, z);
      if (!slide(feature, way, z, step.end(feature, way), limit) && free) {
        slide(feature, -way, z, at.penalty.clamp(feature, 0), Double.POSITIVE_INFINITY);
      }
      if (active.size() == members) {
        return;
      }
    }
  }

  /**
   * Moves a dependent feature's coefficient towards an end, and the members' so that the fit stays,
   * until it is there or a member comes to rest and leaves. If neither happens within the limit,
   * nothing moves.
   *
   * @param z the feature as a combination of the members
   * @return whether either happened
   */
  boolean slide(int feature, double direction, double[] z, double end, double limit) {
    for (int k = 0; k < z.length; k++) {
      step.changes[k] = -direction * z[k];
    }
    double room = Math.abs(end - at.coefficients[feature]);
    int blocker = step.firstToStop(Math.min(room, limit));
    if (blocker >= 0) {
      double distance = step.distanceToEnd(blocker);
      step.advance(distance);
      at.coefficients[feature] =
          at.penalty.clamp(feature, at.coefficients[feature] + direction * distance);
      step.stop(blocker);
    } else if (room <= limit) {
      step.advance(room);
      at.coefficients[feature] = end;
    } else {
      return false;
    }
    staleCorrelations = true;
    return true;
  }

  /** Minimises over the members. One that would cross 0 or a bound stops there and leaves. */
  void minimise() {
    if (staleCorrelations) {
      staleCorrelations = false;
      at.refresh();
    }
    for (int k = 0; k < active.size(); k++) {
      int j = active.member(k);
      pulls[j] = at.pull(j, step.sides[j]);
    }
    boolean blocked = true;
    while (blocked && active.size() > 0 && at.spendIteration()) {
      blocked = newtonStep();
    }
    dropResting();
    at.refresh();
  }

  /** Drops the members that are at 0 or at a bound, or differ from it by rounding alone. */
  void dropResting() {
    for (int k = active.size() - 1; k >= 0; k--) {
      int j = active.member(k);
      if (at.settle(j)) {
        active.remove(j);
      }
    }
  }

  private void admitFree(IntPredicate features) {
    for (int k = 0; k < active.size(); k++) {
      int j = active.member(k);
      step.sides[j] = Math.signum(at.coefficients[j]);
    }
    // Small coefficients are the likeliest to leave, which is cheapest from the factor's end.
    int[] free =
        IntStream.range(0, at.size)
            .filter(j -> at.isFree(j) && !active.contains(j) && features.test(j))
            .boxed()
            .sorted(Comparator.comparingDouble(j -> -Math.abs(at.coefficients[j])))
            .mapToInt(Integer::intValue)
            .toArray();
    active.expect(free);
    for (int j : free) {
      admit(j, Math.signum(at.coefficients[j]));
    }
  }

  /**
   * How far a dependent feature can move at the members' cost while the objective is sure to fall.
   * A dependence that holds only nearly has a faint curvature, which in the end undoes any slope.
   */
  private double worthwhileDistance(int feature, double direction, double[] z) {
    double slope = direction * at.pull(feature, step.sides[feature]);
    for (int k = 0; k < z.length; k++) {
      slope -= direction * z[k] * at.pull(active.member(k), step.sides[active.member(k)]);
    }
    double curvature = ActiveSet.SINGULAR * (1 + Vectors.dot(z, z));
    return slope > at.tie() ? 2 * slope / curvature : 0;
  }

  /** Steps towards the members' minimum; returns whether one of them stopped it short. */
  private boolean newtonStep() {
    for (int k = 0; k < active.size(); k++) {
      step.changes[k] = pulls[active.member(k)];
    }
    hessian.solve(step.changes);
    int blocker = step.firstToStop(1);
    if (blocker < 0) {
      step.advance(1);
      return false;
    }
    double share = step.distanceToEnd(blocker);
    step.advance(share);
    for (int k = active.size() - 1; k >= 0; k--) {
      pulls[active.member(k)] *= 1 - share;
      if (k == blocker || step.distanceToEnd(k) == 0) {
        step.stop(k);
      }
    }
    return true;
  }
}
