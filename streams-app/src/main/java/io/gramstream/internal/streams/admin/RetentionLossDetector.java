package io.gramstream.internal.streams.admin;

import static io.gramstream.internal.solver.text.Spelling.quote;

import io.gramstream.internal.streams.stage.OffsetGaps;
import io.gramstream.internal.streams.stage.OffsetGaps.Gap;
import io.gramstream.internal.streams.stage.OffsetGaps.ModelPartition;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import org.apache.kafka.common.TopicPartition;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Warns of events that retention deleted before they were read. A consumer whose offset is gone
 * resets to the earliest one, silently.
 */
public final class RetentionLossDetector {
  private static final Logger LOG = LoggerFactory.getLogger(RetentionLossDetector.class);
  private static final int MAX_PARTITIONS_NAMED = 8;

  private final ClusterAdmin cluster;
  private final String application;

  private final OffsetGaps gaps;

  /** Each partition's offsets before this one have been read, or reported as lost. */
  private final Map<TopicPartition, Long> accountedTo = new HashMap<>();

  private final Map<ModelPartition, Gap> unchecked = new HashMap<>();

  /** Watches the application's offsets, and the gaps that its models meet. */
  public RetentionLossDetector(ClusterAdmin cluster, String application, OffsetGaps gaps) {
    this.cluster = cluster;
    this.application = application;

    this.gaps = gaps;
  }

  /**
   * Reports what these topics have deleted beyond the committed offsets. Call it at the start,
   * before any rewinding.
   */
  public void reportBehindOffsets(Set<String> inputs) {
    // In this order, so that a running instance's progress does not look like a loss.
    Map<TopicPartition, Long> starts =
        ReadCommittedConsumers.starts(cluster, committed(inputs).keySet());
    Map<TopicPartition, Long> committed = committed(inputs);
    Map<String, Map<Integer, Gap>> lost = new TreeMap<>();
    starts.forEach(
        (partition, start) -> {
          Gap gap = new Gap(committed.getOrDefault(partition, start), start);
          if (gap.length() > 0) {
            collect(lost, "application " + application, partition, gap);
            accountedTo.put(partition, start);
          }
        });
    lost.forEach(RetentionLossDetector::warn);
  }

  /**
   * Reports the gaps that lie before the log start offset. This finds what committed offsets
   * cannot: retention overtaking a running service, a model that was absent, expired offsets.
   */
  public void reportGaps(Set<String> inputs) {
    // Read first, and applied last: a commit must not hide the gap that it went over.
    Map<TopicPartition, Long> committed = committed(inputs);
    gaps.drain().forEach(unchecked::putIfAbsent);
    Map<TopicPartition, Long> starts =
        ReadCommittedConsumers.starts(
            cluster, unchecked.keySet().stream().map(ModelPartition::partition).toList());
    Map<String, Map<Integer, Gap>> lost = new TreeMap<>();
    unchecked.forEach(
        (reader, met) -> {
          TopicPartition partition = reader.partition();
          Gap gap =
              new Gap(
                  Math.max(met.from(), accountedTo.getOrDefault(partition, 0L)),
                  Math.min(met.to(), starts.getOrDefault(partition, 0L)));
          if (gap.length() > 0) {
            collect(lost, "model " + quote(reader.model()), partition, gap);
          }
        });
    unchecked.clear();
    lost.forEach(RetentionLossDetector::warn);
    committed.forEach((partition, offset) -> accountedTo.merge(partition, offset, Math::max));
  }

  private static void collect(
      Map<String, Map<Integer, Gap>> lost, String who, TopicPartition partition, Gap gap) {
    String what = "%s were deleted before %s read them".formatted(quote(partition.topic()), who);
    lost.computeIfAbsent(what, unused -> new TreeMap<>()).put(partition.partition(), gap);
  }

  private static void warn(String what, Map<Integer, Gap> byPartition) {
    List<String> places =
        byPartition.entrySet().stream()
            .limit(MAX_PARTITIONS_NAMED)
            .map(
                each ->
                    "offsets %s to %s of partition %s"
                        .formatted(each.getValue().from(), each.getValue().to() - 1, each.getKey()))
            .toList();
    LOG.warn(
        "up to {} events of the topic {} ({}{}); the fits go on without them",
        String.format(
            Locale.ROOT, "%,d", byPartition.values().stream().mapToLong(Gap::length).sum()),
        what,
        String.join(", ", places),
        places.size() < byPartition.size() ? ", and more" : "");
  }

  private Map<TopicPartition, Long> committed(Set<String> inputs) {
    Map<TopicPartition, Long> offsets = cluster.committedOffsets(application);

    offsets.keySet().removeIf(partition -> !inputs.contains(partition.topic()));
    return offsets;
  }
}
