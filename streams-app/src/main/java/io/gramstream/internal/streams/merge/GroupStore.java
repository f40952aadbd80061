package io.gramstream.internal.streams.merge;

import io.gramstream.internal.engine.aggregate.DeltaCodec;
import io.gramstream.internal.engine.config.ModelIds;
import io.gramstream.internal.schemas.AvroModel;
import io.gramstream.internal.schemas.DeltaChunk;
import io.gramstream.internal.schemas.GroupHead;
import io.gramstream.internal.schemas.PackedArrays;
import io.gramstream.internal.schemas.StoredValueCodec;
import io.gramstream.internal.streams.state.ChunkedValue;
import io.gramstream.internal.streams.state.StageStores;
import java.util.ArrayDeque;
import java.util.List;
import java.util.Queue;
import java.util.function.BiConsumer;
import java.util.stream.Stream;
import org.apache.kafka.streams.state.KeyValueStore;
import org.jspecify.annotations.Nullable;

/**
 * The merge stage's state store. Each group has a small head, a snapshot of its statistics, a
 * journal of the deltas since, and a baseline: the published point that those are scored with. This
 * class only moves bytes; workers do the arithmetic.
 */
final class GroupStore {
  static final String HEAD = "head/";

  /** The cost of looking up a journal entry, in bytes. It keeps a journal of tiny deltas short. */
  private static final int ENTRY_OVERHEAD = 256;

  private static final long BATCH_BYTES = 8 << 20;

  private final KeyValueStore<String, byte[]> store;
  private final PartialDeltas partialDeltas;

  GroupStore(KeyValueStore<String, byte[]> store) {
    this.store = store;
    partialDeltas = new PartialDeltas(store);
  }

  /** The prefixes of all the keys of a generation's groups, but for their heads. */
  static List<String> prefixesOf(String model) {
    return Stream.of(
            "snapshot/", "baseline/", "journal/", PartialDeltas.PENDING, PartialDeltas.CHUNK)
        .map(section -> section + DeltaCodec.key(model, List.of()))
        .toList();
  }

  /** Must be the first write of each run of the task. */
  void recoverPartialDeltas() {
    partialDeltas.recover();
  }

  /** Whether the journal has outgrown the snapshot, so that a new snapshot pays. */
  static boolean needsSnapshot(GroupHead head) {
    long entries = head.getJournalTo() - head.getJournalFrom();
    return entries > 1
        && head.getRefusal() == null
        && head.getJournalBytes() + entries * ENTRY_OVERHEAD > head.getSnapshotBytes();
  }

  /** The head of a group; null if it has had no delta, or has expired. */
  @Nullable GroupHead head(String key) {
    byte[] stored = store.get(HEAD + key);
    return stored == null ? null : StoredValueCodec.GROUP_HEAD.read(stored);
  }

  void save(String key, GroupHead head) {
    store.put(HEAD + key, StoredValueCodec.GROUP_HEAD.write(head));
  }

  /** Visits the heads whose keys have this prefix. */
  void forEachHead(String prefix, BiConsumer<String, GroupHead> action) {
    StageStores.forEach(
        store,
        HEAD + prefix,
        (rest, value) -> action.accept(prefix + rest, StoredValueCodec.GROUP_HEAD.read(value)));
  }

  /** Buffers a chunk unless it is its delta's last, and returns whether it did. */
  boolean bufferUnlessLast(String key, @Nullable GroupHead head, DeltaChunk chunk) {
    if (chunk.getChunks() > 1) {
      partialDeltas.add(key, chunk, head == null ? 0 : head.getJournalTo() - head.getJournalFrom());
    }
    return chunk.getIndex() < chunk.getChunks() - 1;
  }

  /** Adds a delta to the journal, given its last chunk both decoded and as sent. */
  void append(String key, GroupHead head, DeltaChunk last, byte[] sent, long now) {
    StageStores.requireSameFingerprint(
        ModelIds.name(last.getModel()), head.getFingerprint(), last.getFingerprint());
    // The last of several chunks has been given the slot of the others.
    byte[] value = last.getChunks() > 1 ? StoredValueCodec.DELTA.write(last) : sent;
    journal(key).put(head.getJournalTo(), value);
    head.setJournalTo(head.getJournalTo() + 1);
    head.setJournalBytes(head.getJournalBytes() + bytes(last, value));
    head.setRows(head.getRows() + last.getRows());
    head.setOldest(Math.min(head.getOldest(), last.getOldest()));
    head.setUpdatedAt(now);
    save(key, head);
  }

  /**
   * The group's head; or, if its journal is too long for one task's heap, a head that ends after
   * the journal's first batch. Such a head needs a snapshot and counts no row as new, so a fit
   * stays owed after it.
   */
  GroupHead nextBatch(String key, GroupHead head) {
    long maxBytes = Math.max(BATCH_BYTES, 2 * head.getSnapshotBytes());
    if (head.getJournalBytes() <= 2 * maxBytes) {
      return head;
    }
    long end = head.getJournalFrom();
    long bytes = 0;
    while (end < head.getJournalTo()
        && (bytes <= maxBytes || end < Math.max(head.getJournalFrom() + 2, head.getScoredTo()))) {
      byte[] value = journal(key).get(end++);
      bytes += bytes(StoredValueCodec.DELTA.read(value), value);
    }
    if (end == head.getJournalTo()) {
      return head;
    }
    GroupHead batch = AvroModel.copy(head);
    batch.setJournalTo(end);
    batch.setJournalBytes(bytes);
    batch.setRows(head.getFittedRows());
    return batch;
  }

