package io.gramstream.internal.features.expression;

import java.util.Arrays;
import java.util.HashSet;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The names met so far in one map. Unlike a hash set it builds nothing for each name. */
public final class SeenNames {
  /**
   * Beyond so many probes the names may have been chosen to collide, which a hash set withstands.
   */
  private static final int MAX_PROBES = 16;

  private final Set<String> crowded = new HashSet<>();
  private @Nullable String[] table = new String[0];
  private int mask;

  /** Forgets all names, and makes room for so many. */
  public void reset(int count) {
    int size = Integer.highestOneBit(8 * count + 1);
    if (table.length < size) {
      table = new String[size];
    }
    Arrays.fill(table, 0, size, null);
    mask = size - 1;
    crowded.clear();
  }

  /** Whether the name is new. */
  public boolean add(String name) {
    int hash = name.hashCode() * 0x9e3779b1;
    for (int probe = 0; probe < MAX_PROBES; probe++) {
      int at = ((hash ^ (hash >>> 15)) + probe) & mask;
      String there = table[at];
      if (there == null) {
        table[at] = name;
        return true;
      }
      if (there.equals(name)) {
        return false;
      }
    }
    return crowded.add(name);
  }
}
