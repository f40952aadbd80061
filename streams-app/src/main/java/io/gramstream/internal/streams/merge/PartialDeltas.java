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
 * The chunks of each delta but its last, which is the delta's entry in the journal. A commit can
 * fall between two chunks, and other partitions' deltas come in between, so they wait in the store.
 *
 * <p>Their keys hold the delta's {@code last}. As sent, that never recurs, and each delta would
 * leave tombstones of its own in the changelog. So it is replaced by a slot that is used again.
 */
final class PartialDeltas {
  private static final String PENDING = "pending/";

  private final KeyValueStore<String, byte[]> store;

  PartialDeltas(KeyValueStore<String, byte[]> store) {
    this.store = store;
  }

  /**
   * Takes a chunk of a delta that has several. It is kept here, unless it is the last: that one is
   * given the slot of the others.
   *
   * @param journalLength where to look for a free slot
   */
  void take(String key, DeltaChunk chunk, long journalLength) {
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
      before(key, chunk).put(chunk.getIndex(), PackedArrays.bytes(chunk.getData()));
    } else if (pending != null) {
      store.put(PENDING + source, null);
    }
  }

  /**
   * Moves the chunks of unfinished deltas to their keys as sent. Release 0.1.0 may have had the
   * task meanwhile, and it puts the rest there.
   */
  void resume() {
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

  /** The chunks of the same delta. */
  ChunkedValue before(String key, DeltaChunk last) {
    return chunks(key + last.getPartition(), last.getLast());
  }

  private ChunkedValue chunks(String source, long last) {
    return new ChunkedValue(store, "chunk/" + source + "." + last + ".");
  }
}
