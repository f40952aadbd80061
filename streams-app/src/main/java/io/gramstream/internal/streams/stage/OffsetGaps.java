package io.gramstream.internal.streams.stage;

import java.util.HashMap;
import java.util.Map;
import org.apache.kafka.common.TopicPartition;

/**
 * The gaps that models have recently seen in their input offsets. Transactions and compaction leave
 * gaps too, so only the broker can say whether events were lost there. Thread-safe.
 */
public final class OffsetGaps {

  public record ModelPartition(String model, TopicPartition partition) {}

  /** Offsets, {@code from} inclusive and {@code to} exclusive. */
  public record Gap(long from, long to) {
    public long length() {
      return Math.max(0, to - from);
    }
  }

  private Map<ModelPartition, Gap> gaps = new HashMap<>();

  /**
   * Records a gap, before the event after it is committed. Only the longest of each key is kept.
   */
  public synchronized void add(ModelPartition reader, Gap gap) {
    gaps.merge(reader, gap, (known, next) -> next.length() > known.length() ? next : known);
  }

  /** Removes and returns the recorded gaps. */
  public synchronized Map<ModelPartition, Gap> drain() {
    Map<ModelPartition, Gap> drained = gaps;
    gaps = new HashMap<>();
    return drained;
  }
}
