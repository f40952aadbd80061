package io.gramstream.internal.history.backtest;

import java.time.Instant;

/**
 * The event times that a backfit takes, from {@code from} up to, but without, {@code to}, and their
 * periods. These are counted from {@code from}, or else back from {@code to}, or else from 1970.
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

  /** Whether a row's time has any say. */
  public boolean needsTimes() {
    return from != NO_START || to != NO_END || walks();
  }

  /** Whether there is a fit for each period, and not just one. */
  public boolean walks() {
    return every > 0;
  }

  /** The start of the period that holds this time. */
  long periodOf(long time) {
    long origin = from != NO_START ? from : to != NO_END ? to : 0;
    return walks() ? time - Math.floorMod(time - origin, every) : 0;
  }

  /** The end of the period that starts then. */
  long endOf(long period) {
    return Math.min(period + every, to);
  }
}
