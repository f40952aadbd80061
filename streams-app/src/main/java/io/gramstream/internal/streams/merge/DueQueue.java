package io.gramstream.internal.streams.merge;

import io.gramstream.internal.engine.config.Trigger;
import java.util.Comparator;
import java.util.HashMap;
import java.util.Map;
import java.util.NavigableSet;
import java.util.Objects;
import java.util.TreeSet;

/** The groups that wait for a worker, each once, earliest first. Quiet groups are not in it. */
final class DueQueue {
  private record Item(long due, String key) {}

  private final Map<String, Item> byKey = new HashMap<>();
  private final NavigableSet<Item> byTime =
      new TreeSet<>(Comparator.comparingLong(Item::due).thenComparing(Item::key));

  /** Enters a group, unless it is in already for that time or an earlier one. */
  void add(String key, long due) {
    Item known = byKey.get(key);
    if (due < (known == null ? Trigger.NEVER : known.due())) {
      if (known != null) {
        byTime.remove(known);
      }
      Item item = new Item(due, key);
      byKey.put(key, item);
      byTime.add(item);
    }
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
