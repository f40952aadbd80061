package io.gramstream.internal.streams.runtime;

import static io.gramstream.internal.solver.text.Spelling.quote;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.apache.kafka.streams.StreamsConfig.topicPrefix;

import io.gramstream.internal.streams.admin.ClusterAdmin;
import io.gramstream.internal.streams.admin.ServiceTopics;
import io.gramstream.internal.streams.state.BoundedRocksDb;
import io.gramstream.streams.errors.ServiceException;
import java.io.IOException;
import java.net.URLEncoder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.OptionalInt;
import java.util.OptionalLong;
import org.apache.kafka.clients.consumer.ConsumerConfig;
import org.apache.kafka.clients.producer.ProducerConfig;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.config.TopicConfig;
import org.apache.kafka.streams.StreamsConfig;

/** The Streams configuration: our defaults, then the user's properties if they are safe. */
final class StreamsSettings {
  private static final String MERGE_PARTITIONS_CONFIG = "gramstream.merge.partitions";

  /** Client settings go without a prefix, so that the user's win in any spelling. */
  private static final Map<String, String> DEFAULTS =
      Map.of(
          StreamsConfig.PROCESSING_GUARANTEE_CONFIG,
          StreamsConfig.EXACTLY_ONCE_V2,
          StreamsConfig.GROUP_PROTOCOL_CONFIG,
          "classic",
          ProducerConfig.MAX_REQUEST_SIZE_CONFIG,
          String.valueOf(ServiceTopics.MAX_RECORD_BYTES),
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
          // Streams lifts the broker's time limit from the deltas, but not its size limit.
          topicPrefix(TopicConfig.RETENTION_BYTES_CONFIG),
          "-1");

  /** The defaults that decide how soon work resumes after a crash. */
  private static final Map<String, String> RECOVERY =
      Map.of(
          // A restarted instance waits this long for its partitions. It is the brokers' default
          // minimum, and passes while the new process starts.
          ConsumerConfig.SESSION_TIMEOUT_MS_CONFIG,
          "6000",
          // A heartbeat is also how an instance learns of a rebalance.
          ConsumerConfig.HEARTBEAT_INTERVAL_MS_CONFIG,
          "1000",
          // A store is wiped after an aborted transaction, so nothing of that can outlive it.
          StreamsConfig.TRANSACTIONAL_STATE_STORES_CONFIG,
          "false");

  /** The defaults that decide how instances share the work, and how soon they rebalance. */
  private static final Map<String, String> SCALING =
      Map.of(
          // A second instance keeps a standby of each store, and so takes over without a restore.
          StreamsConfig.NUM_STANDBY_REPLICAS_CONFIG, "1",
          // So many records take seconds to restore, which is less than waiting for a probing
          // rebalance.
          StreamsConfig.ACCEPTABLE_RECOVERY_LAG_CONFIG, "100000",
          // A new instance warms up its whole share at once, not two tasks for each probing
          // rebalance.
          StreamsConfig.MAX_WARMUP_REPLICAS_CONFIG, "256",
          // The least that Streams allows.
          StreamsConfig.PROBING_REBALANCE_INTERVAL_MS_CONFIG, "60000",
          // New partitions are assigned when the group's leader sees them.
          StreamsConfig.METADATA_MAX_AGE_CONFIG, "30000");

  private StreamsSettings() {}

  static StreamsConfig of(String application, Map<String, String> properties) {
    UnsafeProperties.refuse(application, properties);
    Map<String, String> settings = new HashMap<>(DEFAULTS);
    settings.putAll(RECOVERY);
    settings.putAll(SCALING);
    settings.putAll(properties);
    settings.put(StreamsConfig.APPLICATION_ID_CONFIG, application);
    number(settings, BoundedRocksDb.BYTES_CONFIG, 8 << 20, 1L << 40);
    mergePartitions(settings);
    try {
      return new StreamsConfig(settings);
    } catch (KafkaException | IllegalArgumentException e) {
      throw new ServiceException("wrong Kafka property: " + e.getMessage(), e);
    }
  }

  /** Adds what depends on the cluster. */
  static StreamsConfig onCluster(StreamsConfig config, ClusterAdmin cluster) {
    Map<String, Object> settings = config.originals();
    String application = config.getString(StreamsConfig.APPLICATION_ID_CONFIG);
    // A changelog record bears its event's timestamp, which may be anything.
    for (String limit : BrokerVersion.timestampLimits(cluster, application)) {
      settings.putIfAbsent(topicPrefix(limit), String.valueOf(Long.MAX_VALUE));
    }
    settings.put(StreamsConfig.STATE_DIR_CONFIG, stateFolder(config, cluster).toString());
    return new StreamsConfig(settings);
  }

  /** Streams would trust stores that it filled from another cluster, so each gets a folder. */
  private static Path stateFolder(StreamsConfig config, ClusterAdmin cluster) {
    Path root = Path.of(config.getString(StreamsConfig.STATE_DIR_CONFIG));
    Path folder = root.resolve("cluster-" + URLEncoder.encode(cluster.id(), UTF_8));
    try {
      Files.createDirectories(folder);
    } catch (IOException e) {
      throw new ServiceException("cannot make the folder " + folder + " for the state", e);
    }
    return folder;
  }

  /** The number of merge tasks that the user wants for a new application. */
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

  /** Reads one of our own properties, which Streams does not check. */
  private static OptionalLong number(Map<String, ?> settings, String key, long min, long most) {
    if (!settings.containsKey(key)) {
      return OptionalLong.empty();
    }
    String text = String.valueOf(settings.get(key)).strip();
    long value = text.matches("[0-9]{1,18}") ? Long.parseLong(text) : -1;
    if (value < min || value > most) {
      throw new ServiceException(
          "the property %s must be a whole number from %s to %s, not %s"
              .formatted(key, min, most, quote(text)));
    }
    return OptionalLong.of(value);
  }
}
