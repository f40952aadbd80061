package io.gramstream.internal.streams.stage;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.gramstream.internal.schemas.Barrier;
import io.gramstream.internal.schemas.StoredValueCodec;
import io.gramstream.schemas.Topics;
import java.util.List;
import org.apache.kafka.common.header.Header;
import org.apache.kafka.streams.processor.api.Record;
import org.jspecify.annotations.Nullable;

/**
 * The records that carry a {@link CountsReport}: to the merge stage, and to the topic of event
 * counts.
 *
 * <p>On the deltas topic a report is a header, which release 0.1.0 ignores. It rides on a delta, or
 * else on a barrier of a request that never completes, for which 0.1.0 stores one small value.
 */
public final class CountsRecords {
  private static final String HEADER = "gramstream.counts";

  /** No user's request has this text, since those are written out in full. */
  private static final String IDLE_REQUEST = "{\"model\": \"#counts\", \"copies\": 2}";

  private CountsRecords() {}

  /** Adds a serialised report to a delta. */
  public static void attach(Record<byte[], RoutedValue> delta, byte[] report) {
    delta.headers().add(HEADER, report);
  }

  /**
   * A record that takes a serialised report, and nothing else, to one partition of the merge stage.
   */
  public static Record<byte[], RoutedValue> carrier(byte[] report, int receiver, long now) {
    return carrier(HEADER, report, receiver, now);
  }

  /** The same for any header. */
  static Record<byte[], RoutedValue> carrier(String header, byte[] value, int receiver, long now) {
    byte[] barrier = StoredValueCodec.BARRIER.write(new Barrier(IDLE_REQUEST, receiver));
    Record<byte[], RoutedValue> record =
        new Record<>(
            RoutedValue.BARRIER_KEY.getBytes(UTF_8),
            new RoutedValue(RoutedValue.Route.DELTA, barrier),
            now);
    record.headers().add(header, value);
    return record;
  }

  /** Whether this is a carrier's barrier, whose partition is that of its receiver. */
  public static boolean isCarrier(Barrier barrier) {
    return barrier.getRequest().equals(IDLE_REQUEST);
  }

  /** The serialised report on a record of the deltas topic, if it has one. */
  public static byte @Nullable [] attached(Record<String, byte[]> record) {
    Header header = record.headers().lastHeader(HEADER);
    return header == null ? null : header.value();
  }

  /** Deletes a task's key from the topic of event counts. */
  public static Record<byte[], RoutedValue> tombstone(String key, long now) {
    return new Record<>(key.getBytes(UTF_8), new RoutedValue(RoutedValue.Route.COUNTS, null), now);
  }

  /** A task's key on the topic of event counts. */
  public static String key(String model, String stage, int partition) {
    return Topics.key(model, List.of(stage), String.valueOf(partition));
  }
}
