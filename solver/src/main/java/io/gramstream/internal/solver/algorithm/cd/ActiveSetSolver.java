package io.gramstream.internal.solver.algorithm.cd;

import io.gramstream.internal.solver.kernel.Vectors;
import io.gramstream.internal.solver.linalg.ActiveSet;
import java.util.Arrays;
import java.util.Comparator;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;

/**
 * The active-set method of Osborne, Presnell and Turlach (2000), the elastic net's exact finish.
 * Active features keep their sign and stay within their bounds; the others are fixed at 0 or at a
 * bound. There the objective is a quadratic, which one linear solve minimises. No step raises it.
 */
final class ActiveSetSolver {
  private final Iterate iterate;
  final ActiveSet active;
  private final ActiveHessian hessian;
  final RatioTest ratioTest;
  private final double[] negativeGradients;

  /** Whether coefficients have moved along a linear dependence, which may be inexact. */
  private boolean staleCorrelations;

  ActiveSetSolver(Iterate iterate) {
    this.iterate = iterate;
    active = new ActiveSet(iterate.problem.design());
    hessian = new ActiveHessian(iterate, active);
    ratioTest = new RatioTest(iterate, active);
    negativeGradients = new double[iterate.size];
  }

  /** Makes the members the free coefficients, after those or the lambda have changed. */
  void syncWithIterate() {
    if (hessian.needsRefactoring()) {
      hessian.restart();
    }
    dropFixed();
    admitFree(j -> true);
  }

  /** Makes the members the free coefficients of some features only. */
  void restrictTo(IntPredicate features) {
    hessian.restart();
    admitFree(features);
  }

  /**
   * Restarts from 0 with every feature that is not a combination of earlier ones. The unpenalised
   * come first, as they do at any lambda above 0.
   */
  void restartWithAllFeatures() {
    Arrays.setAll(iterate.coefficients, j -> iterate.penalty.clamp(j, 0));
    iterate.refresh();
    hessian.restart();
    long rank = iterate.problem.design().maxRank();
    IntStream.concat(
            IntStream.range(0, iterate.size).filter(j -> iterate.problem.penaltyFactor(j) == 0),
            IntStream.range(0, iterate.size).filter(j -> iterate.problem.penaltyFactor(j) > 0))
        .filter(j -> iterate.penalty.lower(j) < iterate.penalty.upper(j))
        .takeWhile(j -> active.size() < rank)
        .forEachOrdered(j -> add(j, 1));
  }

  /**
   * Makes a feature a member if it is independent of the others, as {@link ActiveSet#add} does.
   *
   * @param direction the way that its coefficient is to move
   */
  boolean add(int feature, double direction) {
    ratioTest.sides[feature] = iterate.side(feature, direction);
    return hessian.add(feature);
  }

  /**
   * Makes a feature a member. One that depends on the members can replace them with no change in
   * the fit: it takes a member's place if that lowers the penalty, and else goes to 0 or a bound.
   */
  void admit(int feature, double direction) {
    while (!add(feature, direction)) {
      double[] z = active.linearCombination();
      int members = active.size();
      boolean free = iterate.isFree(feature);
      double way = free ? ratioTest.sides[feature] : direction;
      double limit = maxDescentDistance(feature, way, z);
      if (!pivot(feature, way, z, ratioTest.breakpoint(feature, way), limit) && free) {
        pivot(feature, -way, z, iterate.penalty.clamp(feature, 0), Double.POSITIVE_INFINITY);
      }
      if (active.size() == members) {
        return;
      }
    }
  }

  /**
   * A simplex pivot: moves a dependent feature's coefficient towards an end, and the members' so
   * that the fit is unchanged, until it is there or a member reaches a breakpoint and leaves. If
   * neither happens within the limit, nothing moves.
   *
   * @param z the feature as a combination of the members
   * @return whether either happened
   */
  boolean pivot(int feature, double direction, double[] z, double end, double limit) {
    for (int k = 0; k < z.length; k++) {
      ratioTest.changes[k] = -direction * z[k];
    }
    double room = Math.abs(end - iterate.coefficients[feature]);
    int blocker = ratioTest.firstBlocking(Math.min(room, limit));
    if (blocker >= 0) {
      double distance = ratioTest.distanceToBreakpoint(blocker);
      ratioTest.advance(distance);
      iterate.coefficients[feature] =
          iterate.penalty.clamp(feature, iterate.coefficients[feature] + direction * distance);
      ratioTest.fixAtBreakpoint(blocker);
    } else if (room <= limit) {
      ratioTest.advance(room);
      iterate.coefficients[feature] = end;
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
      iterate.refresh();
    }
    for (int k = 0; k < active.size(); k++) {
      int j = active.member(k);
      negativeGradients[j] = iterate.negativeGradient(j, ratioTest.sides[j]);
    }
    boolean blocked = true;
    while (blocked && active.size() > 0 && iterate.tryIteration()) {
      blocked = newtonStep();
    }
    dropFixed();
    iterate.refresh();
  }

  /** Drops the members that are at 0 or at a bound, or differ from it by rounding alone. */
  void dropFixed() {
    for (int k = active.size() - 1; k >= 0; k--) {
      int j = active.member(k);
      if (iterate.snapToBreakpoint(j)) {
        active.remove(j);
      }
    }
  }

  private void admitFree(IntPredicate features) {
    for (int k = 0; k < active.size(); k++) {
      int j = active.member(k);
      ratioTest.sides[j] = Math.signum(iterate.coefficients[j]);
    }
    // Small coefficients are the likeliest to leave, which is cheapest from the factor's end.
    int[] free =
        IntStream.range(0, iterate.size)
            .filter(j -> iterate.isFree(j) && !active.contains(j) && features.test(j))
            .boxed()
            .sorted(Comparator.comparingDouble(j -> -Math.abs(iterate.coefficients[j])))
            .mapToInt(Integer::intValue)
            .toArray();
    active.prefetch(free);
    for (int j : free) {
      admit(j, Math.signum(iterate.coefficients[j]));
    }
  }

  /**
   * How far a dependent feature can move at the members' cost while the objective is sure to fall.
   * An inexact dependence has a slight curvature, which eventually outweighs any slope.
   */
  private double maxDescentDistance(int feature, double direction, double[] z) {
    double slope = direction * iterate.negativeGradient(feature, ratioTest.sides[feature]);
    for (int k = 0; k < z.length; k++) {
      int j = active.member(k);
      slope -= direction * z[k] * iterate.negativeGradient(j, ratioTest.sides[j]);
    }
    double curvature = ActiveSet.SINGULAR * (1 + Vectors.dot(z, z));
    return slope > iterate.tieTolerance() ? 2 * slope / curvature : 0;
  }

  /** Steps towards the members' minimum; returns whether one of them stopped it short. */
  private boolean newtonStep() {
    for (int k = 0; k < active.size(); k++) {
      ratioTest.changes[k] = negativeGradients[active.member(k)];
    }
    hessian.solve(ratioTest.changes);
    int blocker = ratioTest.firstBlocking(1);
    if (blocker < 0) {
      ratioTest.advance(1);
      return false;
    }
    double share = ratioTest.distanceToBreakpoint(blocker);
    ratioTest.advance(share);
    for (int k = active.size() - 1; k >= 0; k--) {
      negativeGradients[active.member(k)] *= 1 - share;
      if (k == blocker || ratioTest.distanceToBreakpoint(k) == 0) {
        ratioTest.fixAtBreakpoint(k);
      }
    }
    return true;
  }
}
