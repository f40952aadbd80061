package io.gramstream.internal.engine.config;

import java.time.Duration;
import org.jspecify.annotations.Nullable;

/**
 * The conditions on which new rows trigger a fit. Any one of them is enough.
 *
 * @param every the time since the last fit began
 * @param rows the number of new rows since the last fit
 * @param drift the published model's error on new rows, as a multiple of what was expected
 */
public record Trigger(@Nullable Duration every, @Nullable Long rows, @Nullable Double drift) {
  static final Trigger DEFAULT = new Trigger(Duration.ofMillis(500), null, null);

  /** The due time of a fit that cannot become due without more rows. */
  public static final long NEVER = Long.MAX_VALUE;

  private static final long MIN_FLUSH_MILLIS = 25;
  private static final long FREQUENT_FLUSH_MILLIS = 100;
  private static final long MAX_FLUSH_MILLIS = 5000;
  private static final long GROUPS_PER_MILLISECOND = 10;

  /** The epoch millisecond at which time or rows make a fit due, or {@link #NEVER}. */
  public long dueAt(long newRows, long lastFitAt, long now) {
    if (rows != null && newRows >= rows) {
      return now;
    }
    // A clock that was set back, or another instance's, delays a fit by one period at most.
    return every == null || newRows == 0 ? NEVER : Math.min(lastFitAt, now) + every.toMillis();
  }

  /**
   * The milliseconds until a partition next flushes its deltas, after a flush of so many groups.
   *
   * <p>Only the merge stage can count and score rows over all partitions, so {@code rows} and
   * {@code drift} need frequent flushes. A delta costs many times what a row does, so a model with
   * very many groups flushes less often; fitting those groups takes longer than the delay.
   */
  public long flushIntervalMillis(int groups) {
    long wanted =
        every == null ? MAX_FLUSH_MILLIS : Math.max(MIN_FLUSH_MILLIS, every.toMillis() / 2);
    long limit = rows == null && drift == null ? MAX_FLUSH_MILLIS : FREQUENT_FLUSH_MILLIS;
    long forGroups = Math.min(MAX_FLUSH_MILLIS, groups / GROUPS_PER_MILLISECOND);
    return Math.max(Math.min(wanted, limit), forGroups);
  }
}
