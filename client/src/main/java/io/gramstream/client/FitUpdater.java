package io.gramstream.client;

import io.gramstream.internal.client.ClassAssembler;
import io.gramstream.internal.client.ClassTag;
import java.util.List;
import java.util.function.Consumer;

/**
 * Applies a topic's records to a {@link FitTable}, a whole fit at a time, and reports each change.
 */
final class FitUpdater {
  private final FitTable table;
  private final Consumer<FittedModel> onUpdate;
  private final Consumer<FittedModel> onRemoval;
  private final ClassAssembler<FittedModel> classes = new ClassAssembler<>(this::swap);

  FitUpdater(FitTable table, Consumer<FittedModel> onUpdate, Consumer<FittedModel> onRemoval) {
    this.table = table;
    this.onUpdate = onUpdate;
    this.onRemoval = onRemoval;
  }

  void put(String key, int partition, long publishedAt, FittedModel fit) {
    ClassTag tag = fit.tag();
    if (tag == null) {
      store(key, partition, publishedAt, fit);
    } else {
      classes.put(key, partition, publishedAt, tag, fit);
    }
  }

  void remove(String key, int partition, long publishedAt) {
    classes.remove(key, partition, publishedAt);
    drop(key);
  }

  /** See {@link ClassAssembler#hasSettled}. */
  boolean hasSettled() {
    return classes.hasSettled();
  }

  private void swap(String key, List<FittedModel> fit) {
    if (fit.isEmpty()) {
      drop(key);
    } else {
      // The assembler has left out what is stale.
      store(key, 0, 0, FittedModel.ofClasses(fit));
    }
  }

  private void store(String key, int partition, long publishedAt, FittedModel fit) {
    if (table.put(key, partition, publishedAt, fit)) {
      onUpdate.accept(fit);
    }
  }

  private void drop(String key) {
    FittedModel removed = table.remove(key);
    if (removed != null) {
      onRemoval.accept(removed);
    }
  }
}
