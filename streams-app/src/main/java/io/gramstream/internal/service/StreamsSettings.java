package io.gramstream.internal.service;

import static io.gramstream.internal.text.Spelling.quote;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.apache.kafka.streams.StreamsConfig.consumerPrefix;
import static org.apache.kafka.streams.StreamsConfig.producerPrefix;
import static org.apache.kafka.streams.StreamsConfig.topicPrefix;

import io.gramstream.internal.kafka.Cluster;
import io.gramstream.internal.kafka.OwnTopics;
import io.gramstream.internal.stage.BoundedRocksDb;
import io.gramstream.streams.errors.ServiceException;
import java.io.IOException;
import java.net.URLEncoder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalInt;
import java.util.OptionalLong;
import org.apache.kafka.clients.consumer.ConsumerConfig;
import org.apache.kafka.clients.producer.ProducerConfig;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.config.TopicConfig;
import org.apache.kafka.streams.StreamsConfig;

/**
 * The Streams configuration: our defaults, then the user's properties, less what must not change.
 */
final class StreamsSettings {
  private static final String MERGE_PARTITIONS_CONFIG = "gramstream.merge.partitions";

  /** Client settings go without a prefix, so that the user's win in any spelling. */
  private static final Map<String, String> DEFAULTS =
      Map.of(
          // A punctuator cannot run while the thread waits for records.
          StreamsConfig.POLL_MS_CONFIG,
          "20",
          // Events are merged in any order, so no partition waits for another.
          StreamsConfig.MAX_TASK_IDLE_MS_CONFIG,
          "-1",
          StreamsConfig.ROCKSDB_CONFIG_SETTER_CLASS_CONFIG,
          BoundedRocksDb.class.getName(),
          BoundedRocksDb.BYTES_CONFIG,
          String.valueOf(128 << 20),
          ProducerConfig.COMPRESSION_TYPE_CONFIG,
          "lz4",
          ProducerConfig.BATCH_SIZE_CONFIG,
          String.valueOf(128 << 10),
          // A changelog record bears its event's timestamp, which may be anything.
          topicPrefix(TopicConfig.MESSAGE_TIMESTAMP_AFTER_MAX_MS_CONFIG),
          String.valueOf(Long.MAX_VALUE),
          topicPrefix(TopicConfig.MESSAGE_TIMESTAMP_BEFORE_MAX_MS_CONFIG),
          String.valueOf(Long.MAX_VALUE));

  private StreamsSettings() {}

  static StreamsConfig of(String application, Map<String, String> properties) {
    Map<String, String> fixed =
        Map.of(
            StreamsConfig.APPLICATION_ID_CONFIG,
            application,
            StreamsConfig.PROCESSING_GUARANTEE_CONFIG,
            StreamsConfig.EXACTLY_ONCE_V2,
            StreamsConfig.GROUP_PROTOCOL_CONFIG,
            "classic",
            ConsumerConfig.AUTO_OFFSET_RESET_CONFIG,
            "earliest",
            ProducerConfig.MAX_REQUEST_SIZE_CONFIG,
            String.valueOf(OwnTopics.LARGEST_RECORD));
    fixed.forEach((key, value) -> requireUnchanged(key, value, properties));
    requireKeyedPartitions(properties);
    Map<String, String> settings = new HashMap<>(DEFAULTS);
    settings.putAll(RecoverySettings.DEFAULTS);
    settings.putAll(ScalingSettings.DEFAULTS);
    settings.putAll(properties);
    settings.putAll(fixed);
    number(settings, BoundedRocksDb.BYTES_CONFIG, 8 << 20, 1L << 40);
    mergePartitions(settings);
    try {
      return new StreamsConfig(settings);
    } catch (KafkaException | IllegalArgumentException e) {
      throw new ServiceException("wrong Kafka property: " + e.getMessage(), e);
    }
  }

  /** Streams would trust stores that it filled from another cluster, so each gets a folder. */
  static StreamsConfig onCluster(StreamsConfig config, Cluster cluster) {
    Path root = Path.of(config.getString(StreamsConfig.STATE_DIR_CONFIG));
    Path folder = root.resolve("cluster-" + URLEncoder.encode(cluster.id(), UTF_8));
    try {
      Files.createDirectories(folder);
    } catch (IOException e) {
      throw new ServiceException("cannot make the folder " + folder + " for the state", e);
    }
    Map<String, Object> settings = config.originals();
    settings.put(StreamsConfig.STATE_DIR_CONFIG, folder.toString());
    return new StreamsConfig(settings);
  }

  /** The number of merging tasks that the user wants for a new application. */
  static OptionalInt mergePartitions(Map<String, ?> settings) {
    return number(settings, MERGE_PARTITIONS_CONFIG, 1, 1000).stream()
        .mapToInt(Math::toIntExact)
        .findAny();
  }

  /** How long the group still counts a killed instance as a member. */
  static Duration sessionTimeout(StreamsConfig config) {
    Object millis =
        config.getMainConsumerConfigs("", "", 0).get(ConsumerConfig.SESSION_TIMEOUT_MS_CONFIG);
    return Duration.ofMillis(Long.parseLong(String.valueOf(millis).strip()));
  }

  /** One of our own properties, which Streams does not check. */
  private static OptionalLong number(Map<String, ?> settings, String key, long least, long most) {
    if (!settings.containsKey(key)) {
      return OptionalLong.empty();
    }
    String text = String.valueOf(settings.get(key)).strip();
    long value = text.matches("[0-9]{1,18}") ? Long.parseLong(text) : -1;
    if (value < least || value > most) {
      throw new ServiceException(
          "the property %s must be a whole number from %s to %s, not %s"
              .formatted(key, least, most, quote(text)));
    }
    return OptionalLong.of(value);
  }

  private static void requireUnchanged(String key, String value, Map<String, String> properties) {
    for (String spelling :
        List.of(
            key, consumerPrefix(key), StreamsConfig.mainConsumerPrefix(key), producerPrefix(key))) {
      if (!properties.getOrDefault(spelling, value).strip().equals(value)) {
        throw new ServiceException(
            "the property " + spelling + " cannot be changed: the service needs " + value);
      }
    }
  }

  /** Streams leaves partitions to the producer, and a group's deltas must all reach one task. */
  private static void requireKeyedPartitions(Map<String, String> properties) {
    requireUnchanged(ProducerConfig.PARTITIONER_IGNORE_KEYS_CONFIG, "false", properties);
    String key = ProducerConfig.PARTITIONER_CLASS_CONFIG;
    for (String spelling : List.of(key, producerPrefix(key))) {
      if (properties.containsKey(spelling)) {
        throw new ServiceException(
            "the property "
                + spelling
                + " cannot be set: the service needs Kafka's hash of each key");
      }
    }
  }
}
