package io.gramstream.internal.streams.table;

import io.gramstream.internal.aggregate.AggregationSpec;
import io.gramstream.internal.aggregate.GaussianStatistics;
import io.gramstream.internal.engine.aggregate.DeltaCodec;
import io.gramstream.internal.engine.aggregate.GroupAggregate;
import io.gramstream.internal.engine.aggregate.TableDeltas;
import io.gramstream.internal.engine.config.ModelConfig;
import io.gramstream.internal.engine.pipeline.RowSink;
import io.gramstream.internal.engine.pipeline.TableSink;
import io.gramstream.internal.features.expression.RowOutcome;
import io.gramstream.internal.features.formula.Row;
import io.gramstream.internal.schemas.LargeValue;
import io.gramstream.internal.streams.stage.ClusterProbe;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.apache.kafka.streams.state.KeyValueStore;
import org.jspecify.annotations.Nullable;

/**
 * One model's table on one input partition. New rows reach the merge stage as those of any model
 * do. A cell that has lost a row is computed again at the flush, and replaces the merge stage's.
 */
public final class LiveTable implements TableSink {
  /** These bound the work of one flush or sweep, which must end well within a transaction. */
  private static final long MAX_MARKS = 1 << 16;

  private static final long MAX_CACHED_CELLS = 1 << 11;
  private static final long MAX_REBUILT_BYTES = 8 << 20;
  private static final int SWEEP_ROWS = 10_000;

  private final String topic;
  private final int partition;
  private final ClusterProbe cluster;
  private final AggregationSpec spec;
  private final TableStore store;
  private final CellDirectory cells;
  private final MomentsTree tree;
  private final DirtyCells dirty;
  private final KeyIndex index;
  private final KeyedRows rows;
  private final RowSink added;

  /** The cells that a truncate has just emptied. The flush follows before any commit. */
  private List<CellRows> truncated = List.of();

  /** The size of a cell's moments, by which the cost of a leaf is judged. */
  private long momentsBytes;

  /**
   * It must be {@linkplain #restore restored} before any change.
   *
   * @param added takes each row that is written, for the caller to pass to {@link #flush}
   */
  public LiveTable(
      KeyValueStore<String, byte[]> state,
      ModelConfig model,
      int partition,
      ClusterProbe cluster,
      RowSink added) {
    topic = model.topic().orElseThrow();
    this.partition = partition;
    this.cluster = cluster;
    spec = model.accumulation().liveSpec();
    CellShape shape = CellShape.of(spec);
    store = new TableStore(state, model.id());
    cells = new CellDirectory(store, spec, shape);
    tree = new MomentsTree(store, spec, shape);
    dirty = new DirtyCells(store);
    index = new KeyIndex(store);
    rows = new KeyedRows(index, cells, tree, dirty, new InsertLog(store), spec);
    this.added = added;
    long width = spec.formula().denseWidth();
    momentsBytes = Double.BYTES * width * (width + 5) / 2;
  }

  /** Redoes the inserts that the state store has only logged. */
  public void restore() {
    rows.restore();
  }

  @Override
  public RowOutcome apply(KeyChange change, @Nullable Row row, Consumer<String> notes) {
    if (store.head().getPartitions() == 0) {
      store.head().setPartitions(cluster.partitions(topic));
      store.saveHead();
    }
    requireSamePartitions();
    KeyIndex.KeyEntry entry = index.get(change.key());
    boolean otherRecordKey = entry != null && entry.recordKey() != change.recordKey();
    if (change.guessed() && otherRecordKey) {
      return RowOutcome.ACCEPTED;
    }
    if (store.head().getPartitions() > 1
        && entry != null
        && (otherRecordKey || change.recordKey() == 0)) {
      notes.accept(
          "a row changed in a record with no key, or another key than before, so its versions may lie in several partitions and count twice");
    }
    return rows.put(change, entry, row, added);
  }

  @Override
  public List<LargeValue> largeValues(byte[] key) {
    return index.large(key);
  }

