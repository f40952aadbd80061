package io.gramstream.internal.solver.algorithm.joint;

import io.gramstream.internal.solver.kernel.Interruption;
import io.gramstream.internal.solver.kernel.Vectors;
import io.gramstream.internal.solver.problem.CorrelationUpdater;
import java.util.Arrays;
import java.util.List;

/**
 * Block coordinate descent, a group at a time (Simon, Friedman and Hastie, 2013). It finds the
 * support in a few sweeps, and finishes the work too where features are little correlated.
 */
final class BlockCoordinateDescent {
  /** The sweeps allowed for the support to settle, however slow they are. */
  private static final int SETTLING_SWEEPS = 12;

  /** The rate of convergence means nothing before this many sweeps. */
  private static final int MIN_SWEEPS = 3;

  private final GroupIterate iterate;
  private final double[] unpenalised;
  private int groups;
  private boolean supportChanged;

  BlockCoordinateDescent(GroupIterate iterate) {
    this.iterate = iterate;
    unpenalised = new double[iterate.targets];
  }

  /** Sweeps until nothing moves, or until Newton's method promises to finish for less. */
  void run() {
    double lastMove = Double.POSITIVE_INFINITY;
    for (int sweeps = 1; iterate.tryIteration(); sweeps++) {
      Interruption.check();
      double move = sweep();
      double needed =
          move < lastMove ? Math.log(move) / Math.log(lastMove / move) : Double.POSITIVE_INFINITY;
      // A sweep takes groups × size × targets products, and a few Newton steps 4 groups³.
      double affordable = 4.0 * groups * groups / ((double) iterate.size * iterate.targets);
      boolean settling = sweeps < (supportChanged ? SETTLING_SWEEPS : MIN_SWEEPS);
      if (move <= 1 || (!settling && sweeps + needed > affordable)) {
        break;
      }
      lastMove = move;
    }
    iterate.refresh();
  }

  /** Returns the largest change, as a multiple of the tolerated one. */
  private double sweep() {
    groups = 0;
    supportChanged = false;
    double largest = 0;
    List<CorrelationUpdater> updaters =
        Arrays.stream(iterate.correlations).map(iterate.problem.design()::updater).toList();
    for (int j = 0; j < iterate.size; j++) {
      largest = Math.max(largest, update(j, updaters));
    }
    updaters.forEach(CorrelationUpdater::finish);
    return 4 * largest;
  }

  /** Minimises over one group, by block soft thresholding. */
  private double update(int j, List<CorrelationUpdater> updaters) {
    boolean wasIn = false;
    for (int t = 0; t < iterate.targets; t++) {
      wasIn |= iterate.coefficients[t][j] != 0;
      unpenalised[t] = iterate.coefficients[t][j] + updaters.get(t).correlation(j);
    }
    double norm = Math.sqrt(Vectors.dot(unpenalised, unpenalised));
    double shrinkage = iterate.penalty.shrinkage(j, norm);
    double thresholding = shrinkage * (1 + iterate.elasticNet.l2(j));
    boolean isIn = false;
    for (int t = 0; t < iterate.targets && !isIn; t++) {
      isIn = thresholding * Math.abs(unpenalised[t]) > iterate.tolerance(t, j);
    }
    isIn = isIn && !iterate.isAliased(j);
    groups += isIn ? 1 : 0;
    supportChanged |= isIn != wasIn;
    double largest = 0;
    for (int t = 0; t < iterate.targets; t++) {
      double updated = isIn ? unpenalised[t] * shrinkage : 0;
      double move = updated - iterate.coefficients[t][j];
      if (move != 0) {
        iterate.coefficients[t][j] = updated;
        updaters.get(t).move(j, move);
        largest = Math.max(largest, Math.abs(move) / iterate.tolerance(t, j));
      }
    }
    return largest;
  }
}
