package io.gramstream.internal.cli.server;

import java.time.Duration;
import java.util.function.LongSupplier;

/** So many turns at once, and then one more for each period that passes. Thread-safe. */
final class TokenBucket {
  private final long period;
  private final long slack;
  private final LongSupplier nanos;

  /** When every turn that has been taken will have been earned. */
  private long paidUpAt;

  TokenBucket(int burst, Duration period, LongSupplier nanos) {
    this.period = period.toNanos();
    this.slack = (burst - 1) * this.period;
    this.nanos = nanos;
    paidUpAt = nanos.getAsLong();
  }

  synchronized boolean take() {
    long now = nanos.getAsLong();
    long owed = Math.max(0, paidUpAt - now);
    if (owed > slack) {
      return false;
    }
    paidUpAt = now + owed + period;
    return true;
  }
}
