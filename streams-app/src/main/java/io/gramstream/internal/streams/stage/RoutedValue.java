package io.gramstream.internal.streams.stage;

import org.jspecify.annotations.Nullable;

/**
 * A value that a stage forwards, and the route to its topic. A null value is a tombstone.
 *
 * @param topic where it goes, on the route {@code JOINED}
 */
@SuppressWarnings("ArrayRecordComponent") // Kafka's own type for a value; never compared.
public record RoutedValue(Route route, byte @Nullable [] value, String topic) {
  /** The key of a barrier among the deltas. No group's key starts with a slash. */
  public static final String BARRIER_KEY = "/";

  public RoutedValue(Route route, byte @Nullable [] value) {
    this(route, value, "");
  }

  /** The topics that the stages write. */
  public enum Route {
    DELTA,
    REJECTED,
    PATH,
    COEFFICIENTS,
    PINNED,
    REPLY,
    COUNTS,
    JOIN,
    JOINED
  }
}
