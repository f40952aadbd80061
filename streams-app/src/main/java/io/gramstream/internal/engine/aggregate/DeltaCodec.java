package io.gramstream.internal.engine.aggregate;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.gramstream.internal.schemas.DeltaChunk;
import io.gramstream.internal.schemas.StoredValueCodec;
import io.gramstream.schemas.Topics;
import java.net.URLDecoder;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import org.apache.kafka.common.utils.Utils;

/** Encodes an aggregate as a delta: the chunked records that carry it to the merge stage. */
public final class DeltaCodec {
  /** The source partition of a backfill's deltas. */
  public static final int BACKFILL = -1;

  /** A serialised delta, and the rows that it adds. */
  public record Delta(GroupAggregate added, List<byte[]> chunks) {
    /** A delta that only adds rows. */
    public static Delta of(GroupAggregate added) {
      return new Delta(added, AggregateCodec.write(added));
    }
  }

  private DeltaCodec() {}

  /** The key of a group's deltas, given the id of its model. */
  public static String key(String model, List<String> group) {
    return Topics.key(model, group, "");
  }

  /** The id of the model in such a key. */
  public static String modelOf(String key) {
    return URLDecoder.decode(key.substring(0, key.indexOf('/')), UTF_8);
  }

  /** Such a key with the model's name for its id, which all generations of the group share. */
  public static String withoutGeneration(String key) {
    int slash = key.indexOf('/');
    int tab = key.lastIndexOf("%09", slash);
    return tab < 0 ? key : key.substring(0, tab) + key.substring(slash);
  }

  /** The producer's own hash of that, so that a group's generations meet in one merge task. */
  public static int hash(String key) {
    return Utils.toPositive(Utils.murmur2(withoutGeneration(key).getBytes(UTF_8)));
  }

  /**
   * The record values of one delta, in order.
   *
   * @param number distinguishes it from the other deltas of this group and partition
   */
  public static List<byte[]> of(
      String model, long fingerprint, GroupAggregate aggregate, int partition, long number) {
    return of(model, fingerprint, Delta.of(aggregate), partition, number);
  }

  /** The same for a delta that is serialised already. */
  public static List<byte[]> of(
      String model, long fingerprint, Delta delta, int partition, long number) {
    GroupAggregate aggregate = delta.added();
    List<byte[]> chunks = delta.chunks();
    List<byte[]> values = new ArrayList<>(chunks.size());
    for (int index = 0; index < chunks.size(); index++) {
      ByteBuffer data = ByteBuffer.wrap(chunks.get(index));
      DeltaChunk chunk =
          new DeltaChunk(
              model,
              aggregate.group(),
              fingerprint,
              partition,
              number,
              aggregate.rowsCounted(),
              aggregate.oldest(),
              index,
              chunks.size(),
              data);
      values.add(StoredValueCodec.DELTA.write(chunk));
    }
    return values;
  }
}
