package io.gramstream.internal.history.backtest;

import java.time.Instant;

/**
 * The event times that a backfit covers, {@code from} inclusive and {@code to} exclusive, and their
 * periods. These are aligned to {@code from}, or else to {@code to}, or else to 1970.
 *
 * @param every the length of a period in milliseconds; 0 for one period in all
 */
public record Timeline(long from, long to, long every) {
  public static final long NO_START = Long.MIN_VALUE;
  public static final long NO_END = Long.MAX_VALUE;

  /** A time in UTC as ISO-8601, with midnight left out. */
  public static String text(long time) {
    return Instant.ofEpochMilli(time).toString().replace("T00:00:00Z", "");
  }

  /** Whether rows need an event time. */
  public boolean needsTimes() {
    return from != NO_START || to != NO_END || isBacktest();
  }

  /** Whether this is a backtest, with a fit for each period. */
  public boolean isBacktest() {
    return every > 0;
  }

  /** The start of the period that holds this time. */
  long periodOf(long time) {
    long origin = from != NO_START ? from : to != NO_END ? to : 0;
    return isBacktest() ? time - Math.floorMod(time - origin, every) : 0;
  }

  /** The end of the period that starts then. */
  long endOf(long period) {
    return Math.min(period + every, to);
  }
}
