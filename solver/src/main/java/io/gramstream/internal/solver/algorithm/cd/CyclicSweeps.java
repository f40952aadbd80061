package io.gramstream.internal.solver.algorithm.cd;

import io.gramstream.internal.solver.kernel.Interruption;
import io.gramstream.internal.solver.problem.CorrelationUpdater;
import java.util.stream.IntStream;

/**
 * Cyclic coordinate descent with covariance or naive updates (Friedman, Hastie and Tibshirani,
 * 2010). It finds roughly which coefficients are non-zero in a few sweeps, and then crawls where
 * features are correlated, so it stops there.
 */
final class CyclicSweeps {
  private static final int MAX_SWEEPS = 12;

  private CyclicSweeps() {}

  /**
   * Sweeps until no coefficient changes its sign, comes to rest or leaves it.
   *
   * @param solvedLambda the lambda at which the iterate was last optimal
   */
  static void findSupport(Iterate at, double solvedLambda) {
    int[] strong = IntStream.range(0, at.size).filter(j -> isStrong(at, j, solvedLambda)).toArray();
    CorrelationUpdater tracker = at.problem.design().track(at.correlations);
    boolean moved = true;
    for (int sweep = 0; moved && sweep < MAX_SWEEPS && at.spendIteration(); sweep++) {
      Interruption.check();
      moved = false;
      for (int j : strong) {
        moved |= update(at, tracker, j);
      }
    }
    tracker.finish();
  }

  /**
   * The sequential strong rule (Tibshirani and others, 2012): a correlation seldom moves faster
   * than its threshold does. The check on all features catches the exceptions.
   */
  private static boolean isStrong(Iterate at, int j, double solvedLambda) {
    double fall = Math.max(0, at.penalty.l1At(j, solvedLambda) - at.penalty.l1(j));
    return at.coefficients[j] != 0
        || Math.max(at.gain(j, 1, at.correlations[j]), at.gain(j, -1, at.correlations[j])) > -fall;
  }

  /** Minimises over one coefficient by soft thresholding; returns whether the support changed. */
  private static boolean update(Iterate at, CorrelationUpdater tracker, int j) {
    double old = at.coefficients[j];
    boolean wasFree = at.isFree(j);
    double updated = at.penalty.prox(j, old + tracker.correlation(j), 1, at.slack(j));
    if (updated != old) {
      at.coefficients[j] = updated;
      tracker.move(j, updated - old);
    }
    return Math.signum(updated) != Math.signum(old) || at.isFree(j) != wasFree;
  }
}