  /** Deletes the buffered chunks of a delta that is dropped. */
  void discard(String key, DeltaChunk last) {
    partialDeltas.earlierChunks(key, last).delete(0, last.getIndex());
  }

  /**
   * Reads what a task needs.
   *
   * @param mergedTo the journal index before which the caller has all deltas; null if it has none
   */
  FitTask.Input read(String key, GroupHead head, @Nullable Long mergedTo) {
    Queue<FitTask.StoredAggregate> parts = new ArrayDeque<>();
    if (mergedTo == null && head.getSnapshotChunks() > 0) {
      parts.add(new FitTask.StoredAggregate(snapshot(key).read(head.getSnapshotChunks()), false));
    }
    long from = mergedTo == null ? head.getJournalFrom() : mergedTo;
    for (long entry = from; entry < head.getJournalTo(); entry++) {
      DeltaChunk last = StoredValueCodec.DELTA.read(journal(key).get(entry));
      List<byte[]> chunks = partialDeltas.earlierChunks(key, last).read(last.getIndex());
      chunks.add(PackedArrays.bytes(last.getData()));
      parts.add(
          new FitTask.StoredAggregate(
              chunks, entry >= head.getScoredTo() && last.getPartition() != DeltaCodec.BACKFILL));
    }
    return new FitTask.Input(head, parts, baseline(key).read(head.getBaselineChunks()));
  }

  /** Stores the baseline of the fit that was just published. The caller saves the head. */
  void replaceBaseline(String key, GroupHead head, List<byte[]> chunks) {
    baseline(key).replace(head.getBaselineChunks(), chunks);
    head.setBaselineChunks(chunks.size());
  }

  void delete(String key, GroupHead head) {
    replaceSnapshot(key, head, head, List.of());
    replaceBaseline(key, head, List.of());
    store.put(HEAD + key, null);
  }

  /**
   * Stores a snapshot of the group as of {@code then}, and truncates the journal. The caller saves
   * the head.
   */
  void replaceSnapshot(String key, GroupHead head, GroupHead then, List<byte[]> chunks) {
    snapshot(key).replace(head.getSnapshotChunks(), chunks);
    if (then.getJournalBytes() > StoredValueCodec.CHUNK_BYTES) {
      for (long entry = then.getJournalFrom(); entry < then.getJournalTo(); entry++) {
        // A group that has lost an entry can still expire.
        byte[] last = journal(key).find(entry);
        if (last != null) {
          discard(key, StoredValueCodec.DELTA.read(last));
        }
      }
    }
    journal(key).delete(then.getJournalFrom(), then.getJournalTo());
    head.setSnapshotChunks(chunks.size());
    head.setSnapshotBytes(chunks.stream().mapToLong(chunk -> chunk.length).sum());
    head.setJournalFrom(then.getJournalTo());
    head.setJournalBytes(head.getJournalBytes() - then.getJournalBytes());
  }

  /**
   * Renumbers the journal from 0, so that its keys are reused: a key that never recurs leaves a
   * tombstone for every restore to read. A long journal waits for a later snapshot. No task of the
   * group may be running, and the caller saves the head.
   */
  void renumberJournal(String key, GroupHead head) {
    long shift = head.getJournalFrom();
    long length = head.getJournalTo() - shift;
    if (shift == 0 || head.getJournalBytes() > BATCH_BYTES) {
      return;
    }
    ChunkedValue journal = journal(key);
    for (long entry = 0; entry < length; entry++) {
      byte[] value = journal.find(shift + entry);
      if (value != null) {
        journal.put(entry, value);
        journal.delete(shift + entry, shift + entry + 1);
      }
    }
    head.setJournalFrom(0);
    head.setJournalTo(length);
    head.setScoredTo(Math.max(0, head.getScoredTo() - shift));
  }

  static GroupHead newHead(DeltaChunk chunk) {
    GroupHead head = new GroupHead();
    head.setModel(chunk.getModel());
    head.setGroup(chunk.getGroup());
    head.setFingerprint(chunk.getFingerprint());
    head.setOldest(Long.MAX_VALUE);
    return head;
  }

  private static long bytes(DeltaChunk last, byte[] value) {
    return (long) last.getIndex() * StoredValueCodec.CHUNK_BYTES + value.length;
  }

  private ChunkedValue snapshot(String key) {
    return new ChunkedValue(store, "snapshot/" + key);
  }

  private ChunkedValue baseline(String key) {
    return new ChunkedValue(store, "baseline/" + key);
  }

  private ChunkedValue journal(String key) {
    return new ChunkedValue(store, "journal/" + key);
  }
}
