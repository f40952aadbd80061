package io.gramstream.internal.streams.admin;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.gramstream.internal.schemas.Registration;
import io.gramstream.internal.schemas.StoredValueCodec;
import io.gramstream.streams.errors.ServiceException;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.clients.consumer.ConsumerConfig;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.TimeoutException;

/** The first partition of the models topic, read and written as a map. */
record ModelsTopic(ClusterAdmin cluster, String topic) {
  private static final Duration READ_TIMEOUT = Duration.ofSeconds(60);

  Map<String, Registration> read() {

    TopicPartition partition = new TopicPartition(topic, 0);
    Map<String, Registration> registrations = new HashMap<>();
    try (Consumer<byte[], byte[]> consumer =
        ReadCommittedConsumers.open(
            cluster.properties(), Map.of(ConsumerConfig.FETCH_MAX_WAIT_MS_CONFIG, 10))) {
      consumer.assign(List.of(partition));
      consumer.seekToEnd(List.of(partition));
      long end = consumer.position(partition);
      consumer.seekToBeginning(List.of(partition));
      Instant deadline = Instant.now().plus(READ_TIMEOUT);
      while (consumer.position(partition) < end) {
        if (Instant.now().isAfter(deadline)) {
          throw new TimeoutException("no broker answered in time");
        }
        for (ConsumerRecord<byte[], byte[]> record : consumer.poll(Duration.ofMillis(100))) {
          String name = record.key() == null ? "" : new String(record.key(), UTF_8);
          if (record.value() == null) {
            registrations.remove(name);
          } else {
            // Two instances can register a new model at once, each with its own start offsets. The
            // first wins.
            registrations.merge(
                name,
                StoredValueCodec.REGISTRATION.read(record.value()),
                (first, later) ->
                    Registration.newBuilder(later).setStarts(first.getStarts()).build());
          }
        }
      }
    } catch (KafkaException e) {
      throw new ServiceException("cannot read " + topic + ": " + ClusterAdmin.rootMessage(e), e);
    }
    return registrations;
  }

  /** The registrations of the models that the application runs now. */
  Map<String, Registration> running() {
    Map<String, Registration> running = read();
    running.values().removeIf(registration -> !registration.getRunning());
    return running;
  }

  void write(Map<String, Registration> changes) {
    send(changes);
    if (changes.values().stream().anyMatch(change -> !change.getStarts().isEmpty())) {
      // Compaction keeps a key's last record, so that must have the start offsets that won.
      Map<String, Registration> overridden = read();
      overridden.keySet().retainAll(changes.keySet());
      overridden.entrySet().removeAll(changes.entrySet());
      if (!overridden.isEmpty()) {
        send(overridden);
      }
    }
  }

  private void send(Map<String, Registration> changes) {
    List<ProducerRecord<byte[], byte[]>> records = new ArrayList<>();
    changes.forEach(
        (name, change) ->
            records.add(
                new ProducerRecord<>(
                    topic, 0, name.getBytes(UTF_8), StoredValueCodec.REGISTRATION.write(change))));
    BlockingProducer.sendAll(cluster, topic, records);
  }
}
