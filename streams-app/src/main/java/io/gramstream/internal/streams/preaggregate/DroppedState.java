package io.gramstream.internal.streams.preaggregate;

import io.gramstream.internal.engine.aggregate.DeltaCodec;
import io.gramstream.internal.engine.catalog.Catalog;
import io.gramstream.internal.engine.catalog.Generations;
import io.gramstream.internal.schemas.StoredGeneration;
import io.gramstream.internal.streams.stage.CountsRecords;
import io.gramstream.internal.streams.stage.Pacer;
import io.gramstream.internal.streams.stage.RoutedValue;
import io.gramstream.internal.streams.state.CaughtUpMarks;
import io.gramstream.internal.streams.state.DeltaSequences;
import io.gramstream.internal.streams.state.PrefixCursor;
import java.util.ArrayList;
import java.util.List;
import org.apache.kafka.streams.processor.api.ProcessorContext;
import org.apache.kafka.streams.state.KeyValueStore;

/** Deletes what dropped generations and joins have in one pre-aggregation task. */
final class DroppedState {
  private static final List<String> OF_MODEL =
      List.of("head/", "row/", "snapshot/", "counts/", "counts-head/", "table/");
  private static final List<String> OF_JOIN = List.of("rekeyed/", "join-counts/");

  private final ProcessorContext<byte[], RoutedValue> context;
  private final KeyValueStore<String, byte[]> store;
  private final List<String> countsKeys = new ArrayList<>();

  /** A model's checkpoint has a prefix of its join's for a key. */
  private final List<String> wholeKeys = new ArrayList<>();

  private final PrefixCursor cursor;
  private final Pacer.Job job;

  DroppedState(
      ProcessorContext<byte[], RoutedValue> context,
      Catalog catalog,
      DeltaSequences sequences,
      Pacer.Job job) {
    this.job = job;
    this.context = context;
    store = context.getStateStore(PreAggregator.STORE);
    int partition = context.taskId().partition();
    List<String> prefixes = new ArrayList<>();
    for (StoredGeneration dropped : catalog.dropped()) {
      String id = Generations.id(dropped);
      OF_MODEL.forEach(section -> prefixes.add(section + DeltaCodec.key(id, List.of())));
      prefixes.addAll(sequences.prefixesOf(id));
      prefixes.add(CaughtUpMarks.ofModels(store).key(id));
      wholeKeys.add(TruncationDetector.key(id, ""));
      countsKeys.add(CountsRecords.key(id, "input", partition));
    }
    for (String id : catalog.droppedJoins()) {
      OF_JOIN.forEach(section -> prefixes.add(section + DeltaCodec.key(id, List.of())));
      prefixes.add(CaughtUpMarks.ofJoins(store).key(id));
      wholeKeys.addAll(
          List.of(TruncationDetector.key(id, "events"), TruncationDetector.key(id, "labels")));
      countsKeys.add(CountsRecords.key(id, "rekey", partition));
    }
    cursor = new PrefixCursor(store, prefixes);
  }

  boolean isDeleted() {
    return cursor.isDone();
  }

  long due() {
    return isDeleted() ? Long.MAX_VALUE : job.due();
  }

  void deleteSome(long now) {
    wholeKeys.forEach(key -> store.put(key, null));
    wholeKeys.clear();
    countsKeys.forEach(key -> context.forward(CountsRecords.tombstone(key, now)));
    countsKeys.clear();
    if (!isDeleted()) {
      job.runIfDue(now, cursor::deleteSome);
    }
  }
}
