package io.gramstream.internal.streams.admin;

import io.gramstream.streams.errors.ServiceException;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.ExecutionException;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.apache.kafka.clients.CommonClientConfigs;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.DescribeClusterOptions;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.clients.admin.TopicDescription;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.KafkaFuture;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.GroupIdNotFoundException;
import org.apache.kafka.common.errors.TimeoutException;
import org.apache.kafka.common.errors.TopicExistsException;
import org.apache.kafka.common.errors.UnknownTopicOrPartitionException;

/** An admin client of a reachable cluster, whose calls fail with a one-line message. */
public final class ClusterAdmin implements AutoCloseable {
  private static final int CONNECT_MILLIS = 8000;
  private static final int MAX_POLLS = 100;

  private final Map<String, Object> properties;
  private final Admin admin;

  ClusterAdmin(Map<String, Object> properties, Admin admin) {
    this.properties = properties;
    this.admin = admin;
  }

  /**
   * Connects with these client properties.
   *
   * @throws ServiceException within seconds, if no broker answers
   */
  public static ClusterAdmin connect(Map<String, String> clientProperties) {
    Map<String, Object> properties = new HashMap<>(clientProperties);
    String failure =
        "cannot reach Kafka at " + properties.get(CommonClientConfigs.BOOTSTRAP_SERVERS_CONFIG);
    Admin admin;
    try {
      admin = Admin.create(properties);
    } catch (KafkaException e) {
      throw new ServiceException(failure + ": " + rootMessage(e), e);
    }
    try {
      DescribeClusterOptions quickly = new DescribeClusterOptions().timeoutMs(CONNECT_MILLIS);
      await(admin.describeCluster(quickly).nodes(), failure);
      return new ClusterAdmin(properties, admin);
    } catch (ServiceException e) {
      admin.close(Duration.ZERO);
      throw e;
    }
  }

  /**
   * The result of a call.
   *
   * @throws ServiceException that starts with {@code failure}; its cause is Kafka's exception
   */
  public static <T> T await(KafkaFuture<T> call, String failure) {
    try {
      return call.get();
    } catch (ExecutionException e) {
      String cause =
          e.getCause() instanceof TimeoutException ? "no broker answered in time" : rootMessage(e);
      throw new ServiceException(failure + ": " + cause, e.getCause());
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new ServiceException(failure + ": interrupted", e);
    }
  }

  /** Like {@link #await}, but empty if the call fails in the expected way or gives nothing. */
  static <T> Optional<T> awaitUnless(
      KafkaFuture<T> call, Class<? extends KafkaException> expected, String failure) {
    try {
      return Optional.ofNullable(await(call, failure));
    } catch (ServiceException e) {
      if (expected.isInstance(e.getCause())) {
        return Optional.empty();
      }
      throw e;
    }
  }

  /** The first line of the root cause's message. */
  public static String rootMessage(Throwable failure) {
    Throwable root = failure;
    while (root.getCause() != null) {
      root = root.getCause();
    }
    // Kafka's parser quotes the word at which it stopped, which can be a password.
    if (Stream.of(root.getStackTrace())
        .anyMatch(call -> call.getClassName().endsWith(".JaasConfig"))) {
      return "sasl.jaas.config must read: MODULE required KEY=\"VALUE\" ...;";
    }
    String message = Objects.requireNonNullElse(root.getMessage(), root.toString());
    return message.lines().findFirst().orElse(root.toString());
  }

  /** Sleeps between two polls. */
  public static void pause() {
    try {
      Thread.sleep(100);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new ServiceException("interrupted while waiting for Kafka", e);
    }
  }

  public Admin admin() {
    return admin;
  }

  public String id() {
    return String.valueOf(
        await(admin.describeCluster().clusterId(), "cannot identify the cluster"));
  }

  /** A copy of the properties, for another client of this cluster. */
  public Map<String, Object> properties() {
    return new HashMap<>(properties);
  }

  /** The topic, if it exists. */
  public Optional<TopicDescription> topic(String name) {
    return awaitUnless(
            admin.describeTopics(List.of(name)).allTopicNames(),
            UnknownTopicOrPartitionException.class,
            "cannot look up the topic " + name)
        .map(topics -> topics.get(name));
  }

  /** The offsets that a consumer group has committed. */
  public Map<TopicPartition, Long> committedOffsets(String group) {
    Map<TopicPartition, Long> offsets = new HashMap<>();
    awaitUnless(
            admin.listConsumerGroupOffsets(group).partitionsToOffsetAndMetadata(),
            GroupIdNotFoundException.class,
            "cannot read the offsets of the consumer group " + group)
        .orElse(Map.of())
        .forEach(
            (partition, at) -> {
              if (at != null) {
                offsets.put(partition, at.offset());
              }
            });
    return offsets;
  }

  /**
   * Creates a topic, unless another client is first. Metadata takes a moment to propagate from the
   * controller, so this waits until a broker knows the topic.
   */
  public void create(NewTopic topic) {
    String failure = "cannot create the topic " + topic.name();
    awaitUnless(admin.createTopics(List.of(topic)).all(), TopicExistsException.class, failure);
    pollUntilPresent(() -> topic(topic.name()), failure);
  }

  /** Polls for a topic's metadata, which may not have reached this broker yet. */
  static <T> T pollUntilPresent(Supplier<Optional<T>> poll, String failure) {
    for (int polls = 0; polls < MAX_POLLS; polls++) {
      Optional<T> found = poll.get();
      if (found.isPresent()) {
        return found.get();
      }
      pause();
    }
    throw new ServiceException(failure + ": the brokers do not know it");
  }

  @Override
  public void close() {
    admin.close(Duration.ofSeconds(1));
  }
}
