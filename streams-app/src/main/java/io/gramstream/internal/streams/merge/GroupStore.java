package io.gramstream.internal.streams.merge;

import io.gramstream.internal.engine.aggregate.DeltaCodec;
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
import org.apache.kafka.streams.state.KeyValueStore;
import org.jspecify.annotations.Nullable;

/**
 * The merge stage's store. Each group has a small head, a snapshot of its statistics, a journal of
 * the deltas since, and the baseline that they are scored against. Only bytes are moved here;
 * workers do the arithmetic.
 */
final class GroupStore {
  private static final String HEAD = "head/";

  /** What an entry costs to look up, as bytes: it keeps a journal of tiny deltas short. */
  private static final int ENTRY_OVERHEAD = 256;

  private static final long JOB_BYTES = 8 << 20;

  private final KeyValueStore<String, byte[]> store;
  private final PartialDeltas earlierChunks;

  GroupStore(KeyValueStore<String, byte[]> store) {
    this.store = store;
    earlierChunks = new PartialDeltas(store);
  }

  /** The first write of each run of the task. */
  void resume() {
    earlierChunks.resume();
  }

  /** Whether a new snapshot would cost less to write than the journal has. */
  static boolean wantsSnapshot(GroupHead head) {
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

  /** Visits the heads whose keys start so. */
  void forEachHead(String prefix, BiConsumer<String, GroupHead> action) {
    StageStores.forEach(
        store,
        HEAD + prefix,
        (rest, value) -> action.accept(prefix + rest, StoredValueCodec.GROUP_HEAD.read(value)));
  }

  /** Keeps a chunk unless it is its delta's last, and says whether it did. */
  boolean holdBack(String key, @Nullable GroupHead head, DeltaChunk chunk) {
    if (chunk.getChunks() > 1) {
      earlierChunks.take(
          key, chunk, head == null ? 0 : head.getJournalTo() - head.getJournalFrom());
    }
    return chunk.getIndex() < chunk.getChunks() - 1;
  }

  /** Adds a delta to the journal, given its last chunk as read and as it came. */
  void append(String key, GroupHead head, DeltaChunk last, byte[] sent, long now) {
    StageStores.requireSame(last.getModel(), head.getFingerprint(), last.getFingerprint());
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
   * A group's head; or, if its journal is too long for one job's heap, that of the journal's first
   * part. Such a part wants a snapshot, and counts no row as new, so a fit stays owed after it.
   */
  GroupHead firstPart(String key, GroupHead head) {
    long most = Math.max(JOB_BYTES, 2 * head.getSnapshotBytes());
    if (head.getJournalBytes() <= 2 * most) {
      return head;
    }
    long end = head.getJournalFrom();
    long bytes = 0;
    while (end < head.getJournalTo()
        && (bytes <= most || end < Math.max(head.getJournalFrom() + 2, head.getScoredTo()))) {
      byte[] value = journal(key).get(end++);
      bytes += bytes(StoredValueCodec.DELTA.read(value), value);
    }
    return end == head.getJournalTo()
        ? head
        : GroupHead.newBuilder(head)
            .setJournalTo(end)
            .setJournalBytes(bytes)
            .setRows(head.getFittedRows())
            .build();
  }

  /** Forgets the chunks that came before this last one. */
  void discard(String key, DeltaChunk last) {
    earlierChunks.before(key, last).delete(0, last.getIndex());
  }

  /**
   * What a job needs from the store.
   *
   * @param absorbed the sequence number before which the caller has all deltas; null for none
   */
  FitTask.Input input(String key, GroupHead head, @Nullable Long absorbed) {
    Queue<FitTask.Part> parts = new ArrayDeque<>();
    if (absorbed == null && head.getSnapshotChunks() > 0) {
      parts.add(new FitTask.Part(snapshot(key).read(head.getSnapshotChunks()), false));
    }
    long from = absorbed == null ? head.getJournalFrom() : absorbed;
    for (long entry = from; entry < head.getJournalTo(); entry++) {
      DeltaChunk last = StoredValueCodec.DELTA.read(journal(key).get(entry));
      List<byte[]> chunks = earlierChunks.before(key, last).read(last.getIndex());
      chunks.add(PackedArrays.bytes(last.getData()));
      parts.add(
          new FitTask.Part(
              chunks, entry >= head.getScoredTo() && last.getPartition() != DeltaCodec.BACKFILL));
    }
    return new FitTask.Input(head, parts, baseline(key).read(head.getBaselineChunks()));
  }

  /** Puts in what was just published; the caller saves the head. */
  void replaceBaseline(String key, GroupHead head, List<byte[]> chunks) {
    baseline(key).replace(head.getBaselineChunks(), chunks);
    head.setBaselineChunks(chunks.size());
  }

  void delete(String key, GroupHead head) {
    replaceSnapshot(key, head, head, List.of());
    replaceBaseline(key, head, List.of());
    store.put(HEAD + key, null);
  }

  /** Puts in a snapshot of the group as it stood at {@code then}; the caller saves the head. */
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
   * Numbers the journal from 0 again, so that its keys are used again: a key that never recurs
   * leaves a tombstone for every restore to read. A long journal waits for a later snapshot. No job
   * of the group may be running, and the caller saves the head.
   */
  void renumberJournal(String key, GroupHead head) {
    long shift = head.getJournalFrom();
    long length = head.getJournalTo() - shift;
    if (shift == 0 || head.getJournalBytes() > JOB_BYTES) {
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

  static GroupHead firstHead(DeltaChunk chunk) {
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
