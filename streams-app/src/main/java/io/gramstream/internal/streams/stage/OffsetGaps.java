package io.gramstream.internal.streams.stage;

import java.util.HashMap;
import java.util.Map;
import org.apache.kafka.common.TopicPartition;

/**
 * The offsets that models have jumped over lately. Transactions and compaction leave gaps too, so
 * only the broker can say whether events were lost there. Thread-safe.
 */
public final class OffsetGaps {
  /** One model on one partition. */
  public record Reader(String model, TopicPartition partition) {}

  /** The offsets from {@code from} up to, but without, {@code to}. */
  public record Gap(long from, long to) {
    public long length() {
      return Math.max(0, to - from);
    }
  }

  private Map<Reader, Gap> gaps = new HashMap<>();

  /** Notes a gap, before the event after it is committed. A reader's longest one is kept. */
  public synchronized void add(Reader reader, Gap gap) {
    gaps.merge(reader, gap, (known, next) -> next.length() > known.length() ? next : known);
  }

  /** Hands over what has been noted. */
  public synchronized Map<Reader, Gap> drain() {
    Map<Reader, Gap> drained = gaps;
    gaps = new HashMap<>();
    return drained;
  }
}
