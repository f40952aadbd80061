package io.gramstream.internal.streams.runtime;

import io.gramstream.internal.engine.config.Durations;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.function.LongSupplier;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The transaction timeout of an instance's producers. A snapshot or a delta is written in one
 * transaction, and one that is too large for the timeout would abort for ever. So the timeout is
 * doubled each time that a large transaction has outlasted it. Thread-safe.
 */
final class TransactionTimeout {
  private static final Logger LOG = LoggerFactory.getLogger(TransactionTimeout.class);

  /** A smaller transaction was held up by an outage, and not by its size. */
  private static final long LARGE_BYTES = 1 << 20;

  /** The default of max.poll.interval.ms, after which a busy thread loses its tasks anyway. */
  private static final Duration MAX_TIMEOUT = Duration.ofMinutes(5);

  /** A long timeout slows the takeover after a crash, so outages must not add up to one. */
  private static final Duration RAISE_DURATION = Duration.ofDays(1);

  private final LongSupplier nanoTime;
  private Duration raised = Duration.ZERO;
  private long raisedAt;

  TransactionTimeout(LongSupplier nanoTime) {
    this.nanoTime = nanoTime;
  }

  /** The timeout for a new producer. */
  synchronized Duration atLeast(Duration configured) {
    boolean holds = nanoTime.getAsLong() - raisedAt < RAISE_DURATION.toNanos();
    return holds && raised.compareTo(configured) > 0 ? raised : configured;
  }

  /** Called when a producer with this timeout has aborted a transaction. */
  synchronized void aborted(Duration timeout, Duration open, long bytes) {
    if (bytes < LARGE_BYTES || open.compareTo(timeout) <= 0) {
      return;
    }
    String what =
        "a transaction of %d MB has outlasted its timeout of %s"
            .formatted(bytes >> 20, Durations.format(timeout));
    if (timeout.compareTo(MAX_TIMEOUT) >= 0) {
      LOG.error(
          "{}; if this recurs, raise transaction.timeout.ms and max.poll.interval.ms, or make the model smaller",
          what);
      return;
    }
    raised = Collections.min(List.of(timeout.multipliedBy(2), MAX_TIMEOUT));
    raisedAt = nanoTime.getAsLong();
    LOG.warn(
        "{}; trying again with {}. If this recurs, raise transaction.timeout.ms",
        what,
        Durations.format(raised));
  }
}
