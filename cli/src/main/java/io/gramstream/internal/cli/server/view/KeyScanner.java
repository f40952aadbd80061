package io.gramstream.internal.cli.server.view;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.gramstream.internal.streams.admin.ClusterAdmin;
import io.gramstream.internal.streams.admin.ProgressTimeout;
import io.gramstream.internal.streams.admin.ReadCommittedConsumers;
import io.gramstream.streams.errors.ServiceException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.Predicate;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.clients.consumer.ConsumerConfig;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.OffsetAndTimestamp;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.InterruptException;

/** Looks for the records of one key in stretches of a topic. Callers take turns at one consumer. */
final class KeyScanner implements AutoCloseable {
  private static final Duration POLL = Duration.ofMillis(20);

  private final Consumer<byte[], byte[]> consumer;
  private final Lock turn = new ReentrantLock(true);
  private volatile boolean closed;

  /** A scanner that fetches so many bytes at a time, or one batch if that is larger. */
  KeyScanner(ClusterAdmin cluster, int stride) {
    consumer =
        ReadCommittedConsumers.open(
            cluster.properties(),
            Map.of(
                // A scan waits for the fetch that the one before it has left under way.
                ConsumerConfig.FETCH_MAX_WAIT_MS_CONFIG,
                5,
                ConsumerConfig.MAX_PARTITION_FETCH_BYTES_CONFIG,
                stride));
  }

  /** Offers the key's records from one offset up to another, until one is accepted. */
  void between(
      TopicPartition partition,
      long from,
      long to,
      String key,
      Predicate<ConsumerRecord<byte[], byte[]>> last) {
    inTurn(() -> scan(partition, from, to, key, last));
  }

  /** The same from a time to the end, in each partition of a topic, and in a likely one first. */
  void since(
      String topic,
      int likely,
      long time,
      String key,
      Predicate<ConsumerRecord<byte[], byte[]>> last) {
    inTurn(
        () -> {
          List<TopicPartition> partitions =
              new ArrayList<>(ViewConsumers.partitions(consumer, topic));
          partitions.sort(Comparator.comparing(partition -> partition.partition() != likely));
          for (TopicPartition partition : partitions) {
            OffsetAndTimestamp start =
                consumer
                    .offsetsForTimes(Map.of(partition, time), ViewConsumers.PATIENCE)
                    .get(partition);
            long end =
                consumer
                    .endOffsets(List.of(partition), ViewConsumers.PATIENCE)
                    .getOrDefault(partition, 0L);
            if (start != null && scan(partition, start.offset(), end, key, last)) {
              return;
            }
          }
        });
  }

  @Override
  public void close() {
    closed = true;
    consumer.wakeup();
    turn.lock();
    try {
      ViewConsumers.close(consumer);
    } finally {
      turn.unlock();
    }
  }

  private boolean scan(
      TopicPartition partition,
      long from,
      long to,
      String key,
      Predicate<ConsumerRecord<byte[], byte[]>> last) {
    byte[] wanted = key.getBytes(UTF_8);
    consumer.assign(List.of(partition));
    consumer.seek(partition, from);
    ProgressTimeout patience = new ProgressTimeout(ViewConsumers.PATIENCE);
    while (consumer.position(partition, ViewConsumers.PATIENCE) < to) {
      for (ConsumerRecord<byte[], byte[]> record : consumer.poll(POLL)) {
        patience.noteProgress();
        if (record.offset() < to && Arrays.equals(record.key(), wanted) && last.test(record)) {
          return true;
        }
      }
      patience.check("Kafka has not answered");
    }
    return false;
  }

  private void inTurn(Runnable work) {
    try {
      if (!turn.tryLock(ViewConsumers.PATIENCE.toMillis(), TimeUnit.MILLISECONDS)) {
        throw new ServiceException("too many fits are being read from Kafka; try again");
      }
    } catch (InterruptedException e) {
      throw new InterruptException(e);
    }
    try {
      if (closed) {
        throw new ServiceException("the service is stopping");
      }
      work.run();
    } finally {
      turn.unlock();
    }
  }
}
