package io.gramstream.internal.history.apply;

import java.util.List;
import java.util.Locale;

/**
 * What {@code apply} does to one model.
 *
 * @param detail why, or which keys
 * @param losses the rows that a rebuild would lose, a phrase for each kind
 */
public record ModelChange(Kind kind, String name, String detail, List<String> losses) {
  public enum Kind {
    ADD,
    /** It had left the file, and goes on from the offsets that it had reached. */
    RESUME,
    /** Its rows change, so a new generation reads its topic again. */
    REBUILD,
    /** Other keys change, which apply at once. */
    UPDATE,
    PRUNE,
    UNCHANGED,
    /** The file lacks it, and it stays as it is. */
    KEEP;

    /** Whether anything changes. */
    public boolean acts() {
      return this != UNCHANGED && this != KEEP;
    }

    @Override
    public String toString() {
      return name().toLowerCase(Locale.ROOT);
    }
  }

  ModelChange(Kind kind, String name, String detail) {
    this(kind, name, detail, List.of());
  }
}
