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
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.clients.consumer.ConsumerConfig;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.ConsumerRecords;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.TopicPartition;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Measures, each second, how far the application is behind each input topic. */
public final class ConsumerLag implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(ConsumerLag.class);
  private static final Duration PERIOD = Duration.ofSeconds(1);
  private static final Duration PROBE = Duration.ofMillis(300);

  private record Reading(Map<String, Long> byTopic, long nanos) {}

  private final ClusterAdmin cluster;
  private final String application;
  private final Set<String> topics;
  private final Consumer<byte[], byte[]> probe;
  private final Thread thread = new Thread(this::watch, "gramstream-lag");

  private final Map<TopicPartition, Long> reachedBefore = new HashMap<>();

  /** For each partition, an offset below which no event is waiting. */
  private final Map<TopicPartition, Long> cleared = new HashMap<>();

  /** The partitions that are known to have an event at that offset. */
  private final Set<TopicPartition> waiting = new HashSet<>();

  private volatile @Nullable Reading reading;
  private volatile boolean closed;

  ConsumerLag(ClusterAdmin cluster, String application, Set<String> topics) {
    this.cluster = cluster;
    this.application = application;
    this.topics = topics;
    probe =
        ReadCommittedConsumers.open(
            cluster.properties(),
            Map.of(ConsumerConfig.MAX_PARTITION_FETCH_BYTES_CONFIG, 64 << 10));
    thread.setDaemon(true);
  }

  void start() {
    thread.start();
  }

  /** Whether the cluster has answered of late. */
  public boolean kafkaAnswers() {
    return fresh() != null;
  }

  /** The offsets from the first waiting event to the end, over all partitions; null if unknown. */
  public @Nullable Long of(ModelConfig model) {
    Reading last = fresh();
    return last == null ? null : last.byTopic().get(model.topic().orElseThrow());
  }

  @Override
  public void close() {
    closed = true;
    thread.interrupt();
  }

  private @Nullable Reading fresh() {
    Reading last = reading;
    return last != null && System.nanoTime() - last.nanos() < ViewConsumers.PATIENCE.toNanos()
        ? last
        : null;
  }

  private void watch() {
    try {
      while (!closed) {
        try {
          reading = new Reading(measure(), System.nanoTime());
        } catch (KafkaException | ServiceException e) {
          LOG.debug("the lag is unknown", e);
        }
        Thread.sleep(PERIOD.toMillis());
      }
    } catch (InterruptedException e) {
      LOG.debug("stopped measuring the lag");
    } finally {
      ViewConsumers.close(probe);
    }
  }

  private Map<String, Long> measure() {
    List<TopicPartition> partitions = new ArrayList<>();
    topics.forEach(topic -> partitions.addAll(ReadCommittedConsumers.partitions(cluster, topic)));
    Map<TopicPartition, Long> ends = ReadCommittedConsumers.stableEnds(cluster, partitions);
    Map<TopicPartition, OffsetAndMetadata> committed =
        ClusterAdmin.await(
            cluster.admin().listConsumerGroupOffsets(application).partitionsToOffsetAndMetadata(),
            "cannot read the offsets of application " + application);
    Map<TopicPartition, Long> still = new HashMap<>();
    ReadCommittedConsumers.starts(cluster, partitions)
        .forEach(
            (partition, start) -> {
              OffsetAndMetadata at = committed.get(partition);
              long reached = Math.max(start, at == null ? 0 : at.offset());
              long end = ends.getOrDefault(partition, 0L);
              Long before = reachedBefore.put(partition, reached);
              if (before == null || before != reached) {
                cleared.put(partition, reached);
                waiting.remove(partition);
              } else if (clearedTo(partition) < end && !waiting.contains(partition)) {
                still.put(partition, end);
              }
            });
    passMarkers(still);
    Map<String, Long> lags = new HashMap<>();
    ends.forEach(
        (partition, end) ->
            lags.merge(partition.topic(), Math.max(0, end - clearedTo(partition)), Long::sum));
    return lags;
  }

  /** An offset that stands still can have only transaction markers and aborted records ahead. */
  private void passMarkers(Map<TopicPartition, Long> ends) {
    probe.assign(List.copyOf(ends.keySet()));
    ends.keySet().forEach(partition -> probe.seek(partition, clearedTo(partition)));
    long deadline = System.nanoTime() + PROBE.toNanos();
    while (!ends.isEmpty() && System.nanoTime() - deadline < 0) {
      ConsumerRecords<byte[], byte[]> found = probe.poll(PROBE.dividedBy(6));
      for (TopicPartition partition : List.copyOf(ends.keySet())) {
        List<ConsumerRecord<byte[], byte[]>> events = found.records(partition);
        cleared.put(
            partition, events.isEmpty() ? probe.position(partition) : events.get(0).offset());
        if (!events.isEmpty()) {
          waiting.add(partition);
        }
        if (!events.isEmpty() || clearedTo(partition) >= ends.getOrDefault(partition, 0L)) {
          ends.remove(partition);
        }
      }
    }
    probe.unsubscribe();
  }

  private long clearedTo(TopicPartition partition) {
    return cleared.getOrDefault(partition, 0L);
  }
}
