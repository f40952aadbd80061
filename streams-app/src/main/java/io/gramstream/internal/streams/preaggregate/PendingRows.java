package io.gramstream.internal.streams.preaggregate;

import io.gramstream.family.Family;
import io.gramstream.internal.aggregate.AggregationSpec;
import io.gramstream.internal.aggregate.StateLimitException;
import io.gramstream.internal.engine.aggregate.AggregateCodec;
import io.gramstream.internal.engine.aggregate.GroupAggregate;
import io.gramstream.internal.engine.aggregate.RowSerializer;
import io.gramstream.internal.engine.config.ModelConfig;
import io.gramstream.internal.engine.pipeline.RowSink;
import io.gramstream.internal.features.expression.RowOutcome;
import io.gramstream.internal.features.formula.Row;
import io.gramstream.internal.schemas.BacklogHead;
import io.gramstream.internal.schemas.StoredBacklog;
import io.gramstream.internal.schemas.StoredRow;
import io.gramstream.internal.schemas.StoredTally;
import io.gramstream.internal.schemas.StoredValueCodec;
import io.gramstream.internal.streams.state.ChunkedValue;
import io.gramstream.internal.streams.state.StageStores;
import io.gramstream.schemas.Topics;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.LongConsumer;
import org.apache.kafka.streams.state.KeyValueStore;

/**
 * The rows of one model that one partition has not yet flushed as deltas.
 *
 * <p>They are aggregated on the heap. But offsets can commit after any event, so the state store is
 * their write-ahead log: each row goes into the next numbered slot, and when the slots outgrow the
 * aggregates, a snapshot of the aggregates replaces them. Slots are then overwritten from the
 * first, and never deleted: one whose offset is not past the head's {@code through} is stale. The
 * store's cache keeps only a slot's last row, so a busy model logs a few hundred rows and one
 * snapshot for each commit.
 */
final class PendingRows implements RowSink {
  private static final int MIN_SLOTS = 256;
  private static final long HEAP_BUDGET = 16 << 20;

  private final KeyValueStore<String, byte[]> store;
  private final AggregationSpec spec;
  private final int partition;
  private final String headKey;
  private final String slotPrefix;

  private final RowSerializer serializer;
  private final ChunkedValue snapshot;
  private final BacklogHead head;
  private Map<List<String>, GroupAggregate> aggregates = new LinkedHashMap<>();
  private int slots;
  private long slotBytes;
  private long nextSizeCheck;
  private boolean overBudget;

  /** Empty until it is {@linkplain #restore restored}. */
  PendingRows(KeyValueStore<String, byte[]> store, ModelConfig model, int partition) {
    this.store = store;
    this.partition = partition;
    spec = model.accumulation().liveSpec();
    serializer = new RowSerializer(spec.formula().denseWidth());
    String key = Topics.key(model.id(), List.of(), "");
    headKey = "head/" + key;
    slotPrefix = "row/" + key;

    snapshot = new ChunkedValue(store, "snapshot/" + key);
    long fingerprint = model.accumulation().fingerprint();
    byte[] stored = store.get(headKey);
    head =
        stored == null
            ? new BacklogHead(fingerprint, -1L, -1L, 0)
            : StoredValueCodec.PENDING_ROWS_HEAD.read(stored);
    StageStores.requireSameFingerprint(model.name(), head.getFingerprint(), fingerprint);
  }

  /** The last offset that was processed; -1 for none. */
  long lastOffset() {
    return head.getSeen();
  }

  /** Records an event that gave no row, but must not be processed twice. */
  void markProcessed(long offset) {
    head.setSeen(offset);
    saveHead();
  }

  /** Adds a row, unless it is past a limit. When this returns, the store holds it. */
  @Override
  public RowOutcome accept(Row row, int partition, long offset) {
    if (head.getSeen() < 0) {
      // The head has the model's fingerprint, so it is stored before any slot.
      saveHead();
    }
    byte[] stored = serializer.write(row, offset);
    if (stored.length > StoredValueCodec.CHUNK_BYTES) {
      return RowOutcome.rejected("its features and their names take more than 512 KB");
    }
    try {
      aggregate(row, offset, stored.length);
    } catch (StateLimitException e) {
      return RowOutcome.rejected(String.valueOf(e.getMessage()));
    }
    store.put(slotKey(slots - 1), stored);
    if (slots >= MIN_SLOTS && slotBytes >= nextSizeCheck) {
      snapshotIfSmaller();
    }
    return RowOutcome.ACCEPTED;
  }

