package io.gramstream.internal.engine.aggregate;

import io.gramstream.internal.schemas.DeltaChunk;
import io.gramstream.internal.schemas.StoredValueCodec;
import io.gramstream.schemas.Topics;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;

/** A tally as the records that carry it to the merge stage. */
public final class DeltaCodec {
  /** The partition that a backfill's deltas name. */
  public static final int BACKFILL = -1;

  private DeltaCodec() {}

  /** The key of a group's deltas. */
  public static String key(String model, List<String> group) {
    return Topics.key(model, group, "");
  }

  /**
   * The values of one delta, in order.
   *
   * @param number tells it from the other deltas of this group and partition
   */
  public static List<byte[]> of(
      String model, long fingerprint, GroupAggregate tally, int partition, long number) {
    List<byte[]> chunks = StoredValueCodec.TALLY.writeChunks(AggregateCodec.store(tally));
    List<byte[]> values = new ArrayList<>(chunks.size());
    for (int index = 0; index < chunks.size(); index++) {
      ByteBuffer data = ByteBuffer.wrap(chunks.get(index));
      DeltaChunk chunk =
          new DeltaChunk(
              model,
              tally.group(),
              fingerprint,
              partition,
              number,
              tally.counted(),
              tally.oldest(),
              index,
              chunks.size(),
              data);
      values.add(StoredValueCodec.DELTA.write(chunk));
    }
    return values;
  }
}
