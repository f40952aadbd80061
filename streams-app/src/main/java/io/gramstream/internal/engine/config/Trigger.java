package io.gramstream.internal.engine.config;

import java.time.Duration;
import org.jspecify.annotations.Nullable;

/**
 * When new rows lead to a fit: as soon as one of the conditions holds.
 *
 * @param every the time since the last fit began
 * @param rows the number of rows that the last fit lacks
 * @param drift the published model's error on new rows, as a multiple of what was expected
 */
public record Trigger(@Nullable Duration every, @Nullable Long rows, @Nullable Double drift) {
  public static final Trigger DEFAULT = new Trigger(Duration.ofMillis(500), null, null);

  /** The time of a fit that no condition will bring about without more rows. */
  public static final long NEVER = Long.MAX_VALUE;

  private static final long QUICKEST_PACE = 25;
  private static final long STEADY_PACE = 100;
  private static final long MAX_SHIP_INTERVAL = 5000;
  private static final long GROUPS_A_MILLISECOND = 10;

  /** The moment at which time or rows make a fit due, in epoch milliseconds, or {@link #NEVER}. */
  public long due(long newRows, long lastFitAt, long now) {
    if (rows != null && newRows >= rows) {
      return now;
    }
    // A clock that was set back, or another instance's, delays a fit by one period at most.
    return every == null || newRows == 0 ? NEVER : Math.min(lastFitAt, now) + every.toMillis();
  }

  /**
   * The milliseconds between a partition's deltas. Only the merge stage can count and score rows
   * over all partitions, so those conditions need a steady flow of them.
   */
  public long pace() {
    long pace = every == null ? MAX_SHIP_INTERVAL : Math.max(QUICKEST_PACE, every.toMillis() / 2);
    return Math.min(pace, rows == null && drift == null ? MAX_SHIP_INTERVAL : STEADY_PACE);
  }

  /**
   * The wait after the deltas of so many groups. A delta costs many times what a row does, so rows
   * of very many groups get time to gather; those groups' fits take longer than that.
   */
  public long paceAfter(int groups) {
    return Math.max(pace(), Math.min(MAX_SHIP_INTERVAL, groups / GROUPS_A_MILLISECOND));
  }
}
