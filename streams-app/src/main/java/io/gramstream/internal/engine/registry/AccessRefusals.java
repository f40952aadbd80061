package io.gramstream.internal.engine.registry;

import java.time.Duration;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.LongSupplier;

/**
 * Tracks the retrying requests that fail authentication or authorisation, for health checks. It
 * does so by thread: permissions can differ between subjects, so one thread's success says nothing
 * of another's request. Thread-safe.
 */
final class AccessRefusals {
  private static final Duration REPORT_AFTER = Duration.ofSeconds(5);

  private record Refusal(long since, String cause) {}

  private final Map<Thread, Refusal> byThread = new ConcurrentHashMap<>();
  private final LongSupplier nanoTime;

  AccessRefusals(LongSupplier nanoTime) {
    this.nanoTime = nanoTime;
  }

  /** Records that this thread's request was refused, and keeps the time of the first refusal. */
  void record(String cause) {
    byThread.merge(
        Thread.currentThread(),
        new Refusal(nanoTime.getAsLong(), cause),
        (first, last) -> new Refusal(first.since(), last.cause()));
  }

  /** Records that this thread's request had any other outcome. */
  void clear() {
    byThread.remove(Thread.currentThread());
  }

  /** A message, if some request has been refused for {@link #REPORT_AFTER} or longer. */
  Optional<String> persistentRefusal() {
    long now = nanoTime.getAsLong();
    return byThread.values().stream()
        .filter(refusal -> now - refusal.since() >= REPORT_AFTER.toNanos())
        .map(refusal -> "waiting for " + refusal.cause())
        .min(String::compareTo);
  }
}
