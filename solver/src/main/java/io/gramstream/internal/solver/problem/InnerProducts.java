package io.gramstream.internal.solver.problem;

/** A source of the mean products of scaled columns: the co-moments, or the rows. */
interface InnerProducts {
  Scaling scaling();

  /** A new array of the products of a target with every feature. */
  double[] ofTarget(int target);

  /** As {@link StandardizedDesign#gramRow}. */
  double[] ofFeature(int feature);

  /** As {@link StandardizedDesign#products}. */
  void among(int feature, int[] others, int count, double[] into);

  /** As {@link StandardizedDesign#track}. */
  CorrelationUpdater track(double[] correlations);
}
