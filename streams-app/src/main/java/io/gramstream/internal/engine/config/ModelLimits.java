package io.gramstream.internal.engine.config;

import io.gramstream.internal.aggregate.SufficientStatistics;
import io.gramstream.internal.features.expression.RowOutcome;
import io.gramstream.internal.features.formula.Row;
import java.time.Duration;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/**
 * The keys that keep rows out, and say which groups a model fits and keeps. They can change at any
 * restart.
 *
 * @param maxFuture how far ahead of the clock a row's time may be; null for any time
 * @param startsAtEnd whether a new model passes over what its topic holds already
 * @param minRows a group with fewer rows is not fitted
 * @param expireAfter a group that has had no row for this long is deleted
 */
public record ModelLimits(
    @Nullable Duration maxFuture,
    boolean startsAtEnd,
    long minRows,
    long maxGroups,
    @Nullable Duration expireAfter) {
  /** The default of {@code max_groups}. */
  static final long MAX_GROUPS = 1_000_000;

  /** Rejects a row from the future, which would push every other row into the past. */
  public RowOutcome check(Row row, long now) {
    if (maxFuture == null || row.time() <= now + maxFuture.toMillis()) {
      return RowOutcome.ACCEPTED;
    }
    return RowOutcome.rejected(
        "its time %s is more than %s in the future (max_future)"
            .formatted(Instant.ofEpochMilli(row.time()), Durations.format(maxFuture)));
  }

  /** Whether a group has rows enough to be fitted. */
  public boolean fits(SufficientStatistics statistics) {
    return statistics.rows() >= minRows;
  }
}
