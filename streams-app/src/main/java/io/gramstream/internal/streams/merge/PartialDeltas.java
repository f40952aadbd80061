package io.gramstream.internal.streams.merge;

import io.gramstream.internal.schemas.DeltaChunk;
import io.gramstream.internal.schemas.PackedArrays;
import io.gramstream.internal.schemas.PendingDelta;
import io.gramstream.internal.schemas.StoredValueCodec;
import io.gramstream.internal.streams.state.ChunkedValue;
import io.gramstream.internal.streams.state.StageStores;
import java.util.HashMap;
import java.util.Map;
import org.apache.kafka.streams.state.KeyValueStore;

/**
 * Buffers all the chunks of a delta but the last, which is the delta's entry in the journal. A
 * commit can fall between two chunks, and other partitions' deltas interleave, so the buffer is in
 * the store.
 *
 * <p>The chunks' keys contain the delta's {@code last} offset. That never recurs, so each delta
 * would leave its own tombstones in the changelog. It is therefore replaced by a slot number, which
 * is reused.
 */
final class PartialDeltas {
  static final String PENDING = "pending/";
  static final String CHUNK = "chunk/";

  private final KeyValueStore<String, byte[]> store;

  PartialDeltas(KeyValueStore<String, byte[]> store) {
    this.store = store;
  }

  /**
   * Adds a chunk of a delta that has several. The last is not buffered, but is given the slot of
   * the others.
   *
   * @param journalLength where to look for a free slot
   */
  void add(String key, DeltaChunk chunk, long journalLength) {
    String source = key + chunk.getPartition();
    if (chunk.getIndex() == 0) {
      long slot = -1 - journalLength;
      while (chunks(source, slot).find(0) != null) {
        slot--;
      }
      store.put(
          PENDING + source,
          StoredValueCodec.PENDING_DELTA.write(new PendingDelta(chunk.getLast(), slot)));
    }
    byte[] stored = store.get(PENDING + source);
    PendingDelta pending = stored == null ? null : StoredValueCodec.PENDING_DELTA.read(stored);
    if (pending != null && pending.getLast() == chunk.getLast()) {
      chunk.setLast(pending.getSlot());
    }
    if (chunk.getIndex() < chunk.getChunks() - 1) {
      earlierChunks(key, chunk).put(chunk.getIndex(), PackedArrays.bytes(chunk.getData()));
    } else if (pending != null) {
      store.put(PENDING + source, null);
    }
  }

  /**
   * Moves the chunks of unfinished deltas back to their keys as sent. Release 0.1.0 may have had
   * the task meanwhile, and it puts the remaining chunks there.
   */
  void recover() {
    Map<String, PendingDelta> unfinished = new HashMap<>();
    StageStores.forEach(
        store,
        PENDING,
        (source, value) -> unfinished.put(source, StoredValueCodec.PENDING_DELTA.read(value)));
    unfinished.forEach(
        (source, pending) -> {
          ChunkedValue slot = chunks(source, pending.getSlot());
          int count = 0;
          for (byte[] chunk = slot.find(0); chunk != null; chunk = slot.find(++count)) {
            chunks(source, pending.getLast()).put(count, chunk);
          }
          slot.delete(0, count);
          store.put(PENDING + source, null);
        });
  }

  /** The buffered chunks of this chunk's delta. */
  ChunkedValue earlierChunks(String key, DeltaChunk last) {
    return chunks(key + last.getPartition(), last.getLast());
  }

  private ChunkedValue chunks(String source, long last) {
    return new ChunkedValue(store, CHUNK + source + "." + last + ".");
  }
}
