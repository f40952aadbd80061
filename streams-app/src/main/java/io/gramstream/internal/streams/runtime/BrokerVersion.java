package io.gramstream.internal.streams.runtime;

import io.gramstream.internal.streams.admin.ClusterAdmin;
import io.gramstream.internal.streams.admin.ServiceTopics;
import io.gramstream.streams.errors.ServiceException;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.clients.consumer.ConsumerConfig;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.config.TopicConfig;
import org.apache.kafka.common.errors.InvalidConfigurationException;
import org.apache.kafka.common.errors.RetriableException;
import org.apache.kafka.common.errors.UnsupportedVersionException;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;

/**
 * Detects what the brokers' version supports. No client API tells the version, so this probes with
 * requests that change nothing, and that the service's own ACLs allow.
 */
final class BrokerVersion {
  private static final List<String> TIMESTAMP_LIMITS =
      List.of(
          TopicConfig.MESSAGE_TIMESTAMP_AFTER_MAX_MS_CONFIG,
          TopicConfig.MESSAGE_TIMESTAMP_BEFORE_MAX_MS_CONFIG);
  private static final List<String> TIMESTAMP_LIMITS_BEFORE_3_6 =
      List.of("message.timestamp.difference.max.ms");

  private BrokerVersion() {}

  /**
   * The topic settings by which these brokers limit a record's timestamp.
   *
   * @throws ServiceException if they are too old for exactly-once processing
   */
  static List<String> timestampLimits(ClusterAdmin cluster, String application) {
    String probe = application + "-probe";
    try {
      new ServiceTopics(cluster)
          .validate(probe, Map.of(TIMESTAMP_LIMITS.get(0), "" + Long.MAX_VALUE));
    } catch (ServiceException e) {
      if (e.getCause() instanceof InvalidConfigurationException
          || e.getCause() instanceof UnsupportedVersionException) {
        requireStableOffsets(cluster, application, probe);
        return TIMESTAMP_LIMITS_BEFORE_3_6;
      }
      if (e.getCause() instanceof RetriableException) {
        throw e;
      }
      // An ACL or a policy forbids the probe, which is no harm if the topics exist already.
    }
    return TIMESTAMP_LIMITS;
  }

  /** Fetches an offset as Streams does under exactly_once_v2, which brokers allow from 2.5 on. */
  private static void requireStableOffsets(ClusterAdmin cluster, String group, String topic) {
    Map<String, Object> settings = cluster.properties();
    settings.put(ConsumerConfig.GROUP_ID_CONFIG, group);
    settings.put(ConsumerConfig.ENABLE_AUTO_COMMIT_CONFIG, false);
    settings.put("internal.throw.on.fetch.stable.offset.unsupported", true);
    try (Consumer<byte[], byte[]> consumer =
        new KafkaConsumer<>(settings, new ByteArrayDeserializer(), new ByteArrayDeserializer())) {
      consumer.committed(Set.of(new TopicPartition(topic, 0)));
    } catch (UnsupportedVersionException e) {
      throw new ServiceException(
          "the brokers are too old for exactly-once processing: the service needs Kafka 2.5 or newer",
          e);
    }
  }
}
