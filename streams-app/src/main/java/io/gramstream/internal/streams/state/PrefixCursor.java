package io.gramstream.internal.streams.state;

import io.gramstream.internal.streams.stage.Pacer;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.function.BiConsumer;
import org.apache.kafka.streams.KeyValue;
import org.apache.kafka.streams.state.KeyValueIterator;
import org.apache.kafka.streams.state.KeyValueStore;

/**
 * Visits the keys under some prefixes of a store, in batches that end well within a transaction.
 */
public final class PrefixCursor {
  private static final int MAX_KEYS = 500;
  private static final long MAX_BYTES = 8 << 20;
  private static final long MAX_NANOS = Pacer.SLICE.toNanos();

  private final KeyValueStore<String, byte[]> store;
  private final Deque<String> prefixes;
  private String last;

  /** The prefixes are visited in this order, and end in an ASCII character. */
  public PrefixCursor(KeyValueStore<String, byte[]> store, List<String> prefixes) {
    this(store, prefixes, "");
  }

  /** Goes on after the key that {@link #last} gave. */
  public PrefixCursor(KeyValueStore<String, byte[]> store, List<String> prefixes, String last) {
    this.store = store;
    this.prefixes = new ArrayDeque<>(prefixes);
    this.last = last;
    while (this.prefixes.stream().skip(1).anyMatch(last::startsWith)) {
      this.prefixes.remove();
    }
  }

  public boolean isDone() {
    return prefixes.isEmpty();
  }

  /** The key that was visited last. */
  public String last() {
    return last;
  }

  /** Visits the next batch. The action may write to the store. */
  public void advance(BiConsumer<String, byte[]> action) {
    long deadline = System.nanoTime() + MAX_NANOS;
    while (!isDone()) {
      List<KeyValue<String, byte[]>> batch = next(prefixes.element());
      if (batch.isEmpty()) {
        prefixes.remove();
        last = "";
        continue;
      }
      for (KeyValue<String, byte[]> entry : batch) {
        action.accept(entry.key, entry.value);
        last = entry.key;
        if (System.nanoTime() - deadline > 0) {
          return;
        }
      }
      if (batch.size() == MAX_KEYS) {
        return;
      }
    }
  }

  /** Deletes the next batch. */
  public void deleteSome() {
    advance((key, value) -> store.put(key, null));
  }

  private List<KeyValue<String, byte[]>> next(String prefix) {
    int end = prefix.length() - 1;
    String after = prefix.substring(0, end) + (char) (prefix.charAt(end) + 1);
    List<KeyValue<String, byte[]>> batch = new ArrayList<>();
    long bytes = 0;
    try (KeyValueIterator<String, byte[]> entries =
        store.range(last.startsWith(prefix) ? last : prefix, after)) {
      while (entries.hasNext() && batch.size() < MAX_KEYS && bytes < MAX_BYTES) {
        KeyValue<String, byte[]> entry = entries.next();
        if (entry.key.startsWith(prefix) && !entry.key.equals(last)) {
          batch.add(entry);
          bytes += entry.value.length;
        }
      }
    }
    return batch;
  }
}
