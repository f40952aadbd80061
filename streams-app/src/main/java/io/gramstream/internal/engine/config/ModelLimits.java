package io.gramstream.internal.engine.config;

import io.gramstream.internal.aggregate.SufficientStatistics;
import io.gramstream.internal.features.expression.RowOutcome;
import io.gramstream.internal.features.formula.Row;
import java.time.Duration;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/**
 * The keys that exclude rows, and that limit which groups a model fits and keeps. They are not part
 * of the fingerprint, so they can change at any restart.
 *
 * @param maxFuture how far ahead of the clock a row's time may be; null for any time
 * @param startsAtLatest whether a new model starts at the latest offsets, and skips earlier events
 * @param minRows a group with fewer rows is not fitted
 * @param expireAfter a group that has had no row for this long is deleted
 */
public record ModelLimits(
    @Nullable Duration maxFuture,
    boolean startsAtLatest,
    long minRows,
    long maxGroups,
    @Nullable Duration expireAfter) {
  static final long DEFAULT_MAX_GROUPS = 1_000_000;

  /** Rejects a row from the future, whose time would decay or expire every other row. */
  public RowOutcome checkMaxFuture(Row row, long now) {
    if (maxFuture == null || row.time() <= now + maxFuture.toMillis()) {
      return RowOutcome.ACCEPTED;
    }
    return RowOutcome.rejected(
        "its time %s is more than %s in the future (max_future)"
            .formatted(Instant.ofEpochMilli(row.time()), Durations.format(maxFuture)));
  }

  public boolean hasMinRows(SufficientStatistics statistics) {
    return statistics.rows() >= minRows;
  }
}
