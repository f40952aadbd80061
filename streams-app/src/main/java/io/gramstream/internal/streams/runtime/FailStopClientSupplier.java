package io.gramstream.internal.streams.runtime;

import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.function.Supplier;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.clients.consumer.ConsumerConfig;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.clients.producer.ProducerConfig;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.apache.kafka.streams.KafkaClientSupplier;

/**
 * Supplies Streams with its usual clients, but wraps each producer in a {@link FailStopProducer}.
 */
final class FailStopClientSupplier implements KafkaClientSupplier {
  private final TransactionTimeout timeouts = new TransactionTimeout(System::nanoTime);
  private final Supplier<Map<TopicPartition, OffsetAndMetadata>> fencingOffsets;

  private final String memberSuffix;

  /** The suffix ends the client id of each member of the consumer group. */
  FailStopClientSupplier(
      Supplier<Map<TopicPartition, OffsetAndMetadata>> fencingOffsets, String memberSuffix) {
    this.memberSuffix = memberSuffix;
    this.fencingOffsets = fencingOffsets;
  }

  @Override
  public Producer<byte[], byte[]> getProducer(Map<String, Object> config) {
    String key = ProducerConfig.TRANSACTION_TIMEOUT_CONFIG;
    Duration timeout =
        timeouts.atLeast(
            Duration.ofMillis(Long.parseLong(String.valueOf(config.get(key)).strip())));
    Map<String, Object> settings = new HashMap<>(config);
    settings.put(key, Math.toIntExact(timeout.toMillis()));
    return new FailStopProducer(
        new KafkaProducer<>(settings, new ByteArraySerializer(), new ByteArraySerializer()),
        fencingOffsets,
        (open, bytes) -> timeouts.aborted(timeout, open, bytes));
  }

  @Override
  public Admin getAdmin(Map<String, Object> config) {
    return Admin.create(config);
  }

  @Override
  public Consumer<byte[], byte[]> getConsumer(Map<String, Object> config) {
    Map<String, Object> settings = new HashMap<>(config);
    if (settings.get(ConsumerConfig.GROUP_ID_CONFIG) != null) {
      settings.put(
          ConsumerConfig.CLIENT_ID_CONFIG,
          config.get(ConsumerConfig.CLIENT_ID_CONFIG) + memberSuffix);
    }
    return new KafkaConsumer<>(settings, new ByteArrayDeserializer(), new ByteArrayDeserializer());
  }

  @Override
  public Consumer<byte[], byte[]> getRestoreConsumer(Map<String, Object> config) {
    return getConsumer(config);
  }

  @Override
  public Consumer<byte[], byte[]> getGlobalConsumer(Map<String, Object> config) {
    return getConsumer(config);
  }
}