  /** Whether the newest slot holds the row of this offset. */
  boolean isInSlot(long offset) {
    return slots > 0 && head.getSeen() == offset;
  }

  boolean isEmpty() {
    return aggregates.isEmpty();
  }

  /** Whether so much is pending that it should be flushed early. */
  boolean isOverBudget() {
    return overBudget;
  }

  /** Removes every aggregate. The caller must forward them before the next commit. */
  Collection<GroupAggregate> drain() {
    Collection<GroupAggregate> drained = aggregates.values();
    aggregates = new LinkedHashMap<>();
    overBudget = false;
    nextSizeCheck = 0;
    restartSlots(List.of());
    return drained;
  }

  private void aggregate(Row row, long offset, int bytes) {
    GroupAggregate known = aggregates.get(row.group());
    GroupAggregate aggregate = known == null ? new GroupAggregate(row.group(), spec) : known;
    aggregate.accept(row, partition, offset);
    if (known == null) {
      aggregates.put(row.group(), aggregate);
    }
    head.setSeen(Math.max(offset, head.getSeen()));
    slots++;
    slotBytes += bytes;
  }

  /**
   * Measures the aggregates. That takes a pass over the groups, so it is done at growing intervals.
   */
  private void snapshotIfSmaller() {
    long storedBytes = 0;
    long heapBytes = 0;
    for (GroupAggregate aggregate : aggregates.values()) {
      storedBytes += aggregate.statistics().storedBytes();
      heapBytes += aggregate.heapBytes();
    }
    // Flushing early frees nothing of one group's moments, but does free a GLM's rows.
    boolean shrinks = aggregates.size() > 1 || spec.family() != Family.GAUSSIAN;
    overBudget = shrinks && heapBytes > HEAP_BUDGET;
    nextSizeCheck = Math.max(2 * storedBytes, slotBytes + slotBytes / 4);
    if (slotBytes >= 2 * storedBytes && !overBudget) {
      List<StoredTally> stored = aggregates.values().stream().map(AggregateCodec::store).toList();
      restartSlots(StoredValueCodec.PENDING_ROWS.writeChunks(new StoredBacklog(stored)));
      nextSizeCheck = 2 * storedBytes;
    }
  }

  private void restartSlots(List<byte[]> chunks) {
    snapshot.replace(head.getChunks(), chunks);
    head.setChunks(chunks.size());
    head.setThrough(head.getSeen());
    saveHead();
    slots = 0;
    slotBytes = 0;
  }

  private String slotKey(int slot) {
    return slotPrefix + slot;
  }

  private void saveHead() {
    store.put(headKey, StoredValueCodec.PENDING_ROWS_HEAD.write(head));
  }

  /**
   * Restores from the state store. It stays empty if a chunk of the snapshot is missing.
   *
   * @param slotOffsets told the offset of each slot's row, in order
   */
  void restore(LongConsumer slotOffsets) {
    if (head.getChunks() > 0) {
      StoredBacklog stored =
          StoredValueCodec.PENDING_ROWS.readChunks(snapshot.read(head.getChunks()));
      for (StoredTally each : stored.getTallies()) {
        GroupAggregate aggregate = AggregateCodec.restore(each, spec);
        aggregates.put(aggregate.group(), aggregate);
      }
    }
    for (byte[] slot = store.get(slotKey(0)); slot != null; slot = store.get(slotKey(slots))) {
      StoredRow row = StoredValueCodec.ROW.read(slot);
      if (row.getOffset() <= head.getThrough()) {
        return;
      }
      aggregate(AggregateCodec.restore(row), row.getOffset(), slot.length);
      slotOffsets.accept(row.getOffset());
    }
  }
}
