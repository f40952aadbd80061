package io.gramstream.internal.streams.refit;

import static io.gramstream.internal.solver.text.Spelling.quote;

import io.gramstream.internal.streams.admin.ClusterAdmin;
import io.gramstream.internal.streams.admin.ProgressTimeout;
import io.gramstream.internal.streams.admin.ReadCommittedConsumers;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.clients.consumer.ConsumerConfig;
import org.apache.kafka.clients.consumer.ConsumerRecords;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.common.TopicPartition;

/** Waits until an application has committed every event that a topic holds now. */
public final class CommitWaiter {
  private static final Duration PAUSE = Duration.ofMillis(50);

  private CommitWaiter() {}

  public static void await(
      ClusterAdmin cluster, String application, String topic, ProgressTimeout patience) {
    Map<TopicPartition, Long> ends =
        ReadCommittedConsumers.ends(cluster, ReadCommittedConsumers.partitions(cluster, topic));
    Map<TopicPartition, Long> reached = new HashMap<>();
    Map<String, Integer> oneBatch = Map.of(ConsumerConfig.MAX_PARTITION_FETCH_BYTES_CONFIG, 1);
    try (Consumer<byte[], byte[]> probe =
        ReadCommittedConsumers.open(cluster.properties(), oneBatch)) {
      probe.assign(List.copyOf(ends.keySet()));
      probe.seekToBeginning(ends.keySet());
      while (!ends.isEmpty()) {
        Map<TopicPartition, OffsetAndMetadata> committed =
            ClusterAdmin.await(
                cluster
                    .admin()
                    .listConsumerGroupOffsets(application)
                    .partitionsToOffsetAndMetadata(),
                "cannot read the offsets of application " + application);
        for (TopicPartition partition : List.copyOf(ends.keySet())) {
          OffsetAndMetadata at = committed.get(partition);
          if (at != null && !Objects.equals(reached.put(partition, at.offset()), at.offset())) {
            patience.noteProgress();
            probe.seek(partition, at.offset());
            probe.resume(List.of(partition));
          }
        }
        lookForEvents(probe, ends);
        patience.check(
            "application " + quote(application) + " has not moved towards the end of " + topic);
      }
    }
  }

  /**
   * A committed offset stops short of the end where only aborted records and transaction markers
   * are left. So the probe reads on from it: a partition is done when it gets to the end with no
   * event, and it stays at an event until the application moves.
   */
  private static void lookForEvents(
      Consumer<byte[], byte[]> probe, Map<TopicPartition, Long> ends) {
    ConsumerRecords<byte[], byte[]> found = probe.poll(PAUSE);
    for (TopicPartition partition : found.partitions()) {
      probe.seek(partition, found.records(partition).get(0).offset());
      probe.pause(List.of(partition));
    }
    ends.entrySet().removeIf(end -> probe.position(end.getKey()) >= end.getValue());
    probe.pause(
        probe.assignment().stream().filter(partition -> !ends.containsKey(partition)).toList());
  }
}
