package io.gramstream.internal.aggregate;

import io.gramstream.family.Family;
import io.gramstream.internal.features.formula.FeatureKey;
import io.gramstream.internal.features.formula.Row;
import io.gramstream.path.Dataset;
import java.util.Map;
import java.util.Set;

/**
 * All that a fit needs of the rows of one model and group. A row that has left the window of a part
 * has left the whole's. Not thread-safe.
 */
public sealed interface SufficientStatistics permits GaussianStatistics, GlmStatistics {
  /** The newest time of no rows. */
  long NO_TIME = Long.MIN_VALUE;

  /** The statistics of no rows, of the kind that the scheme's family needs. */
  static SufficientStatistics of(AggregationSpec scheme) {
    return scheme.family() == Family.GAUSSIAN
        ? new GaussianStatistics(scheme)
        : new GlmStatistics(scheme);
  }

  /**
   * Adds a row, and says whether it counts. One of weight 0 changes nothing, and brings no level.
   * One that is older than the window counts as a row that has come and gone.
   *
   * @throws StateLimitException if the row would make the model too wide
   */
  boolean accept(Row row);

  /**
   * Adds the rows of other statistics of the same model.
   *
   * @throws StateLimitException if they would make the model too wide; some may be added by then
   */
  void combine(SufficientStatistics other);

  /** Stops the statistics from growing with their rows, where that takes an approximation. */
  default void condense() {}

  AggregationSpec scheme();

  /** The time of the newest row. */
  long newest();

  /** The number of rows in the window. */
  long rows();

  /** The sum of their weights, decayed to the newest time. */
  double weight();

  /** The columns that those rows have beside the formula's dense ones. */
  Set<FeatureKey> sparseColumns();

  /**
   * What the solver takes, with the features in an order that arrival has no say in.
   *
   * @throws StateLimitException if there are too many
   */
  Dataset dataset();

  /** A fitted model's weighted mean deviance on these rows: if gaussian, its mean squared error. */
  double meanDeviance(int target, double intercept, Map<String, Double> coefficients);

  /** An estimate of the heap that these statistics hold. */
  long heapBytes();

  /** An estimate of their size when stored. */
  long storedBytes();
}
