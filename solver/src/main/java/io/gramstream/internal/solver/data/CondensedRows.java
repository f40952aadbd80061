package io.gramstream.internal.solver.data;

import io.gramstream.moments.Moments;
import java.util.Arrays;
import java.util.List;

/**
 * What stands for the rows that a live model has discarded: quadratic approximations of them all,
 * and a sample that estimates the error of those. Their deviance is taken as
 *
 * <pre>quadratic of all + (exact deviance of the sample − quadratic of the sample)</pre>
 *
 * which is a difference estimator (Särndal, Swensson and Wretman, 1992).
 *
 * @param totals one for each fold; or none, if no row is condensed
 * @param ofAll the quadratics of all the rows
 * @param replicate the same sample with other weights, which shows its noise; it may be left out
 */
public record CondensedRows(
    List<Totals> totals,
    List<QuadraticApproximation> ofAll,
    Sample sample,
    Sample replicate,
    Blend blend) {
  public static final CondensedRows NONE =
      new CondensedRows(List.of(), List.of(), Sample.NONE, Sample.NONE, Blend.NONE);

  /**
   * One fold's rows as they came.
   *
   * @param plain the settled moments of y and then the features
   * @param classWeights the weight of each class, for a multinomial model
   * @param pearson their Pearson statistic, each row at the estimate of its time
   */
  @SuppressWarnings("ArrayRecordComponent") // Never compared.
  public record Totals(Moments plain, double[] classWeights, double pearson) {}

  /**
   * Sampled rows.
   *
   * @param blocks each row's weight is over its chance of being sampled. A Cox event's target is
   *     that chance
   * @param quadratics their own, with negative multipliers
   */
  public record Sample(List<RowBlock> blocks, List<QuadraticApproximation> quadratics) {
    public static final Sample NONE = new Sample(List.of(), List.of());

    private Sample withFeatures(int[] kept) {
      return new Sample(blocks, quadratics.stream().map(own -> own.withFeatures(kept)).toList());
    }

    private Sample times(double factor) {
      return factor == 0
          ? NONE
          : new Sample(
              blocks.stream()
                  .map(
                      block ->
                          block.withWeights(
                              Arrays.stream(block.weights()).map(w -> factor * w).toArray()))
                  .toList(),
              quadratics.stream().map(own -> own.times(factor)).toList());
    }
  }

  public boolean isEmpty() {
    return totals.isEmpty();
  }

  /** Whether the deviance has a negative term, and so may not be convex. */
  public boolean isCorrected() {
    return !sample.blocks().isEmpty();
  }

  /** Whether some rows were condensed before a class appeared, and no sample makes up for that. */
  public boolean missesAClass() {
    long rows = totals.stream().mapToLong(own -> own.plain().count()).sum();
    long classes = isEmpty() ? 0 : totals.get(0).classWeights().length;
    long squares =
        ofAll.stream()
            .flatMap(own -> own.squares().stream())
            .mapToLong(own -> own.working().count())
            .sum();
    return !isCorrected() && squares < rows * classes * (classes - 1) / 2;
  }

  /**
   * These with the correction scaled by a factor from 0 to 1. The replicate keeps all of its own.
   */
  public CondensedRows damped(double factor) {
    return new CondensedRows(totals, ofAll, sample.times(factor), replicate, blend);
  }

  /** These with no correction, and no means to measure one. */
  public CondensedRows withoutSample() {
    return new CondensedRows(totals, ofAll, Sample.NONE, Sample.NONE, blend);
  }

  /** These with the replicate in place of the sample. */
  public CondensedRows replicated() {
    return new CondensedRows(totals, ofAll, replicate, Sample.NONE, blend);
  }

  CondensedRows withFeatures(int[] kept) {
    return new CondensedRows(
        totals.stream()
            .map(
                own ->
                    new Totals(
                        QuadraticApproximation.project(own.plain(), kept),
                        own.classWeights(),
                        own.pearson()))
            .toList(),
        ofAll.stream().map(quadratic -> quadratic.withFeatures(kept)).toList(),
        sample.withFeatures(kept),
        replicate.withFeatures(kept),
        blend.withFeatures(kept));
  }
}
