package io.gramstream.internal.cli.server.view;

import io.gramstream.internal.engine.catalog.Catalog;
import io.gramstream.internal.engine.config.ModelConfig;
import io.gramstream.internal.streams.admin.ClusterAdmin;
import io.gramstream.internal.streams.admin.ConsumerThread;
import io.gramstream.internal.streams.admin.ReadCommittedConsumers;
import io.gramstream.internal.streams.admin.ReadPositions;
import io.gramstream.internal.streams.topology.ServiceTopology;
import io.gramstream.schemas.RecordFormatException;
import io.gramstream.streams.errors.ModelException;
import io.gramstream.streams.errors.ServiceException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.TopicPartition;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Measures the application's consumer lag on each input topic, and reads its models again, once a
 * second.
 */
public final class ConsumerLag extends ConsumerThread {
  private static final Logger LOG = LoggerFactory.getLogger(ConsumerLag.class);
  private static final Duration PERIOD = Duration.ofSeconds(1);

  private record Reading(Map<String, Long> byTopic, long nanos) {}

  private final ClusterAdmin cluster;
  private final String application;
  private final ViewCatalog catalog;
  private final String joinTopic;

  private final ReadPositions positions = new ReadPositions(consumer);

  private volatile @Nullable Reading reading;
  private final AtomicInteger attempts = new AtomicInteger();

  ConsumerLag(ClusterAdmin cluster, String application, ViewCatalog catalog) {
    super("gramstream-lag", cluster, ReadPositions.PROBE);
    this.cluster = cluster;
    this.application = application;
    this.catalog = catalog;
    joinTopic = ServiceTopology.joinTopic(application);
  }

  /** Whether it has tried twice, which it takes to tell transaction markers from unread events. */
  boolean hasMeasured() {
    return attempts.get() >= 2;
  }

  /** Whether the cluster has answered recently. */
  public boolean isKafkaReachable() {
    return recentReading() != null;
  }

  /**
   * Offsets from the first unread event to the end, summed over the model's partitions; null if
   * unknown.
   */
  public @Nullable Long of(ModelConfig model) {
    Reading last = recentReading();
    if (last == null || !last.byTopic().keySet().containsAll(model.allTopics())) {
      return null;
    }
    long inJoin =
        model.accumulation().label() == null ? 0 : last.byTopic().getOrDefault(joinTopic, 0L);
    return inJoin
        + model.allTopics().stream()
            .mapToLong(topic -> last.byTopic().getOrDefault(topic, 0L))
            .sum();
  }

  private @Nullable Reading recentReading() {
    Reading last = reading;
    return last != null && System.nanoTime() - last.nanos() < ViewConsumers.TIMEOUT.toNanos()
        ? last
        : null;
  }

  @Override
  protected void step() throws InterruptedException {
    try {
      catalog.refresh();
      reading = new Reading(measure(catalog.current()), System.nanoTime());
    } catch (KafkaException | ServiceException | ModelException | RecordFormatException e) {
      LOG.debug("the lag is unknown", e);
    }
    Thread.sleep(attempts.updateAndGet(n -> Math.min(2, n + 1)) < 2 ? 0 : PERIOD.toMillis());
  }

  private Map<String, Long> measure(Catalog models) {
    List<TopicPartition> partitions = new ArrayList<>();
    models
        .topics()
        .forEach(topic -> partitions.addAll(ReadCommittedConsumers.partitions(cluster, topic)));
    // Streams creates it at the first rebalance, if at all.
    if (models.hasJoin() && cluster.topic(joinTopic).isPresent()) {
      partitions.addAll(ReadCommittedConsumers.partitions(cluster, joinTopic));
    }
    Map<TopicPartition, Long> ends = ReadCommittedConsumers.stableEnds(cluster, partitions);
    Map<TopicPartition, Long> committed = cluster.committedOffsets(application);
    Map<TopicPartition, Long> reached = ReadCommittedConsumers.starts(cluster, partitions);
    reached.replaceAll(
        (partition, start) -> Math.max(start, committed.getOrDefault(partition, 0L)));
    positions.update(reached, ends);
    Map<String, Long> lags = new HashMap<>();
    ends.forEach(
        (partition, end) ->
            lags.merge(partition.topic(), Math.max(0, end - positions.of(partition)), Long::sum));
    return lags;
  }
}
