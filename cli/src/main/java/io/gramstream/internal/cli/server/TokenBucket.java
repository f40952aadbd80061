package io.gramstream.internal.cli.server;

import java.time.Duration;
import java.util.function.LongSupplier;

/** A token bucket that holds {@code burst} tokens and gains one each period. Thread-safe. */
final class TokenBucket {
  private final long period;
  private final long maxUntilFull;
  private final LongSupplier nanos;

  /** When the bucket will be full again. */
  private long fullAt;

  TokenBucket(int burst, Duration period, LongSupplier nanos) {
    this.period = period.toNanos();
    this.maxUntilFull = (burst - 1) * this.period;
    this.nanos = nanos;
    fullAt = nanos.getAsLong();
  }

  synchronized boolean tryAcquire() {
    long now = nanos.getAsLong();
    long untilFull = Math.max(0, fullAt - now);
    if (untilFull > maxUntilFull) {
      return false;
    }
    fullAt = now + untilFull + period;
    return true;
  }
}
