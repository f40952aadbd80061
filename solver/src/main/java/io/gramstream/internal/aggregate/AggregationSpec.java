package io.gramstream.internal.aggregate;

import io.gramstream.family.Family;
import io.gramstream.internal.features.formula.Formula;
import io.gramstream.internal.solver.data.GlmData;
import io.gramstream.internal.solver.data.RowBlockStore;
import io.gramstream.internal.solver.loss.FamilyLosses;
import io.gramstream.internal.solver.loss.Loss;

/**
 * How a model's rows are aggregated: into one cell for each window bucket and fold.
 *
 * @param folds 1 without cross-validation
 * @param power Tweedie's; no other family reads it
 * @param blockStore stores the retained rows of a GLM
 * @param sampleRows the size of the sample that a GLM keeps of the rows that it condenses
 */
public record AggregationSpec(
    Formula formula,
    int folds,
    DecayAndWindow decayAndWindow,
    RowRetention retention,
    Family family,
    double power,
    RowBlockStore blockStore,
    int sampleRows) {
  /** A packed Gram matrix of this width takes 400 MB. */
  static final int MAX_COLUMNS = 10_000;

  /** The column limit for rows that are retained. */
  private static final int MAX_RETAINED_COLUMNS = 2_000_000;

  /** The limit on buckets × folds × columns². Statistics of that size take 4 GB. */
  private static final long MAX_GRAM_ENTRIES = 1_000_000_000;

  /** When raw rows are retained, for a solver that needs no Gram matrix. */
  public enum RowRetention {
    NEVER,
    IF_TOO_WIDE,
    ALWAYS,
  }

  /** The spec of a gaussian model. */
  public AggregationSpec(Formula formula, int folds, DecayAndWindow decay, RowRetention rows) {
    this(formula, folds, decay, rows, Family.GAUSSIAN, 0, RowBlockStore.HEAP, 0);
  }

  Loss loss() {
    return FamilyLosses.of(family, power);
  }

  /** The spec of Gram matrices with the same buckets and folds. */
  public AggregationSpec ofMoments() {
    return new AggregationSpec(formula, folds, decayAndWindow, RowRetention.NEVER);
  }

  /** What tells the cell of a bucket and fold from a group's others. Older buckets sort first. */
  public long cellKey(long bucket, int fold) {
    return bucket * folds + fold;
  }

  /** The most targets and features that the Gram matrices may have. */
  int maxGramColumns() {
    double cells = (double) folds * decayAndWindow.buckets();
    return (int) Math.min(MAX_COLUMNS, Math.sqrt((double) MAX_GRAM_ENTRIES / cells));
  }

  /**
   * Checks the width of the Gram matrices.
   *
   * @throws StateLimitException if it is past {@link #maxGramColumns}
   */
  public void requireGramWidth(int width) {
    if (width > maxGramColumns()) {
      String cells =
          maxGramColumns() == MAX_COLUMNS
              ? ""
              : ", the limit for %d buckets × %d folds".formatted(decayAndWindow.buckets(), folds);
      throw new StateLimitException(maxGramColumns(), cells);
    }
  }

  static void requireClasses(int classes) {
    if (classes > GlmData.MAX_CLASSES) {
      throw new StateLimitException(
          "the target has more than %d classes; merge the rare ones, or for an amount use another family"
              .formatted(GlmData.MAX_CLASSES));
    }
  }

  /** The same check, with the higher limit if the rows are retained instead. */
  void requireWidth(int width, boolean retainsRows) {
    if (!retainsRows) {
      requireGramWidth(width);
    } else if (width > MAX_RETAINED_COLUMNS) {
      throw new StateLimitException(MAX_RETAINED_COLUMNS, "");
    }
  }
}
