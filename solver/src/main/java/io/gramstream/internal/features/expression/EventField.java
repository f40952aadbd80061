package io.gramstream.internal.features.expression;

import java.util.EnumSet;
import java.util.Set;

/** A field that some model reads from each event, and the ways in which it is read. */
public record EventField(String name, Set<Usage> usages) {
  /** How a model uses a field. */
  public enum Usage {
    /** Only the numeric value matters. */
    NUMBER,
    /** The exact text matters, even of a number: a long id does not fit a double. */
    TEXT,
    /** A date and time, or milliseconds since 1970. */
    TIME,
    /** An array or a map of numbers. */
    COLLECTION,
  }

  public boolean is(Usage usage) {
    return usages.contains(usage);
  }

  EventField with(Usage usage) {
    Set<Usage> more = EnumSet.of(usage);
    more.addAll(usages);
    return new EventField(name, Set.copyOf(more));
  }
}
