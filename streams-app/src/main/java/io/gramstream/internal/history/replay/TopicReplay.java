package io.gramstream.internal.history.replay;

import io.gramstream.internal.streams.admin.ClusterAdmin;
import io.gramstream.internal.streams.admin.ProgressTimeout;
import io.gramstream.internal.streams.admin.ReadCommittedConsumers;
import io.gramstream.streams.errors.ServiceException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletionService;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorCompletionService;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.function.LongConsumer;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.clients.consumer.ConsumerConfig;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.ConsumerRecords;
import org.apache.kafka.clients.consumer.OffsetOutOfRangeException;
import org.apache.kafka.common.TopicPartition;

/**
 * Reads the committed records in ranges of a topic, with a thread for each core. It joins no
 * consumer group and commits nothing, so it affects no application.
 */
public final class TopicReplay {
  private static final Duration POLL = Duration.ofMillis(100);
  private static final Duration PROGRESS_TIMEOUT = Duration.ofMinutes(2);

  /** The consumer settings that suit a long read. */
  public static final Map<String, Object> BULK_READ =
      Map.of(
          ConsumerConfig.MAX_POLL_RECORDS_CONFIG, 10_000,
          ConsumerConfig.RECEIVE_BUFFER_CONFIG, -1);

  /** Handles the records of some partitions, each in order, on one thread. */
  public interface RecordHandler {
    void read(ConsumerRecord<byte[], byte[]> record);
  }

  private final ClusterAdmin cluster;
  private final String topic;
  private final LongConsumer progress;

  /**
   * A replay of this topic.
   *
   * @param progress told the number of offsets done, from several threads
   */
  public TopicReplay(ClusterAdmin cluster, String topic, LongConsumer progress) {
    this.cluster = cluster;
    this.topic = topic;
    this.progress = progress;
  }

  /** The retained offsets of each partition, up to its last stable offset. */
  public static List<OffsetRange> retained(ClusterAdmin cluster, String topic) {
    List<TopicPartition> partitions = ReadCommittedConsumers.partitions(cluster, topic);
    Map<TopicPartition, Long> starts = ReadCommittedConsumers.starts(cluster, partitions);
    Map<TopicPartition, Long> ends = ReadCommittedConsumers.stableEnds(cluster, partitions);
    return partitions.stream()
        .map(
            p ->
                new OffsetRange(
                    p.partition(), starts.getOrDefault(p, 0L), ends.getOrDefault(p, 0L)))
        .toList();
  }

  /** By partition, the offset before which every record's timestamp is earlier than this time. */
  public static Map<Integer, Long> firstAt(
      ClusterAdmin cluster, String topic, List<OffsetRange> retained, long time) {
    List<TopicPartition> partitions =
        retained.stream().map(range -> new TopicPartition(topic, range.partition())).toList();
    Map<TopicPartition, Long> found = ReadCommittedConsumers.firstAt(cluster, partitions, time);
    Map<Integer, Long> offsets = new HashMap<>();
    for (OffsetRange range : retained) {
      long offset = found.getOrDefault(new TopicPartition(topic, range.partition()), -1L);
      offsets.put(range.partition(), offset < 0 ? range.to() : offset);
    }
    return offsets;
  }

  /**
   * Reads the ranges, at most one for each partition.
   *
   * @return the handlers that were created: at least one, in an order that depends only on the
   *     ranges
   * @throws ServiceException if records are deleted before they are read, or no broker answers
   */
  public <R extends RecordHandler> List<R> run(List<OffsetRange> ranges, Supplier<R> newHandler) {
    List<List<OffsetRange>> assignments = balance(ranges);
    List<R> handlers = Stream.generate(newHandler).limit(assignments.size()).toList();
    ExecutorService threads = Executors.newFixedThreadPool(assignments.size());
    try {
      CompletionService<Boolean> work = new ExecutorCompletionService<>(threads);
      for (int i = 0; i < assignments.size(); i++) {
        List<OffsetRange> assignment = assignments.get(i);
        R handler = handlers.get(i);
        var unused = work.submit(() -> read(assignment, handler), true);
      }
      for (int i = 0; i < assignments.size(); i++) {
        work.take().get();
      }
      return handlers;
    } catch (ExecutionException e) {
      if (e.getCause() instanceof Error error) {
        throw error;
      }
      throw e.getCause() instanceof RuntimeException cause ? cause : new IllegalStateException(e);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new ServiceException("interrupted while reading " + topic, e);
    } finally {
      threads.shutdownNow();
    }
  }

  /**
   * Balances the ranges over the threads: longest first, each to the thread with the least so far.
   */
  private static List<List<OffsetRange>> balance(List<OffsetRange> ranges) {
    List<OffsetRange> wanted =
        ranges.stream()
            .filter(range -> range.length() > 0)
            .sorted(Comparator.comparingLong(OffsetRange::length).reversed())
            .toList();
    int count = Math.max(1, Math.min(wanted.size(), Runtime.getRuntime().availableProcessors()));
    List<List<OffsetRange>> assignments =
        Stream.<List<OffsetRange>>generate(ArrayList::new).limit(count).toList();
    Comparator<List<OffsetRange>> byLength =
        Comparator.comparingLong(
            assignment -> assignment.stream().mapToLong(OffsetRange::length).sum());
    wanted.forEach(range -> Collections.min(assignments, byLength).add(range));
    return assignments;
  }

  private void read(List<OffsetRange> assignment, RecordHandler handler) {
    Map<TopicPartition, OffsetRange> left = new HashMap<>();
    assignment.forEach(range -> left.put(new TopicPartition(topic, range.partition()), range));
    ProgressTimeout timeout = new ProgressTimeout(PROGRESS_TIMEOUT);
    try (Consumer<byte[], byte[]> consumer =
        ReadCommittedConsumers.openWithoutReset(cluster.properties(), BULK_READ)) {
      consumer.assign(List.copyOf(left.keySet()));
      left.forEach((partition, range) -> consumer.seek(partition, range.from()));
      while (!left.isEmpty()) {
        ConsumerRecords<byte[], byte[]> records = consumer.poll(POLL);
        for (OffsetRange range : List.copyOf(left.values())) {
          TopicPartition partition = new TopicPartition(topic, range.partition());
          for (ConsumerRecord<byte[], byte[]> record : records.records(partition)) {
            if (record.offset() < range.to()) {
              handler.read(record);
            }
          }
          long reached = Math.min(consumer.position(partition), range.to());
          if (reached > range.from()) {
            progress.accept(reached - range.from());
            timeout.reset();
            left.put(partition, new OffsetRange(range.partition(), reached, range.to()));
          }
          if (reached == range.to()) {
            left.remove(partition);
            consumer.pause(List.of(partition));
          }
        }
        timeout.check("no record of " + topic + " has come");
      }
    } catch (OffsetOutOfRangeException e) {
      throw new ServiceException(
          "records of %s were deleted before they could be read again".formatted(e.partitions()),
          e);
    }
  }
}