  @Override
  public void truncate(int partition, long offset, long timestamp) {
    if (cluster.partitions(topic) > 1) {
      throw new TableException(
          TableSink.unorderedTruncate(topic, partition, offset)
              + "; give the model a new name and 'start: latest', then take a new snapshot of the table");
    }
    truncated = cells.retireAll();
  }

  /** Throws {@link TableException} if the topic has grown, which moves keys between partitions. */
  public void requireSamePartitions() {
    int before = store.head().getPartitions();
    if (before > 0 && cluster.partitions(topic) > before) {
      throw new TableException(
          "%s has grown from %s to %s partitions, so a key's next change may not find its row; give the model a new name and 'start: latest', then take a new snapshot of the table"
              .formatted(topic, before, cluster.partitions(topic)));
    }
  }

  /** Whether a flush would have anything to send beside the added rows. */
  public boolean hasChanges() {
    return !dirty.isEmpty() || !truncated.isEmpty();
  }

  /** Whether it must be flushed before the next event. */
  public boolean isOverBudget() {
    return !truncated.isEmpty()
        || dirty.marks() >= MAX_MARKS
        || cells.cached() >= MAX_CACHED_CELLS
        || dirty.work() * Math.max(momentsBytes, 2048) >= MAX_REBUILT_BYTES;
  }

  /**
   * The deltas of all changes since the last flush.
   *
   * @param written the rows that were written since then, by group
   * @param offset that of the last event
   */
  public List<DeltaCodec.Delta> flush(Collection<GroupAggregate> written, long offset) {
    rows.checkpoint();
    Map<List<String>, GroupAggregate> groups = new LinkedHashMap<>();
    written.forEach(aggregate -> groups.put(aggregate.group(), aggregate));
    Map<List<String>, Map<Long, GaussianStatistics>> replaced = new HashMap<>();
    for (Map.Entry<Long, DirtyCells.CellMarks> marked : dirty.drain().entrySet()) {
      // The merge stage drops a cell that has left the window by itself.
      CellRows cell = cells.live(marked.getKey());
      if (cell != null) {
        DirtyCells.CellMarks marks = marked.getValue();
        tree.rebuild(cell, marks);
        count(groups, cell, marks.changes, offset);
        if (marks.replaced) {
          replace(replaced, cell, tree.total(cell));
        }
        if (cell.size() == 0) {
          cells.delete(cell);
        }
      }
    }
    for (CellRows cell : truncated) {
      count(groups, cell, Math.max(1, cell.size()), offset);
      replace(replaced, cell, new GaussianStatistics(spec));
    }
    truncated = List.of();
    cells.forget();
    List<DeltaCodec.Delta> deltas = new ArrayList<>();
    for (GroupAggregate aggregate : groups.values()) {
      aggregate.acceptChanges(0, partition, offset);
      deltas.add(TableDeltas.delta(aggregate, replaced.getOrDefault(aggregate.group(), Map.of())));
    }
    return deltas;
  }

  /** Whether rows that have left the window, or were truncated, are still in the store. */
  public boolean needsSweep() {
    return cells.hasRetired();
  }

  /** Deletes some of them. */
  public void sweep() {
    if (needsSweep()) {
      rows.sweep(SWEEP_ROWS);
    }
  }

  /** Drops what it has cached. */
  public void close() {
    tree.close();
  }

  private void count(
      Map<List<String>, GroupAggregate> groups, CellRows cell, long changes, long offset) {
    groups
        .computeIfAbsent(cell.group(), group -> new GroupAggregate(group, spec))
        .acceptChanges(changes, partition, offset);
  }

  private void replace(
      Map<List<String>, Map<Long, GaussianStatistics>> replaced,
      CellRows cell,
      GaussianStatistics moments) {
    momentsBytes = Math.max(momentsBytes, moments.storedBytes());
    replaced
        .computeIfAbsent(cell.group(), unused -> new LinkedHashMap<>())
        .put(spec.cellKey(cell.bucket(), cell.fold()), moments);
  }
}
