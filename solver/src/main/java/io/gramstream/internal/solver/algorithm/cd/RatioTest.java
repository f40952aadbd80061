package io.gramstream.internal.solver.algorithm.cd;

import io.gramstream.internal.solver.linalg.ActiveSet;

/** The ratio test: how far the active coefficients can move along a direction before one blocks. */
final class RatioTest {
  /** By feature: the side of 0 that it keeps to. */
  final double[] sides;

  /** By position in the active set: the move over a distance of 1. */
  final double[] changes;

  private final Iterate iterate;
  private final ActiveSet active;
  private boolean alwaysStopsAtZero;

  RatioTest(Iterate iterate, ActiveSet active) {
    this.iterate = iterate;
    this.active = active;
    sides = new double[iterate.size];
    changes = new double[iterate.size];
  }

  /** Sets whether 0 also stops a coefficient that has no L1 penalty, and so no kink there. */
  void alwaysStopAtZero(boolean always) {
    alwaysStopsAtZero = always;
    for (int k = 0; k < active.size(); k++) {
      int j = active.member(k);
      sides[j] = iterate.side(j, sides[j]);
    }
  }

  /** Where a coefficient that moves one way must stop: at 0, at a bound, or at infinity. */
  double breakpoint(int feature, double direction) {
    boolean kink =
        (iterate.penalty.l1(feature) > 0 || alwaysStopsAtZero) && sides[feature] * direction < 0;
    return iterate.penalty.clamp(
        feature, kink ? 0 : Math.copySign(Double.POSITIVE_INFINITY, direction));
  }

  /** The position of the member that reaches its breakpoint first, short of the limit, or −1. */
  int firstBlocking(double limit) {
    int first = -1;
    double nearest = limit;
    for (int k = 0; k < active.size(); k++) {
      double distance = distanceToBreakpoint(k);
      // The earliest feature wins a tie: Bland's rule, which keeps swaps from cycling.
      if (distance < nearest
          || (distance == nearest && first >= 0 && active.member(k) < active.member(first))) {
        nearest = distance;
        first = k;
      }
    }
    return first;
  }

  double distanceToBreakpoint(int position) {
    int j = active.member(position);
    double change = changes[position];
    return change == 0
        ? Double.POSITIVE_INFINITY
        : Math.max(0, (breakpoint(j, change) - iterate.coefficients[j]) / change);
  }

  void advance(double distance) {
    for (int k = 0; k < active.size(); k++) {
      int j = active.member(k);
      iterate.coefficients[j] =
          iterate.penalty.clamp(j, iterate.coefficients[j] + distance * changes[k]);
    }
  }

  /** Puts a member exactly at its breakpoint and removes it. Only earlier positions stay valid. */
  void fixAtBreakpoint(int position) {
    int j = active.member(position);
    iterate.coefficients[j] = breakpoint(j, changes[position]);
    active.remove(j);
  }
}
