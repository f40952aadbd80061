package io.gramstream.internal.cli.send;

import java.time.Duration;

/** The schedule on which rows are sent. */
@FunctionalInterface
public interface SendRate {
  /** As fast as the broker takes them. */
  SendRate UNLIMITED = row -> 0;

  /** The seconds from the start until a row is due. Rows count from 0. */
  double secondsTo(long row);

  static SendRate steady(double rowsPerSecond) {
    return row -> row / rowsPerSecond;
  }

  /** A rate that rises linearly from 0, and sends this many rows in the given time. */
  static SendRate accelerating(long rows, Duration total) {
    return row -> total.toMillis() / 1e3 * Math.sqrt((double) row / rows);
  }
}
