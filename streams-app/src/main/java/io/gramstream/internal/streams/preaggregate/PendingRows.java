package io.gramstream.internal.streams.preaggregate;

import io.gramstream.family.Family;
import io.gramstream.internal.aggregate.AggregationSpec;
import io.gramstream.internal.aggregate.StateLimitException;
import io.gramstream.internal.engine.aggregate.AggregateCodec;
import io.gramstream.internal.engine.aggregate.GroupAggregate;
import io.gramstream.internal.engine.aggregate.RowSerializer;
import io.gramstream.internal.engine.config.ModelConfig;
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
import java.util.Arrays;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.apache.kafka.streams.state.KeyValueStore;

/**
 * The rows of one model that one partition has not shipped yet.
 *
 * <p>They are tallied on the heap, but offsets can commit after any event, so the store holds them
 * too: each row goes into the next of a run of slots, and when the slots outweigh the tallies, a
 * snapshot of the tallies takes their place. Slots are then written again from the first, and never
 * deleted: one whose offset is not past the head's {@code through} is stale. The store's cache
 * keeps only a slot's last row, so a busy model logs a few hundred rows and one snapshot for each
 * commit.
 */
final class PendingRows {
  private static final int MIN_SLOTS = 256;
  private static final long HEAP_BUDGET = 16 << 20;

  private final KeyValueStore<String, byte[]> store;
  private final AggregationSpec scheme;
  private final int partition;
  private final String headKey;
  private final String slotPrefix;
  private final String[] firstSlotKeys = new String[MIN_SLOTS];
  private final RowSerializer rows;
  private final ChunkedValue snapshot;
  private final BacklogHead head;
  private Map<List<String>, GroupAggregate> tallies = new LinkedHashMap<>();
  private int slots;
  private long slotBytes;
  private long nextReview;
  private boolean overBudget;

  /** An empty backlog, until it is {@linkplain #restore restored}. */
  PendingRows(KeyValueStore<String, byte[]> store, ModelConfig model, int partition) {
    this.store = store;
    this.partition = partition;
    scheme = model.accumulation().liveScheme();
    rows = new RowSerializer(scheme.formula().denseWidth());
    String key = Topics.key(model.name(), List.of(), "");
    headKey = "head/" + key;
    slotPrefix = "row/" + key;
    Arrays.setAll(firstSlotKeys, slot -> slotPrefix + slot);
    snapshot = new ChunkedValue(store, "snapshot/" + key);
    long fingerprint = model.accumulation().fingerprint();
    byte[] stored = store.get(headKey);
    head =
        stored == null
            ? new BacklogHead(fingerprint, -1L, -1L, 0)
            : StoredValueCodec.BACKLOG_HEAD.read(stored);
    StageStores.requireSame(model.name(), head.getFingerprint(), fingerprint);
  }

  /** The last offset that was dealt with; -1 for none. */
  long seen() {
    return head.getSeen();
  }

  /** Records an event that gave no row, but must not be dealt with twice. */
  void pass(long offset) {
    head.setSeen(offset);
    saveHead();
  }

  /** Adds a row, unless it is past a limit. When this returns, the store holds it. */
  RowOutcome add(Row row, long offset) {
    if (row.weight() == 0) {
      return RowOutcome.ACCEPTED;
    }
    if (head.getSeen() < 0) {
      // No slot is ever without the fingerprint of its model.
      saveHead();
    }
    byte[] stored = rows.write(row, offset);
    if (stored.length > StoredValueCodec.CHUNK_BYTES) {
      return RowOutcome.rejected("its features and their names take more than 512 KB");
    }
    try {
      tally(row, offset, stored.length);
    } catch (StateLimitException e) {
      return RowOutcome.rejected(String.valueOf(e.getMessage()));
    }
    store.put(slotKey(slots - 1), stored);
    if (slots >= MIN_SLOTS && slotBytes >= nextReview) {
      review();
    }
    return RowOutcome.ACCEPTED;
  }

  boolean isEmpty() {
    return tallies.isEmpty();
  }

  /** Whether so much is waiting that it should be shipped before its time. */
  boolean isOverBudget() {
    return overBudget;
  }

  /** Hands over every tally. The caller must forward them before the next commit. */
  Collection<GroupAggregate> drain() {
    Collection<GroupAggregate> drained = tallies.values();
    tallies = new LinkedHashMap<>();
    overBudget = false;
    nextReview = 0;
    restartSlots(List.of());
    return drained;
  }

  private void tally(Row row, long offset, int bytes) {
    GroupAggregate known = tallies.get(row.group());
    GroupAggregate tally = known == null ? new GroupAggregate(row.group(), scheme) : known;
    tally.accept(row, partition, offset);
    if (known == null) {
      tallies.put(row.group(), tally);
    }
    head.setSeen(Math.max(offset, head.getSeen()));
    slots++;
    slotBytes += bytes;
  }

  /** Weighs the tallies. That takes a pass over the groups, so it is done at growing intervals. */
  private void review() {
    long storedBytes = 0;
    long heapBytes = 0;
    for (GroupAggregate tally : tallies.values()) {
      storedBytes += tally.statistics().storedBytes();
      heapBytes += tally.heapBytes();
    }
    // One group's moments take no less room for being shipped sooner, but its rows do.
    boolean shrinks = tallies.size() > 1 || scheme.family() != Family.GAUSSIAN;
    overBudget = shrinks && heapBytes > HEAP_BUDGET;
    nextReview = Math.max(2 * storedBytes, slotBytes + slotBytes / 4);
    if (slotBytes >= 2 * storedBytes && !overBudget) {
      List<StoredTally> stored = tallies.values().stream().map(AggregateCodec::store).toList();
      restartSlots(StoredValueCodec.BACKLOG.writeChunks(new StoredBacklog(stored)));
      nextReview = 2 * storedBytes;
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
    return slot < firstSlotKeys.length ? firstSlotKeys[slot] : slotPrefix + slot;
  }

  private void saveHead() {
    store.put(headKey, StoredValueCodec.BACKLOG_HEAD.write(head));
  }

  /** Reads the rows that the store holds. It stays empty if a chunk of them is missing. */
  void restore() {
    if (head.getChunks() > 0) {
      StoredBacklog stored = StoredValueCodec.BACKLOG.readChunks(snapshot.read(head.getChunks()));
      for (StoredTally each : stored.getTallies()) {
        GroupAggregate tally = AggregateCodec.restore(each, scheme);
        tallies.put(tally.group(), tally);
      }
    }
    for (byte[] slot = store.get(slotKey(0)); slot != null; slot = store.get(slotKey(slots))) {
      StoredRow row = StoredValueCodec.ROW.read(slot);
      if (row.getOffset() <= head.getThrough()) {
        return;
      }
      tally(AggregateCodec.restore(row), row.getOffset(), slot.length);
    }
  }
}
