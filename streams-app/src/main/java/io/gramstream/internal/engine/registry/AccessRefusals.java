package io.gramstream.internal.engine.registry;

import java.time.Duration;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.LongSupplier;

/**
 * The waiting requests whose credentials are being refused, by thread: rights can differ from one
 * subject to the next, so an answer to one thread says nothing of another. Thread-safe.
 */
final class AccessRefusals {
  private static final Duration LASTING = Duration.ofSeconds(5);

  private record Refusal(long since, String cause) {}

  private final Map<Thread, Refusal> waiting = new ConcurrentHashMap<>();
  private final LongSupplier nanoTime;

  AccessRefusals(LongSupplier nanoTime) {
    this.nanoTime = nanoTime;
  }

  /** This thread's request has been refused, perhaps again. */
  void note(String cause) {
    waiting.merge(
        Thread.currentThread(),
        new Refusal(nanoTime.getAsLong(), cause),
        (first, last) -> new Refusal(first.since(), last.cause()));
  }

  /** This thread's request has met anything else. */
  void clear() {
    waiting.remove(Thread.currentThread());
  }

  Optional<String> lasting() {
    long now = nanoTime.getAsLong();
    return waiting.values().stream()
        .filter(refusal -> now - refusal.since() >= LASTING.toNanos())
        .map(refusal -> "waiting for " + refusal.cause())
        .min(String::compareTo);
  }
}
