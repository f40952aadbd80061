package io.gramstream.internal.streams.admin;

import static java.util.Objects.requireNonNull;

import io.gramstream.internal.streams.stage.Pacer;
import io.gramstream.internal.streams.stage.PartitionReader;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.clients.consumer.ConsumerConfig;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.ConsumerRecords;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.clients.consumer.OffsetOutOfRangeException;
import org.apache.kafka.common.TopicPartition;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * A consumer of one partition, outside any group. It warns of records that retention deletes first.
 */
final class ConsumerPartitionReader implements PartitionReader {
  private static final Logger LOG = LoggerFactory.getLogger(ConsumerPartitionReader.class);

  private static final long SLICE_NANOS = Pacer.SLICE.toNanos();

  /** A poll's records are processed in one go, on a stream thread that other models wait for. */
  private static final Map<String, Object> SMALL_POLLS =
      Map.of(ConsumerConfig.MAX_POLL_RECORDS_CONFIG, 200, ConsumerConfig.RECEIVE_BUFFER_CONFIG, -1);

  private final ClusterAdmin cluster;
  private final TopicPartition partition;
  private final long end;
  private final Consumer<byte[], byte[]> consumer;
  private long position;

  ConsumerPartitionReader(ClusterAdmin cluster, TopicPartition partition, long from) {
    this.cluster = cluster;
    this.partition = partition;
    end =
        requireNonNull(
            ReadCommittedConsumers.stableEnds(cluster, List.of(partition)).get(partition));
    position = from == 0 ? logStart() : from;
    consumer = ReadCommittedConsumers.openWithoutReset(cluster.properties(), SMALL_POLLS);
    consumer.assign(List.of(partition));
    consumer.seek(partition, position);
  }

  @Override
  public void readSlice(
      long until, java.util.function.Consumer<ConsumerRecord<byte[], byte[]>> action) {
    long deadline = System.nanoTime() + SLICE_NANOS;
    for (long left = SLICE_NANOS;
        position < until && left > 0;
        left = deadline - System.nanoTime()) {
      poll(Duration.ofNanos(left)).forEach(action);
    }
  }

  private List<ConsumerRecord<byte[], byte[]>> poll(Duration timeout) {
    ConsumerRecords<byte[], byte[]> records;
    try {
      records = consumer.poll(timeout);
    } catch (OffsetOutOfRangeException e) {
      skipDeleted();
      return List.of();
    }
    // This moves on over markers and aborted records too.
    OffsetAndMetadata next = records.nextOffsets().get(partition);
    position = next == null ? position : next.offset();
    return records.records(partition);
  }

  @Override
  public long position() {
    return position;
  }

  @Override
  public long end() {
    return end;
  }

  @Override
  public void close() {
    ReadCommittedConsumers.close(consumer);
  }

  /** If the log was truncated instead, the model finds that out from its first record. */
  private void skipDeleted() {
    long start = logStart();
    if (start > position) {
      LOG.warn(
          "offsets {} to {} of {} were deleted before a model that is catching up read them; its fits go on without them",
          position,
          start - 1,
          partition);
    }
    position = start;
    consumer.seek(partition, position);
  }

  private long logStart() {
    return requireNonNull(
        ReadCommittedConsumers.starts(cluster, List.of(partition)).get(partition));
  }
}
