package io.gramstream.internal.cli.output;

import static io.gramstream.internal.solver.text.Spelling.quote;
import static java.nio.charset.StandardCharsets.UTF_8;

import io.gramstream.internal.cli.terminal.CommandException;
import io.gramstream.internal.solver.text.Spelling;
import io.gramstream.internal.streams.admin.ReadCommittedConsumers;
import io.gramstream.records.Records;
import io.gramstream.schemas.PathRecord;
import io.gramstream.schemas.RecordFormatException;
import io.gramstream.schemas.Topics;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.BooleanSupplier;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.clients.consumer.ConsumerConfig;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.TopicPartition;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Reads an application's committed fits, in any output format. It joins no consumer group. */
public final class PublishedFitReader implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(PublishedFitReader.class);
  private static final Duration POLL = Duration.ofMillis(100);

  private final String application;
  private final Consumer<byte[], byte[]> consumer;

  /** Starts at the beginning of the application's paths topic, which must exist. */
  public PublishedFitReader(Map<String, String> kafka, String application) {
    this.application = application;
    consumer =
        ReadCommittedConsumers.open(kafka, Map.of(ConsumerConfig.METADATA_MAX_AGE_CONFIG, 10_000));
    try {
      consumer.assign(partitions());
    } catch (RuntimeException e) {
      consumer.close();
      throw e;
    }
  }

  private List<TopicPartition> partitions() {
    String topic = new Topics(application).paths();
    List<TopicPartition> partitions =
        consumer.partitionsFor(topic).stream()
            .map(info -> new TopicPartition(topic, info.partition()))
            .toList();
    if (partitions.isEmpty()) {
      String suffix = new Topics("").paths();
      List<String> applications =
          consumer.listTopics().keySet().stream()
              .filter(name -> name.endsWith(suffix))
              .map(name -> name.substring(0, name.length() - suffix.length()))
              .toList();
      throw CommandException.failed(
          "there is no topic "
              + quote(topic)
              + "; start the service, or name its application with --application"
              + Spelling.suggest(application, applications));
    }
    return partitions;
  }

  /** Reads to the present end of the topic, and returns the newest fit of each key, by key. */
  public List<PathRecord> current(BooleanSupplier stopped) {
    Map<TopicPartition, Long> ends = new HashMap<>(consumer.endOffsets(consumer.assignment()));
    Map<String, ConsumerRecord<byte[], byte[]>> newest = new TreeMap<>();
    while (!ends.isEmpty()) {
      if (stopped.getAsBoolean()) {
        return List.of();
      }
      for (ConsumerRecord<byte[], byte[]> entry : consumer.poll(POLL)) {
        newest.merge(
            entry.key() == null ? "" : new String(entry.key(), UTF_8),
            entry,
            PublishedFitReader::newer);
      }
      ends.entrySet().removeIf(end -> consumer.position(end.getKey()) >= end.getValue());
    }
    return decode(newest.values());
  }

  /** A key moves when the topic gains partitions, and partitions are read in no order. */
  private static ConsumerRecord<byte[], byte[]> newer(
      ConsumerRecord<byte[], byte[]> known, ConsumerRecord<byte[], byte[]> next) {
    return known.partition() != next.partition() && known.timestamp() > next.timestamp()
        ? known
        : next;
  }

  /** The fits published since the last call; waits briefly if there are none. */
  public List<PathRecord> poll() {
    // This uses cached metadata, and assign keeps the positions in the partitions already held.
    List<TopicPartition> partitions = partitions();
    if (partitions.size() > consumer.assignment().size()) {
      consumer.assign(partitions);
    }
    return decode(consumer.poll(POLL));
  }

  private static List<PathRecord> decode(Iterable<ConsumerRecord<byte[], byte[]>> entries) {
    List<PathRecord> fits = new ArrayList<>();
    for (ConsumerRecord<byte[], byte[]> entry : entries) {
      if (entry.value() == null) {
        continue; // A tombstone: the fit was deleted.
      }
      try {
        fits.add(Records.readPath(entry.value(), entry.headers()));
      } catch (RecordFormatException e) {
        LOG.warn(
            "{}, partition {}, offset {}: {}",
            entry.topic(),
            entry.partition(),
            entry.offset(),
            e.getMessage());
      }
    }
    return fits;
  }

  @Override
  public void close() {
    consumer.close();
  }
}
