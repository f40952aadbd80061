package io.gramstream.internal.history.verify;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.gramstream.internal.engine.config.ModelConfig;
import io.gramstream.internal.history.replay.OffsetRange;
import io.gramstream.internal.history.replay.TopicReplay;
import io.gramstream.internal.streams.admin.ClusterAdmin;
import io.gramstream.internal.streams.preaggregate.DeadLetters;
import io.gramstream.schemas.Topics;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.LongStream;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.header.Header;

/**
 * The offsets of the events that the service rejected for one model. A replay cannot find them all
 * by itself: a time that was past {@code max_future} then is acceptable now.
 */
final class RejectedOffsets {
  private final Map<Integer, long[]> byPartition = new HashMap<>();
  private final boolean complete;

  /** Reads the application's dead-letter topic, if it has one. */
  RejectedOffsets(ClusterAdmin cluster, String application, ModelConfig model) {
    String topic = new Topics(application).rejected();
    List<OffsetRange> retained =
        cluster.topic(topic).isPresent() ? TopicReplay.retained(cluster, topic) : List.of();
    complete = !retained.isEmpty() && retained.stream().allMatch(range -> range.from() == 0);
    Map<Integer, LongStream.Builder> found = new HashMap<>();
    TopicReplay.RecordHandler reader =
        record -> {
          Integer partition = number(record, "partition").map(Long::intValue).orElse(null);
          if (partition != null
              && DeadLetters.modelId(record.headers()).equals(model.id())
              && header(record, "topic").equals(model.topic().orElseThrow())) {
            synchronized (found) {
              number(record, "offset")
                  .ifPresent(found.computeIfAbsent(partition, p -> LongStream.builder())::add);
            }
          }
        };
    new TopicReplay(cluster, topic, offsets -> {}).run(retained, () -> reader);
    found.forEach((partition, all) -> byPartition.put(partition, all.build().sorted().toArray()));
  }

  boolean contains(int partition, long offset) {
    long[] offsets = byPartition.get(partition);
    return offsets != null && Arrays.binarySearch(offsets, offset) >= 0;
  }

  /** Whether the topic still has every rejection. */
  boolean isComplete() {
    return complete;
  }

  private static Optional<Long> number(ConsumerRecord<?, ?> record, String name) {
    return Optional.of(header(record, name)).filter(t -> t.matches("\\d{1,18}")).map(Long::valueOf);
  }

  /** The service's headers come after the event's own. */
  private static String header(ConsumerRecord<?, ?> record, String name) {
    Header header = record.headers().lastHeader(name);
    return header == null || header.value() == null ? "" : new String(header.value(), UTF_8);
  }
}
