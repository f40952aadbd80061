package io.gramstream.internal.streams.admin;

import static io.gramstream.internal.solver.text.Spelling.quote;

import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.clients.consumer.ConsumerConfig;
import org.apache.kafka.clients.consumer.ConsumerRecords;
import org.apache.kafka.common.TopicPartition;

/** Waits until an application has committed every event that a topic holds now. */
public final class CommitWaiter {
  private static final Duration PAUSE = Duration.ofMillis(50);

  private CommitWaiter() {}

  public static void await(
      ClusterAdmin cluster, String application, String topic, ProgressTimeout timeout) {
    Map<TopicPartition, Long> ends =
        ReadCommittedConsumers.ends(cluster, ReadCommittedConsumers.partitions(cluster, topic));
    Map<TopicPartition, Long> reached = new HashMap<>();
    Map<String, Integer> oneBatch = Map.of(ConsumerConfig.MAX_PARTITION_FETCH_BYTES_CONFIG, 1);
    try (Consumer<byte[], byte[]> probe =
        ReadCommittedConsumers.open(cluster.properties(), oneBatch)) {
      probe.assign(List.copyOf(ends.keySet()));
      probe.seekToBeginning(ends.keySet());
      while (!ends.isEmpty()) {
        Map<TopicPartition, Long> committed = cluster.committedOffsets(application);
        for (TopicPartition partition : List.copyOf(ends.keySet())) {
          Long offset = committed.get(partition);
          if (offset != null && !offset.equals(reached.put(partition, offset))) {
            timeout.reset();
            probe.seek(partition, offset);
            probe.resume(List.of(partition));
          }
        }
        probeForEvents(probe, ends);
        timeout.check(
            "application " + quote(application) + " has not moved towards the end of " + topic);
      }
    }
  }

  /**
   * A committed offset stops short of the end where only aborted records and transaction markers
   * are left. So a probe consumer reads on from it: a partition is done when the probe reaches the
   * end without an event. At an event, the probe waits until the application commits further.
   */
  private static void probeForEvents(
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
