package io.gramstream.internal.solver.algorithm.cd;

import io.gramstream.internal.solver.linalg.ActiveSet;

/** A straight move of the members of a {@link Support}, and how far it can go. */
final class SupportStep {
  /** By feature: the side of 0 that it keeps to. */
  final double[] sides;

  /** By position in the active set: the move over a distance of 1. */
  final double[] changes;

  private final Iterate at;
  private final ActiveSet active;
  private boolean alwaysStopsAtZero;

  SupportStep(Iterate at, ActiveSet active) {
    this.at = at;
    this.active = active;
    sides = new double[at.size];
    changes = new double[at.size];
  }

  /** Sets whether 0 also stops a coefficient that has no L1 penalty, and so no kink there. */
  void alwaysStopAtZero(boolean always) {
    alwaysStopsAtZero = always;
    for (int k = 0; k < active.size(); k++) {
      int j = active.member(k);
      sides[j] = at.side(j, sides[j]);
    }
  }

  /** Where a coefficient that moves one way must stop: at 0, at a bound, or at infinity. */
  double end(int feature, double direction) {
    boolean kink =
        (at.penalty.l1(feature) > 0 || alwaysStopsAtZero) && sides[feature] * direction < 0;
    return at.penalty.clamp(feature, kink ? 0 : Math.copySign(Double.POSITIVE_INFINITY, direction));
  }

  /** The position of the member that reaches its end first, short of the limit, or −1. */
  int firstToStop(double limit) {
    int first = -1;
    double nearest = limit;
    for (int k = 0; k < active.size(); k++) {
      double distance = distanceToEnd(k);
      // The earliest feature wins a draw: Bland's rule, which keeps swaps from cycling.
      if (distance < nearest
          || (distance == nearest && first >= 0 && active.member(k) < active.member(first))) {
        nearest = distance;
        first = k;
      }
    }
    return first;
  }

  double distanceToEnd(int position) {
    int j = active.member(position);
    double change = changes[position];
    return change == 0
        ? Double.POSITIVE_INFINITY
        : Math.max(0, (end(j, change) - at.coefficients[j]) / change);
  }

  void advance(double distance) {
    for (int k = 0; k < active.size(); k++) {
      int j = active.member(k);
      at.coefficients[j] = at.penalty.clamp(j, at.coefficients[j] + distance * changes[k]);
    }
  }

  /** Puts a member exactly at its end and removes it. Only earlier positions stay valid. */
  void stop(int position) {
    int j = active.member(position);
    at.coefficients[j] = end(j, changes[position]);
    active.remove(j);
  }
}
