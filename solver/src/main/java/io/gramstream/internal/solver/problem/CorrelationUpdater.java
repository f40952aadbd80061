package io.gramstream.internal.solver.problem;

/** Updates an array of correlations as coefficients change, one at a time. */
public interface CorrelationUpdater {
  /** A feature's correlation after the moves so far. */
  double correlation(int feature);

  void move(int feature, double change);

  /** Applies a change of every coefficient; many may be 0. */
  default void moveAll(double[] changes) {
    for (int j = 0; j < changes.length; j++) {
      if (changes[j] != 0) {
        move(j, changes[j]);
      }
    }
  }

  /** Brings the whole array up to date. It is the last call. */
  default void finish() {}
}
