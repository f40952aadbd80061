package io.gramstream.internal.streams.merge;

import io.gramstream.internal.engine.config.Trigger;
import java.util.Comparator;
import java.util.HashMap;
import java.util.Map;
import java.util.NavigableSet;
import java.util.Objects;
import java.util.TreeSet;

/** A priority queue of groups by due time, with at most one entry for each. */
final class DueQueue {
  private record DueGroup(long due, String key) {}

  private final Map<String, DueGroup> byKey = new HashMap<>();
  private final NavigableSet<DueGroup> byTime =
      new TreeSet<>(Comparator.comparingLong(DueGroup::due).thenComparing(DueGroup::key));

  /** Adds a group, unless it is queued already for that time or an earlier one. */
  void add(String key, long due) {
    DueGroup known = byKey.get(key);
    if (due < (known == null ? Trigger.NEVER : known.due())) {
      if (known != null) {
        byTime.remove(known);
      }
      DueGroup item = new DueGroup(due, key);
      byKey.put(key, item);
      byTime.add(item);
    }
  }

  /** Removes the groups whose keys have this prefix. */
  void removeAll(String prefix) {
    byKey.keySet().removeIf(key -> key.startsWith(prefix));
    byTime.removeIf(group -> group.key().startsWith(prefix));
  }

  long nextDue() {
    return byTime.isEmpty() ? Trigger.NEVER : byTime.first().due();
  }

  String removeNext() {
    String key = Objects.requireNonNull(byTime.pollFirst()).key();
    byKey.remove(key);
    return key;
  }
}
