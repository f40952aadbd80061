package io.gramstream.internal.streams.admin;

import static org.assertj.core.api.Assertions.assertThat;

import java.lang.reflect.Constructor;
import java.lang.reflect.Proxy;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.AlterConfigsResult;
import org.apache.kafka.clients.admin.Config;
import org.apache.kafka.clients.admin.ConfigEntry;
import org.apache.kafka.clients.admin.CreateTopicsResult;
import org.apache.kafka.clients.admin.DescribeConfigsResult;
import org.apache.kafka.clients.admin.DescribeTopicsResult;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.clients.admin.TopicDescription;
import org.apache.kafka.common.KafkaFuture;
import org.apache.kafka.common.config.ConfigResource;
import org.apache.kafka.common.errors.PolicyViolationException;
import org.apache.kafka.common.errors.UnknownTopicOrPartitionException;
import org.junit.jupiter.api.Test;

/** The cluster here has a policy on segments, and a broker that hears of a new topic late. */
class ServiceTopicsTest {
  private static final int BROKERS_LIMIT = 1_048_588;

  private final Map<String, String> settings = new HashMap<>();
  private final Map<String, Object> properties = new HashMap<>();
  private short replicas;
  private long leastSegment;
  private int looksUntilKnown = Integer.MAX_VALUE;

  private final ClusterAdmin cluster =
      new ClusterAdmin(
          properties,
          (Admin)
              Proxy.newProxyInstance(
                  Admin.class.getClassLoader(),
                  new Class<?>[] {Admin.class},
                  (admin, method, arguments) -> answer(method.getName(), arguments[0])));

  @Test
  void theTopicsSuitConfluentCloudAndAreKnownOnceMade() {
    leastSegment = 52_428_800;

    assertThat(new ServiceTopics(cluster).ensureCompacted("t")).isEqualTo(8_388_608);
    assertThat(settings).containsKey("segment.bytes").containsEntry("max.message.bytes", "8388608");
    assertThat(cluster.topic("t")).isPresent();
    assertThat(replicas).as("the broker's default").isEqualTo((short) -1);
  }

  @Test
  void theyAreReplicatedAsTheChangelogsAre() {
    properties.put("replication.factor", " 3");

    new ServiceTopics(cluster).ensureRetainedForever("t");

    assertThat(replicas).isEqualTo((short) 3);
  }

  @Test
  void aStricterPolicyLeavesTheBrokersSizes() {
    leastSegment = 1 << 30;

    assertThat(new ServiceTopics(cluster).ensureCompacted("t")).isEqualTo(BROKERS_LIMIT);
    assertThat(settings).isEqualTo(Map.of("cleanup.policy", "compact"));
  }

  private Object answer(String call, Object argument) throws ReflectiveOperationException {
    ConfigResource topic = new ConfigResource(ConfigResource.Type.TOPIC, "t");
    return switch (call) {
      case "createTopics" ->
          result(
              CreateTopicsResult.class,
              Map.of("t", create((NewTopic) ((List<?>) argument).get(0))));
      case "describeTopics" -> result(DescribeTopicsResult.class, null, Map.of("t", describe()));
      case "describeConfigs" -> {
        String limit = settings.getOrDefault("max.message.bytes", "" + BROKERS_LIMIT);
        Config config = new Config(List.of(new ConfigEntry("max.message.bytes", limit)));
        yield result(
            DescribeConfigsResult.class, Map.of(topic, KafkaFuture.completedFuture(config)));
      }
      default ->
          result(
              AlterConfigsResult.class, Map.of(topic, failed(new PolicyViolationException("no"))));
    };
  }

  private KafkaFuture<?> create(NewTopic topic) {
    if (Long.parseLong(topic.configs().getOrDefault("segment.bytes", "" + (1 << 30)))
        < leastSegment) {
      return failed(new PolicyViolationException("segment.bytes is too low"));
    }
    settings.putAll(topic.configs());
    replicas = topic.replicationFactor();
    looksUntilKnown = 1;
    return KafkaFuture.completedFuture(null);
  }

  private KafkaFuture<?> describe() {
    return looksUntilKnown-- > 0
        ? failed(new UnknownTopicOrPartitionException())
        : KafkaFuture.completedFuture(new TopicDescription("t", false, List.of()));
  }

  private static KafkaFuture<?> failed(RuntimeException cause) {
    return KafkaFuture.completedFuture(null)
        .thenApply(
            nothing -> {
              throw cause;
            });
  }

  /** Kafka's results have no public constructor. */
  private static Object result(Class<?> type, Object... futures)
      throws ReflectiveOperationException {
    Constructor<?> constructor =
        type.getDeclaredConstructor(
            Collections.nCopies(futures.length, Map.class).toArray(Class<?>[]::new));
    constructor.setAccessible(true);
    return constructor.newInstance(futures);
  }
}
