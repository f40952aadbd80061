package io.gramstream.internal.engine.decode;

import io.gramstream.internal.client.JsonCollections;
import io.gramstream.internal.features.expression.EventField;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * A trie of the keys that lead to wanted fields in a nested event. A dot in a field's name can be
 * part of a key or a level of nesting, so {@code a.b} is reached both by the key "a.b" and by "a",
 * then "b".
 */
final class FieldTree {
  static final int NO_SLOT = -1;

  private final Map<String, FieldTree> children = new HashMap<>();
  private int slot = NO_SLOT;

  static FieldTree of(List<EventField> fields) {
    FieldTree root = new FieldTree();
    Map<String, FieldTree> byPath = new HashMap<>();
    for (int slot = 0; slot < fields.size(); slot++) {
      String name = fields.get(slot).name();
      // Each path so far, with the index in the name at which its next key starts.
      Map<Integer, FieldTree> parents = new HashMap<>(Map.of(0, root));
      for (int end = 0; end <= name.length(); end++) {
        // The text between any two dots can be a key, which is quadratic. So split only at as many
        // dots as an event can have levels.
        if (end == name.length()
            || (name.charAt(end) == '.' && parents.size() <= JsonCollections.MAX_DEPTH)) {
          String path = name.substring(0, end);
          FieldTree node = byPath.computeIfAbsent(path, unused -> new FieldTree());
          parents.forEach((start, parent) -> parent.children.put(path.substring(start), node));
          parents.put(end + 1, node);
          node.slot = end == name.length() ? slot : node.slot;
        }
      }
    }
    return root;
  }

  Map<String, FieldTree> children() {
    return children;
  }

  boolean hasChildren() {
    return !children.isEmpty();
  }

  /** The slot of the field that ends here, or {@link #NO_SLOT}. */
  int slot() {
    return slot;
  }
}
