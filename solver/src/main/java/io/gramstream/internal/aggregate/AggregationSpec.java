package io.gramstream.internal.aggregate;

import io.gramstream.family.Family;
import io.gramstream.internal.features.formula.Formula;
import io.gramstream.internal.solver.data.RowBlockStore;

/**
 * How one model's rows are kept: in a cell for each bucket of its window and each fold.
 *
 * @param folds 1 without cross-validation
 * @param shelf where the rows of a family that is not gaussian go
 */
public record AggregationSpec(
    Formula formula,
    int folds,
    DecayAndWindow ageing,
    Rows rows,
    Family family,
    RowBlockStore shelf) {
  /** A triangle this wide takes 400 MB. */
  static final int MAX_COLUMNS = 10_000;

  /** The most columns of rows that are kept as they are. */
  private static final int MAX_KEPT_COLUMNS = 2_000_000;

  /** The most that buckets × folds × columns² may be. Such statistics take 4 GB. */
  private static final long MAX_PRODUCTS = 1_000_000_000;

  /** Whether the rows themselves are kept, for a solver that needs no Gram matrix. */
  public enum Rows {
    FOLDED,
    KEPT_IF_TOO_WIDE,
    KEPT
  }

  /** A scheme of gaussian moments. */
  public AggregationSpec(Formula formula, int folds, DecayAndWindow ageing, Rows rows) {
    this(formula, folds, ageing, rows, Family.GAUSSIAN, RowBlockStore.HEAP);
  }

  /** The scheme of matrices with the same cells. */
  public AggregationSpec ofMoments() {
    return new AggregationSpec(formula, folds, ageing, Rows.FOLDED);
  }

  /** The most targets and features that can be folded into matrices. */
  int mostColumns() {
    double cells = (double) folds * ageing.buckets();
    return (int) Math.min(MAX_COLUMNS, Math.sqrt((double) MAX_PRODUCTS / cells));
  }

  /**
   * Refuses a width that matrices cannot have.
   *
   * @throws StateLimitException if it is past {@link #mostColumns}
   */
  public void requireFoldable(int width) {
    if (width > mostColumns()) {
      String cells =
          mostColumns() == MAX_COLUMNS
              ? ""
              : ", the limit for %d buckets × %d folds".formatted(ageing.buckets(), folds);
      throw new StateLimitException(mostColumns(), cells);
    }
  }

  /** The same check for rows that are retained. */
  static void requireRetainable(int width) {
    if (width > MAX_KEPT_COLUMNS) {
      throw new StateLimitException(MAX_KEPT_COLUMNS, "");
    }
  }
}
