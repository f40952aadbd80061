package io.gramstream.internal.solver.algorithm.cd;

import io.gramstream.internal.solver.kernel.Interruption;
import io.gramstream.internal.solver.problem.CorrelationUpdater;
import java.util.stream.IntStream;

/**
 * Cyclic coordinate descent with covariance or naive updates (Friedman, Hastie and Tibshirani,
 * 2010). It finds roughly which coefficients are non-zero in a few sweeps, but converges slowly
 * where features are correlated, so it stops there.
 */
final class CyclicSweeps {
  private static final int MAX_SWEEPS = 12;

  private CyclicSweeps() {}

  /**
   * Sweeps until no coefficient changes sign, or reaches or leaves 0 or a bound.
   *
   * @param solvedLambda the lambda at which the iterate was last optimal
   */
  static void findSupport(Iterate iterate, double solvedLambda) {
    int[] strong =
        IntStream.range(0, iterate.size).filter(j -> isStrong(iterate, j, solvedLambda)).toArray();
    CorrelationUpdater updater = iterate.problem.design().updater(iterate.correlations);
    boolean moved = true;
    for (int sweep = 0; moved && sweep < MAX_SWEEPS && iterate.tryIteration(); sweep++) {
      Interruption.check();
      moved = false;
      for (int j : strong) {
        moved |= update(iterate, updater, j);
      }
    }
    updater.finish();
  }

  /**
   * The sequential strong rule (Tibshirani and others, 2012): a correlation seldom moves faster
   * than its threshold does. The check on all features catches the exceptions.
   */
  private static boolean isStrong(Iterate iterate, int j, double solvedLambda) {
    double fall = Math.max(0, iterate.penalty.l1At(j, solvedLambda) - iterate.penalty.l1(j));
    return iterate.coefficients[j] != 0
        || iterate.penalty.maxDescentRate(j, 0, iterate.correlations[j]) > -fall;
  }

  /** Minimises over one coefficient by soft thresholding; returns whether the support changed. */
  private static boolean update(Iterate iterate, CorrelationUpdater updater, int j) {
    double old = iterate.coefficients[j];
    boolean wasFree = iterate.isFree(j);
    double updated = iterate.penalty.prox(j, old + updater.correlation(j), 1, iterate.tolerance(j));
    if (updated != old) {
      iterate.coefficients[j] = updated;
      updater.move(j, updated - old);
    }
    return Math.signum(updated) != Math.signum(old) || iterate.isFree(j) != wasFree;
  }
}
