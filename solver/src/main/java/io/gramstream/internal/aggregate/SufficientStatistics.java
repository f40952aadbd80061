package io.gramstream.internal.aggregate;

import io.gramstream.family.Family;
import io.gramstream.internal.features.formula.FeatureKey;
import io.gramstream.internal.features.formula.Row;
import io.gramstream.path.Dataset;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;

/**
 * The mergeable sufficient statistics of one model and group. A row that has left the window of a
 * partial aggregate has left that of the merged one too. Not thread-safe.
 */
public abstract sealed class SufficientStatistics permits GaussianStatistics, GlmStatistics {
  /** The {@link #newest} time of empty statistics. */
  public static final long NO_TIME = Long.MIN_VALUE;

  final AggregationSpec spec;
  long newest;

  SufficientStatistics(AggregationSpec spec, long newest) {
    this.spec = spec;
    this.newest = newest;
  }

  /** Empty statistics of the kind that the family needs. */
  public static SufficientStatistics of(AggregationSpec spec) {
    return spec.family() == Family.GAUSSIAN
        ? new GaussianStatistics(spec)
        : new GlmStatistics(spec);
  }

  /**
   * Adds a row, and returns whether it counts. One of weight 0 changes nothing, and adds no level.
   * One that is older than the window counts, as if it had been added and then evicted.
   *
   * @throws StateLimitException if the row would make the model too wide
   */
  public abstract boolean accept(Row row);

  /**
   * Adds the rows of other statistics of the same model.
   *
   * @throws StateLimitException if they would make the model too wide; some may be added by then
   */
  public abstract void combine(SufficientStatistics other);

  /** Advances event time, as a row of that time would, and evicts what leaves the window. */
  public abstract void advanceTo(long time);

  /** Bounds the size of the state by replacing retained rows with an approximation, if any. */
  public void condense() {}

  /** Whether a fit is that of the rows themselves, as it is until some are condensed. */
  public boolean isExact() {
    return true;
  }

  /** The classes that a multinomial model's rows have, in the order of its paths; else empty. */
  public List<String> classes() {
    return List.of();
  }

  public AggregationSpec spec() {
    return spec;
  }

  /** The time of the newest row. */
  public long newest() {
    return newest;
  }

  /** The number of rows in the window. */
  public abstract long rows();

  /** The sum of their weights, decayed to the newest time. */
  public abstract double weight();

  /** The columns that those rows have besides the formula's dense ones. */
  public abstract Set<FeatureKey> sparseColumns();

  /**
   * The solver's input. The order of its features does not depend on the order of the rows.
   *
   * @throws StateLimitException if there are too many
   */
  public abstract Dataset dataset();

  /** A fitted model's weighted mean deviance on these rows: if gaussian, its mean squared error. */
  public abstract double meanDeviance(
      int target, double intercept, Map<String, Double> coefficients);

  /** The same for a whole model: the sum over its targets, or one figure for all its classes. */
  public double meanDeviance(List<FittedTarget> fit) {
    return IntStream.range(0, fit.size())
        .mapToDouble(t -> meanDeviance(t, fit.get(t).intercept(), fit.get(t).coefficients()))
        .sum();
  }

  /** The moments of the rows as they came, which for a GLM are not those that it is fitted to. */
  abstract GaussianStatistics plain();

  /** The mean and variance of each target, and of each feature that every row has, by name. */
  public Map<String, ColumnSpread> spreads() {
    return new FeatureLayout(plain(), Set.of()).spreads();
  }

  /** An estimate of the heap that these statistics hold. */
  public abstract long heapBytes();

  /** An estimate of their size when stored. */
  public abstract long storedBytes();
}
