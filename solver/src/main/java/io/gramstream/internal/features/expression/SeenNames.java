package io.gramstream.internal.features.expression;

import java.util.Arrays;
import java.util.HashSet;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** A reusable open-addressing set that finds a map's duplicate keys without allocating. */
public final class SeenNames {
  /** Longer probing may be hash flooding, which a {@code HashSet} withstands. */
  private static final int MAX_PROBES = 16;

  private final Set<String> overflow = new HashSet<>();
  private @Nullable String[] table = new String[0];
  private int mask;

  /** Clears the set, and sizes it for {@code count} names. */
  public void reset(int count) {
    int size = Integer.highestOneBit(8 * count + 1);
    if (table.length < size) {
      table = new String[size];
    }
    Arrays.fill(table, 0, size, null);
    mask = size - 1;
    overflow.clear();
  }

  /** Whether the name is new. */
  public boolean add(String name) {
    int hash = name.hashCode() * 0x9e3779b1;
    for (int probe = 0; probe < MAX_PROBES; probe++) {
      int at = ((hash ^ (hash >>> 15)) + probe) & mask;
      String occupant = table[at];
      if (occupant == null) {
        table[at] = name;
        return true;
      }
      if (occupant.equals(name)) {
        return false;
      }
    }
    return overflow.add(name);
  }
}
