package io.gramstream.internal.solver.selection;

import io.gramstream.family.Family;
import io.gramstream.moments.EffectiveCount;
import io.gramstream.moments.Moments;
import io.gramstream.path.WeightType;

/**
 * What selection needs to know of the rows.
 *
 * @param weight the sum of their weights
 * @param looksAggregated whether a GLM's rows seem to stand for many trials each
 * @param dispersion the family's, for a row of the mean weight; 1 if it is gaussian or has none
 * @param informativeShare the share of the rows that add a term to the likelihood
 */
public record SampleSize(
    Family family,
    long rows,
    double weight,
    EffectiveCount effective,
    boolean looksAggregated,
    double dispersion,
    double informativeShare) {
  /** The number of observations that the weights stand for. */
  public double size(WeightType type) {
    return type == WeightType.FREQUENCY ? weight : effective.rows();
  }

  public static SampleSize of(Moments moments) {
    return new SampleSize(
        Family.GAUSSIAN, moments.count(), moments.weight(), moments.effectiveCount(), false, 1, 1);
  }
}
