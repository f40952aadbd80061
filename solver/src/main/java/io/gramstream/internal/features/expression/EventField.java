package io.gramstream.internal.features.expression;

import java.util.EnumSet;
import java.util.Set;

/** A field that some model reads from each event, and the ways in which it is read. */
public record EventField(String name, Set<Kind> kinds) {
  /** A way to read a field. */
  public enum Kind {
    /** The number is enough. */
    NUMBER,
    /** The text matters, also where it spells a number: a long id does not fit a double. */
    TEXT,
    /** A date and time, or milliseconds since 1970. */
    TIME,
    /** An array or a map of numbers. */
    ITEMS
  }

  public boolean is(Kind kind) {
    return kinds.contains(kind);
  }

  EventField also(Kind kind) {
    Set<Kind> more = EnumSet.of(kind);
    more.addAll(kinds);
    return new EventField(name, Set.copyOf(more));
  }
}
