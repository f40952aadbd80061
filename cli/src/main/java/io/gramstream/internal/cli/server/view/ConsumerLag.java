package io.gramstream.internal.cli.server.view;

import io.gramstream.internal.engine.config.ModelConfig;
import io.gramstream.internal.streams.admin.ClusterAdmin;
import io.gramstream.internal.streams.admin.ReadCommittedConsumers;
import io.gramstream.streams.errors.ServiceException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.apache.kafka.clients.consumer.ConsumerConfig;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.ConsumerRecords;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.TopicPartition;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Measures the application's consumer lag on each input topic, once a second. */
public final class ConsumerLag extends ConsumerThread {
  private static final Logger LOG = LoggerFactory.getLogger(ConsumerLag.class);
  private static final Duration PERIOD = Duration.ofSeconds(1);
  private static final Duration PROBE_TIMEOUT = Duration.ofMillis(300);

  private record Reading(Map<String, Long> byTopic, long nanos) {}

  private final ClusterAdmin cluster;
  private final String application;
  private final Set<String> topics;

  private final Map<TopicPartition, Long> previousOffsets = new HashMap<>();

  /** For each partition, an offset below which no event is unread. */
  private final Map<TopicPartition, Long> readUpTo = new HashMap<>();

  /** The partitions that are known to have an unread event at that offset. */
  private final Set<TopicPartition> hasUnread = new HashSet<>();

  private volatile @Nullable Reading reading;

  ConsumerLag(ClusterAdmin cluster, String application, Set<String> topics) {
    super(
        "gramstream-lag",
        cluster,
        Map.of(ConsumerConfig.MAX_PARTITION_FETCH_BYTES_CONFIG, 64 << 10));
    this.cluster = cluster;
    this.application = application;
    this.topics = topics;
  }

  /** Whether the cluster has answered recently. */
  public boolean isKafkaReachable() {
    return recentReading() != null;
  }

  /** Offsets from the first unread event to the end, summed over partitions; null if unknown. */
  public @Nullable Long of(ModelConfig model) {
    Reading last = recentReading();
    return last == null ? null : last.byTopic().get(model.topic().orElseThrow());
  }

  private @Nullable Reading recentReading() {
    Reading last = reading;
    return last != null && System.nanoTime() - last.nanos() < ViewConsumers.TIMEOUT.toNanos()
        ? last
        : null;
  }

  @Override
  void step() throws InterruptedException {
    try {
      reading = new Reading(measure(), System.nanoTime());
    } catch (KafkaException | ServiceException e) {
      LOG.debug("the lag is unknown", e);
    }
    Thread.sleep(PERIOD.toMillis());
  }

  private Map<String, Long> measure() {
    List<TopicPartition> partitions = new ArrayList<>();
    topics.forEach(topic -> partitions.addAll(ReadCommittedConsumers.partitions(cluster, topic)));
    Map<TopicPartition, Long> ends = ReadCommittedConsumers.stableEnds(cluster, partitions);
    Map<TopicPartition, Long> committed = cluster.committedOffsets(application);
    Map<TopicPartition, Long> stalled = new HashMap<>();
    ReadCommittedConsumers.starts(cluster, partitions)
        .forEach(
            (partition, start) -> {
              long reached = Math.max(start, committed.getOrDefault(partition, 0L));
              long end = ends.getOrDefault(partition, 0L);
              Long before = previousOffsets.put(partition, reached);
              if (before == null || before != reached) {
                readUpTo.put(partition, reached);
                hasUnread.remove(partition);
              } else if (readOffset(partition) < end && !hasUnread.contains(partition)) {
                stalled.put(partition, end);
              }
            });
    skipMarkers(stalled);
    Map<String, Long> lags = new HashMap<>();
    ends.forEach(
        (partition, end) ->
            lags.merge(partition.topic(), Math.max(0, end - readOffset(partition)), Long::sum));
    return lags;
  }

  /** A stalled offset may have only transaction markers and aborted records ahead: no lag. */
  private void skipMarkers(Map<TopicPartition, Long> ends) {
    consumer.assign(List.copyOf(ends.keySet()));
    ends.keySet().forEach(partition -> consumer.seek(partition, readOffset(partition)));
    long deadline = System.nanoTime() + PROBE_TIMEOUT.toNanos();
    while (!ends.isEmpty() && System.nanoTime() - deadline < 0) {
      ConsumerRecords<byte[], byte[]> found = consumer.poll(PROBE_TIMEOUT.dividedBy(6));
      for (TopicPartition partition : List.copyOf(ends.keySet())) {
        List<ConsumerRecord<byte[], byte[]>> events = found.records(partition);
        readUpTo.put(
            partition, events.isEmpty() ? consumer.position(partition) : events.get(0).offset());
        if (!events.isEmpty()) {
          hasUnread.add(partition);
        }
        if (!events.isEmpty() || readOffset(partition) >= ends.getOrDefault(partition, 0L)) {
          ends.remove(partition);
        }
      }
    }
    consumer.unsubscribe();
  }

  private long readOffset(TopicPartition partition) {
    return readUpTo.getOrDefault(partition, 0L);
  }
}
