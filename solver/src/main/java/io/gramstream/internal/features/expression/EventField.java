package io.gramstream.internal.features.expression;

import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * A field that some model reads from each event, and the ways in which it is read.
 *
 * @param required whether a model needs it whatever other fields the events have
 * @param standsInFor the fields in whose absence it is needed: {@code a} stands in for {@code a-b}
 * @param hint what to add to a message that says that the field is missing
 */
public record EventField(
    String name, Set<Usage> usages, boolean required, Set<String> standsInFor, String hint) {
  /** How a model uses a field. */
  public enum Usage {
    /** Only the numeric value matters. */
    NUMBER,
    /** The exact text matters, even of a number: a long id does not fit a double. */
    TEXT,
    /** A date and time, or a number in some unit of time. */
    TIME,
    /** With {@link #TIME}: the model states that unit. */
    STATED_UNIT,
    /** An array or a map of numbers. */
    COLLECTION,
    /** Bytes, as text in Base64. */
    BINARY,
    /**
     * A file's cell as it is written, to be copied and not interpreted. Never with another usage.
     */
    VERBATIM,
    /** Only whether it has a value matters. */
    PRESENCE
  }

  /** A required field. */
  public static EventField of(String name, Usage usage) {
    return new EventField(name, Set.of(usage), true, Set.of(), "");
  }

  public boolean is(Usage usage) {
    return usages.contains(usage);
  }

  /** Whether it is a fault for events to lack this field, given the fields that they have. */
  public boolean isNeeded(Predicate<String> has) {
    return required || !standsInFor.stream().allMatch(has);
  }

  public EventField renamed(String other) {
    return new EventField(other, usages, required, standsInFor, hint);
  }

  EventField merge(EventField other) {
    return new EventField(
        name,
        union(usages, other.usages),
        required || other.required,
        union(standsInFor, other.standsInFor),
        hint.isEmpty() ? other.hint : hint);
  }

  private static <T> Set<T> union(Set<T> a, Set<T> b) {
    return a.containsAll(b)
        ? a
        : Stream.concat(a.stream(), b.stream()).collect(Collectors.toUnmodifiableSet());
  }
}
