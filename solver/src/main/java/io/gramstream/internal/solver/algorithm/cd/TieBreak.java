package io.gramstream.internal.solver.algorithm.cd;

import io.gramstream.internal.solver.linalg.ActiveSet;

/**
 * Chooses among equally good solutions, whichever of them the solver arrived at.
 *
 * <p>They share their fitted values and form a polytope over the features that have no ridge term
 * and whose correlation is at its threshold (Tibshirani, The lasso problem and uniqueness, 2013).
 * The one chosen has the least magnitude on the last feature, then on the one before, and so on.
 * That is a linear programme with a single answer, which moves continuously with the data, and the
 * simplex method finds it.
 */
final class TieBreak {
  /** Beyond this distance, an inexact linear dependence would change the fit. */
  private static final double MAX_DISTANCE = 1e4;

  private final Iterate iterate;
  private final ActiveSetSolver solver;
  private final ActiveSet active;

  TieBreak(Iterate iterate, ActiveSetSolver solver) {
    this.iterate = iterate;
    this.solver = solver;
    active = solver.active;
  }

  /** Moves an optimal iterate to the chosen solution; returns whether a coefficient changed. */
  boolean preferEarlierFeatures() {
    solver.ratioTest.alwaysStopAtZero(true);
    int swaps = 0;
    // Bland's rule ends in exact arithmetic; the limit is for rounding.
    while (swaps < 100 + 10 * iterate.size && swapOnce()) {
      swaps++;
    }
    solver.ratioTest.alwaysStopAtZero(false);
    solver.dropFixed();
    return swaps > 0;
  }

  /** Moves the first tied feature that lets the last one involved shrink. */
  private boolean swapOnce() {
    for (int j = 0; j < iterate.size; j++) {
      if (iterate.penalty.l2(j) > 0 || active.contains(j) || !(isTied(j, 1) || isTied(j, -1))) {
        continue;
      }
      // An independent feature joins without moving: it may let another tied one move.
      if (hasEarlierDuplicate(j) || solver.add(j, isTied(j, 1) ? 1 : -1)) {
        continue;
      }
      double[] z = active.linearCombination();
      double direction = shrinkingDirection(j, z);
      if (direction != 0 && isTied(j, direction) && swap(j, direction, z)) {
        return true;
      }
    }
    return false;
  }

  private boolean swap(int j, double direction, double[] z) {
    int members = active.size();
    RatioTest ratioTest = solver.ratioTest;
    ratioTest.sides[j] = iterate.side(j, direction);
    if (!solver.pivot(j, direction, z, ratioTest.breakpoint(j, direction), MAX_DISTANCE)) {
      return false;
    }
    if (active.size() < members) {
      solver.admit(j, direction);
    }
    return true;
  }

  private boolean isTied(int j, double direction) {
    return iterate.descentRate(j, direction, iterate.correlations[j]) >= -iterate.tieTolerance();
  }

  /** Duplicates and two-level factors are the usual ties, and this settles them with no solve. */
  private boolean hasEarlierDuplicate(int j) {
    if (iterate.coefficients[j] != 0) {
      return false;
    }
    double[] products = active.products(j);
    for (int k = 0; k < active.size(); k++) {
      int member = active.member(k);
      if (member < j
          && iterate.penalty.l2(member) == 0
          && 1 - Math.abs(products[k]) <= ActiveSet.SINGULAR) {
        return true;
      }
    }
    return false;
  }

  /** The way to move a dependent feature so that the last one in the dependence shrinks, or 0. */
  private double shrinkingDirection(int j, double[] z) {
    int last = j;
    double direction = -Math.signum(iterate.coefficients[j]);
    for (int k = 0; k < z.length; k++) {
      if (z[k] != 0 && active.member(k) > last) {
        last = active.member(k);
        direction = solver.ratioTest.sides[last] * Math.signum(z[k]);
      }
    }
    return direction;
  }
}
