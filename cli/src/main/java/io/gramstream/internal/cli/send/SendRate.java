package io.gramstream.internal.cli.send;

import java.time.Duration;

/** When each row is due to be sent. */
@FunctionalInterface
public interface SendRate {
  /** As fast as the broker takes them. */
  SendRate UNLIMITED = row -> 0;

  /** The seconds from the start to a row, counted from 0. */
  double secondsTo(long row);

  static SendRate steady(double rowsPerSecond) {
    return row -> row / rowsPerSecond;
  }

  /** Starts with a trickle and speeds up evenly, to send so many rows in the given time. */
  static SendRate accelerating(long rows, Duration total) {
    return row -> total.toMillis() / 1e3 * Math.sqrt((double) row / rows);
  }
}
