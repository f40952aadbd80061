package io.gramstream.internal.streams.admin;

import io.gramstream.internal.streams.topology.ServiceTopology;
import io.gramstream.schemas.Topics;
import io.gramstream.streams.errors.ServiceException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.kafka.clients.CommonClientConfigs;
import org.apache.kafka.clients.admin.NewPartitions;
import org.apache.kafka.common.errors.InvalidPartitionsException;
import org.apache.kafka.common.errors.RetriableException;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Keeps the partition counts of the service's topics in step with its input.
 *
 * <p>The pre-aggregation changelog and the commands topic need a partition for each pre-aggregation
 * task. Such a task stores only what came from its own partition, so partitions can be added at any
 * time. A group's statistics live in the partition of its key, so the merge stage's count never
 * changes.
 */
public final class PartitionCounts {
  private static final Logger LOG = LoggerFactory.getLogger(PartitionCounts.class);

  private final ClusterAdmin cluster;
  private final String application;
  private final Supplier<Set<String>> inputs;

  /** The changelog is first: growing the commands topic creates tasks, which need it. */
  private final List<String> coPartitioned;

  public PartitionCounts(ClusterAdmin cluster, String application, Supplier<Set<String>> inputs) {
    this.cluster = cluster;
    this.application = application;
    this.inputs = inputs;
    coPartitioned =
        List.of(ServiceTopology.backlogTopic(application), new Topics(application).commands());
  }

  /** The number of pre-aggregation tasks. No topic can shrink, so neither can this. */
  public int preAggregateTasks() {
    return Stream.concat(inputs.get().stream(), coPartitioned.stream())
        .flatMap(topic -> count(topic).stream())
        .reduce(1, Math::max);
  }

  /**
   * Adds the partitions that are lacking. Any number of instances may do so at once.
   *
   * @throws ServiceException with the commands to run, if the cluster refuses
   */
  public void grow() {
    int tasks = preAggregateTasks();
    List<String> tooFew = new ArrayList<>(coPartitioned);
    tooFew.removeIf(topic -> count(topic).orElse(tasks) >= tasks);
    while (!tooFew.isEmpty()) {
      String topic = tooFew.get(0);
      try {
        ClusterAdmin.awaitUnless(
            cluster.admin().createPartitions(Map.of(topic, NewPartitions.increaseTo(tasks))).all(),
            // Another instance was first.
            InvalidPartitionsException.class,
            "cannot grow the topic %s to %s partitions".formatted(topic, tasks));
      } catch (ServiceException e) {
        throw e.getCause() instanceof RetriableException ? e : withCommands(e, tooFew, tasks);
      }
      LOG.info("the topic {} now has {} partitions, one for each task", topic, tasks);
      tooFew.remove(0);
    }
  }

  /**
   * The number of merge tasks.
   *
   * @param chosen the number for a new application; by default, that of the pre-aggregation tasks
   */
  public int mergePartitions(OptionalInt chosen) {
    String deltas = ServiceTopology.deltasTopic(application);
    String statistics = ServiceTopology.statisticsTopic(application);
    Optional<Integer> routed = count(deltas);
    Optional<Integer> stored = count(statistics);
    if (routed.isPresent() && stored.isPresent() && !routed.equals(stored)) {
      throw new ServiceException(
          "the topic %s has %s partitions and %s has %s, but neither may ever be grown; give the application a new name"
              .formatted(deltas, routed.get(), statistics, stored.get()));
    }
    int count = stored.or(() -> routed).orElseGet(() -> chosen.orElseGet(this::preAggregateTasks));
    if (chosen.orElse(count) != count) {
      LOG.warn(
          "application {} keeps its {} merge partitions: only a new application can have {}",
          application,
          count,
          chosen.getAsInt());
    }
    return count;
  }

  private ServiceException withCommands(ServiceException refusal, List<String> topics, int count) {
    Object servers = cluster.properties().get(CommonClientConfigs.BOOTSTRAP_SERVERS_CONFIG);
    String commands =
        topics.stream()
            .map(
                topic ->
                    "kafka-topics.sh --bootstrap-server %s --alter --topic %s --partitions %s"
                        .formatted(servers, topic, count))
            .collect(Collectors.joining(" && "));
    return new ServiceException(
        refusal.getMessage() + "; nothing is lost, but an administrator must run: " + commands,
        refusal.getCause());
  }

  private Optional<Integer> count(String topic) {
    return cluster.topic(topic).map(found -> found.partitions().size());
  }
}
