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
 * Reads the committed records of some stretches of a topic, with a thread for each core. It joins
 * no group and commits nothing, so no application notices it.
 */
public final class TopicReplay {
  private static final Duration POLL = Duration.ofMillis(100);
  private static final Duration PATIENCE = Duration.ofMinutes(2);

  /** The consumer settings that suit a long read. */
  public static final Map<String, Object> IN_BULK =
      Map.of(
          ConsumerConfig.MAX_POLL_RECORDS_CONFIG, 10_000,
          ConsumerConfig.RECEIVE_BUFFER_CONFIG, -1);

  /** Takes the records of some partitions, each in order, on one thread. */
  public interface Reader {
    void read(ConsumerRecord<byte[], byte[]> record);
  }

  private final ClusterAdmin cluster;
  private final String topic;
  private final LongConsumer progress;

  /**
   * A replay of this topic.
   *
   * @param progress is told of each run of offsets that is done, from several threads
   */
  public TopicReplay(ClusterAdmin cluster, String topic, LongConsumer progress) {
    this.cluster = cluster;
    this.topic = topic;
    this.progress = progress;
  }

  /** What each partition of a topic holds now, up to its first open transaction. */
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

  /** By partition, the offset before which every record is stamped earlier than this time. */
  public static Map<Integer, Long> firstAt(
      ClusterAdmin cluster, String topic, List<OffsetRange> retained, long time) {
    List<TopicPartition> partitions =
        retained.stream().map(held -> new TopicPartition(topic, held.partition())).toList();
    Map<TopicPartition, Long> found = ReadCommittedConsumers.firstAt(cluster, partitions, time);
    Map<Integer, Long> offsets = new HashMap<>();
    for (OffsetRange held : retained) {
      long offset = found.getOrDefault(new TopicPartition(topic, held.partition()), -1L);
      offsets.put(held.partition(), offset < 0 ? held.to() : offset);
    }
    return offsets;
  }

  /**
   * Reads the stretches, of which a partition has one at most.
   *
   * @return the readers that were made, one at least, in an order that the stretches decide
   * @throws ServiceException if a part is deleted before it is read, or no broker answers
   */
  public <R extends Reader> List<R> run(List<OffsetRange> stretches, Supplier<R> newReader) {
    List<List<OffsetRange>> shares = deal(stretches);
    List<R> readers = Stream.generate(newReader).limit(shares.size()).toList();
    ExecutorService threads = Executors.newFixedThreadPool(shares.size());
    try {
      CompletionService<Boolean> work = new ExecutorCompletionService<>(threads);
      for (int i = 0; i < shares.size(); i++) {
        List<OffsetRange> share = shares.get(i);
        R reader = readers.get(i);
        var unused = work.submit(() -> read(share, reader), true);
      }
      for (int i = 0; i < shares.size(); i++) {
        work.take().get();
      }
      return readers;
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

  /** The longest stretch goes first, each to the share that is then the least. */
  private static List<List<OffsetRange>> deal(List<OffsetRange> stretches) {
    List<OffsetRange> wanted =
        stretches.stream()
            .filter(stretch -> stretch.length() > 0)
            .sorted(Comparator.comparingLong(OffsetRange::length).reversed())
            .toList();
    int count = Math.max(1, Math.min(wanted.size(), Runtime.getRuntime().availableProcessors()));
    List<List<OffsetRange>> shares =
        Stream.<List<OffsetRange>>generate(ArrayList::new).limit(count).toList();
    Comparator<List<OffsetRange>> byLength =
        Comparator.comparingLong(share -> share.stream().mapToLong(OffsetRange::length).sum());
    wanted.forEach(stretch -> Collections.min(shares, byLength).add(stretch));
    return shares;
  }

  private void read(List<OffsetRange> share, Reader reader) {
    Map<TopicPartition, OffsetRange> left = new HashMap<>();
    share.forEach(stretch -> left.put(new TopicPartition(topic, stretch.partition()), stretch));
    ProgressTimeout patience = new ProgressTimeout(PATIENCE);
    try (Consumer<byte[], byte[]> consumer =
        ReadCommittedConsumers.exact(cluster.properties(), IN_BULK)) {
      consumer.assign(List.copyOf(left.keySet()));
      left.forEach((partition, stretch) -> consumer.seek(partition, stretch.from()));
      while (!left.isEmpty()) {
        ConsumerRecords<byte[], byte[]> records = consumer.poll(POLL);
        for (OffsetRange stretch : List.copyOf(left.values())) {
          TopicPartition partition = new TopicPartition(topic, stretch.partition());
          for (ConsumerRecord<byte[], byte[]> record : records.records(partition)) {
            if (record.offset() < stretch.to()) {
              reader.read(record);
            }
          }
          long reached = Math.min(consumer.position(partition), stretch.to());
          if (reached > stretch.from()) {
            progress.accept(reached - stretch.from());
            patience.noteProgress();
            left.put(partition, new OffsetRange(stretch.partition(), reached, stretch.to()));
          }
          if (reached == stretch.to()) {
            left.remove(partition);
            consumer.pause(List.of(partition));
          }
        }
        patience.check("no record of " + topic + " has come");
      }
    } catch (OffsetOutOfRangeException e) {
      throw new ServiceException(
          "records of %s were deleted before they could be read again".formatted(e.partitions()),
          e);
    }
  }
}
