package io.gramstream.internal.solver.problem;

/** Keeps an array of correlations up with coefficients that move one at a time. */
public interface CorrelationUpdater {
  /** A feature's correlation after the moves so far. */
  double correlation(int feature);

  /** Takes in a change of a feature's coefficient. */
  void move(int feature, double change);

  /** Takes in a change of every coefficient, many of them by 0. */
  default void moveAll(double[] changes) {
    for (int j = 0; j < changes.length; j++) {
      if (changes[j] != 0) {
        move(j, changes[j]);
      }
    }
  }

  /** Brings the whole array up to date. It is the last call. */
  void finish();
}
