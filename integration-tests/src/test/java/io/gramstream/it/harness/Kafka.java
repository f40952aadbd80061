package io.gramstream.it.harness;

import static org.awaitility.Awaitility.await;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Future;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.clients.producer.RecordMetadata;
import org.apache.kafka.common.KafkaFuture;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;
import org.apache.kafka.common.serialization.ByteArraySerializer;

/** A test's own clients of a broker, which share no code with the product's. */
public final class Kafka implements AutoCloseable {
  private final String address;
  private final Admin admin;
  private final Producer<byte[], byte[]> producer;

  public Kafka(String address) {
    this.address = address;
    this.admin = Admin.create(Map.of("bootstrap.servers", address));
    this.producer =
        new KafkaProducer<>(
            Map.of("bootstrap.servers", address, "max.in.flight.requests.per.connection", 1),
            new ByteArraySerializer(),
            new ByteArraySerializer());
  }

  public String address() {
    return address;
  }

  public Admin admin() {
    return admin;
  }

  public static <T> T result(KafkaFuture<T> call) {
    return call.toCompletionStage().toCompletableFuture().join();
  }

  public void createTopic(String topic, int partitions) {
    result(admin.createTopics(List.of(new NewTopic(topic, partitions, (short) 1))).all());
    await().atMost(Child.TIMEOUT).until(() -> result(admin.listTopics().names()).contains(topic));
  }

  public Future<RecordMetadata> send(ProducerRecord<byte[], byte[]> event) {
    return producer.send(event);
  }

  /** Writes an event in a transaction, and aborts that. */
  public void abort(ProducerRecord<byte[], byte[]> event) {
    Map<String, Object> settings =
        Map.of("bootstrap.servers", address, "transactional.id", event.topic() + "-writer");
    try (Producer<byte[], byte[]> writer =
        new KafkaProducer<>(settings, new ByteArraySerializer(), new ByteArraySerializer())) {
      writer.initTransactions();
      writer.beginTransaction();
      var unused = writer.send(event);
      writer.flush();
      writer.abortTransaction();
    }
  }

  /** The sum of a group's committed offsets in a topic. */
  public long committed(String group, String topic) {
    Map<TopicPartition, OffsetAndMetadata> offsets =
        result(admin.listConsumerGroupOffsets(group).partitionsToOffsetAndMetadata());
    return offsets.entrySet().stream()
        .filter(entry -> entry.getKey().topic().equals(topic))
        .mapToLong(entry -> entry.getValue().offset())
        .sum();
  }

  /** Every committed record that the topic now holds, in order within each partition. */
  public List<ConsumerRecord<byte[], byte[]>> read(String topic) {
    Map<String, Object> settings =
        Map.of(
            "bootstrap.servers",
            address,
            "isolation.level",
            "read_committed",
            "auto.offset.reset",
            "earliest",
            "fetch.max.wait.ms",
            20,
            "allow.auto.create.topics",
            false);
    List<ConsumerRecord<byte[], byte[]>> records = new ArrayList<>();
    try (Consumer<byte[], byte[]> consumer =
        new KafkaConsumer<>(settings, new ByteArrayDeserializer(), new ByteArrayDeserializer())) {
      consumer.assign(
          consumer.partitionsFor(topic).stream()
              .map(info -> new TopicPartition(topic, info.partition()))
              .toList());
      Map<TopicPartition, Long> ends = consumer.endOffsets(consumer.assignment());
      while (ends.keySet().stream().anyMatch(p -> consumer.position(p) < ends.get(p))) {
        consumer.poll(Duration.ofMillis(20)).forEach(records::add);
      }
    }
    return records;
  }

  @Override
  public void close() {
    producer.close(Duration.ZERO);
    admin.close(Duration.ZERO);
  }
}
