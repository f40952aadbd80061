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
 * @param sample each row's weight is over its probability of being sampled. A Cox event's target is
 *     that probability
 */
public record CondensedRows(
    List<Totals> totals,
    List<QuadraticApproximation> quadratics,
    List<RowBlock> sample,
    Blend blend) {
  public static final CondensedRows NONE =
      new CondensedRows(List.of(), List.of(), List.of(), Blend.NONE);

  /**
   * One fold's rows as they came.
   *
   * @param plain the settled moments of y and then the features
   * @param classWeights the weight of each class, for a multinomial model
   * @param pearson their Pearson statistic, each row at the estimate of its time
   */
  @SuppressWarnings("ArrayRecordComponent") // Never compared.
  public record Totals(Moments plain, double[] classWeights, double pearson) {}

  public boolean isEmpty() {
    return totals.isEmpty();
  }

  /** Whether the deviance has a negative term, and so may not be convex. */
  public boolean isCorrected() {
    return !sample.isEmpty();
  }

  /** Whether some rows were condensed before a class appeared, and no sample makes up for that. */
  public boolean missesAClass() {
    long rows = totals.stream().mapToLong(own -> own.plain().count()).sum();
    long classes = isEmpty() ? 0 : totals.get(0).classWeights().length;
    long squares =
        quadratics.stream()
            .flatMap(own -> own.squares().stream())
            .mapToLong(own -> own.working().count())
            .sum();
    return !isCorrected() && squares < rows * classes * (classes - 1) / 2;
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
        quadratics.stream().map(quadratic -> quadratic.withFeatures(kept)).toList(),
        sample,
        blend.withFeatures(kept));
  }

  CondensedRows damped(double factor) {
    return new CondensedRows(
        totals,
        quadratics.stream()
            .map(quadratic -> quadratic.multiplier() < 0 ? quadratic.times(factor) : quadratic)
            .toList(),
        sample.stream()
            .filter(block -> factor > 0)
            .map(
                block ->
                    block.withWeights(
                        Arrays.stream(block.weights()).map(w -> factor * w).toArray()))
            .toList(),
        blend);
  }
}
