package io.gramstream.internal.solver.algorithm.joint;

import io.gramstream.internal.solver.kernel.Interruption;
import io.gramstream.internal.solver.kernel.Vectors;
import io.gramstream.internal.solver.problem.CorrelationUpdater;
import java.util.Arrays;
import java.util.List;

/**
 * Cyclic descent a group at a time (Simon, Friedman and Hastie, 2013). It finds the support in a
 * few sweeps, and finishes the work too where features are little correlated.
 */
final class BlockCoordinateDescent {
  /** The sweeps allowed for the support to settle, however slow they are. */
  private static final int SETTLING_SWEEPS = 12;

  /** The rate of convergence means nothing before so many sweeps. */
  private static final int MIN_SWEEPS = 3;

  private final GroupIterate at;
  private final double[] unpenalised;
  private int groups;
  private boolean supportChanged;

  BlockCoordinateDescent(GroupIterate at) {
    this.at = at;
    unpenalised = new double[at.targets];
  }

  /** Sweeps until nothing moves, or until Newton's method promises to finish for less. */
  void run() {
    double lastMove = Double.POSITIVE_INFINITY;
    for (int sweeps = 1; at.spendIteration(); sweeps++) {
      Interruption.check();
      double move = sweep();
      double needed =
          move < lastMove ? Math.log(move) / Math.log(lastMove / move) : Double.POSITIVE_INFINITY;
      // A sweep takes groups × size × targets products, and a few Newton steps 4 groups³.
      double affordable = 4.0 * groups * groups / ((double) at.size * at.targets);
      boolean settling = sweeps < (supportChanged ? SETTLING_SWEEPS : MIN_SWEEPS);
      if (move <= 1 || (!settling && sweeps + needed > affordable)) {
        break;
      }
      lastMove = move;
    }
    at.refresh();
  }

  /** Returns the largest move, as a multiple of the move that is not worth making. */
  private double sweep() {
    groups = 0;
    supportChanged = false;
    double largest = 0;
    List<CorrelationUpdater> trackers =
        Arrays.stream(at.correlations).map(at.problem.design()::track).toList();
    for (int j = 0; j < at.size; j++) {
      largest = Math.max(largest, update(j, trackers));
    }
    trackers.forEach(CorrelationUpdater::finish);
    return 4 * largest;
  }

  /** Minimises over one group, by shrinking the length of its unpenalised minimum. */
  private double update(int j, List<CorrelationUpdater> trackers) {
    boolean wasIn = false;
    for (int t = 0; t < at.targets; t++) {
      wasIn |= at.coefficients[t][j] != 0;
      unpenalised[t] = at.coefficients[t][j] + trackers.get(t).correlation(j);
    }
    double length = Math.sqrt(Vectors.dot(unpenalised, 0, unpenalised, 0, at.targets));
    double share = at.penalty.shrinkage(j, length);
    boolean isIn = false;
    for (int t = 0; t < at.targets; t++) {
      isIn |= share * (1 + at.elasticNet.l2(j)) * Math.abs(unpenalised[t]) > at.slack(t, j);
    }
    isIn = isIn && !at.isHeldAtZero(j);
    groups += isIn ? 1 : 0;
    supportChanged |= isIn != wasIn;
    double largest = 0;
    for (int t = 0; t < at.targets; t++) {
      double updated = isIn ? unpenalised[t] * share : 0;
      double move = updated - at.coefficients[t][j];
      if (move != 0) {
        at.coefficients[t][j] = updated;
        trackers.get(t).move(j, move);
        largest = Math.max(largest, Math.abs(move) / at.slack(t, j));
      }
    }
    return largest;
  }
}
