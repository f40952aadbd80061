package io.gramstream.internal.streams.topology;

import io.gramstream.internal.engine.catalog.Catalog;
import io.gramstream.internal.engine.catalog.LoadedFile;
import io.gramstream.internal.engine.config.LiveModelChecks;
import io.gramstream.internal.engine.config.ModelFile;
import io.gramstream.internal.streams.stage.ClusterProbe;
import io.gramstream.internal.streams.stage.PartitionReader;
import io.gramstream.streams.errors.ServiceException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.LongSupplier;
import java.util.function.ToLongFunction;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.record.TimestampType;
import org.apache.kafka.streams.processor.api.Record;

/** The answers of the brokers, as a test sets them. */
final class TestCluster implements ClusterProbe {
  /** Of every topic; null as from a broker before 2.8. */
  String topicId = "first";

  boolean modelsHaveChanged;

  /** What the instance has read of the models, and what a refresh would find if that is newer. */
  Catalog catalog;

  Catalog unread;

  /** The records that a replay finds; null if there is no such partition. */
  Function<TopicPartition, List<Record<byte[], byte[]>>> logs = partition -> null;

  int partitions = 1;
  int replayBatch = 5;
  final Map<String, Integer> partitionsByTopic = new HashMap<>();
  LongSupplier clock = () -> 0;

  private final ToLongFunction<TopicPartition> ends;

  TestCluster(ToLongFunction<TopicPartition> ends) {
    this.ends = ends;
  }

  void run(ModelFile file) {
    LiveModelChecks.byTopic(file);
    catalog = Catalog.of(new LoadedFile("file", file, Rig.NO_SCHEMAS));
  }

  @Override
  public Catalog catalog() {
    return catalog;
  }

  @Override
  public Catalog refreshCatalog() {
    if (modelsHaveChanged) {
      throw new ServiceException("other models");
    }
    catalog = unread == null ? catalog : unread;
    unread = null;
    return catalog;
  }

  /** It gives a few records at a time, so that a replay takes many slices. */
  @Override
  public PartitionReader read(TopicPartition partition, long from) {
    List<Record<byte[], byte[]>> log = logs.apply(partition);
    if (log == null) {
      return null;
    }
    long end = log.size();
    return new PartitionReader() {
      private long position = from;

      @Override
      public void readSlice(long until, Consumer<ConsumerRecord<byte[], byte[]>> action) {
        for (long last = Math.min(log.size(), position + replayBatch);
            position < last;
            position++) {
          Record<byte[], byte[]> next = log.get((int) position);
          action.accept(
              new ConsumerRecord<>(
                  partition.topic(),
                  partition.partition(),
                  position,
                  next.timestamp(),
                  TimestampType.CREATE_TIME,
                  0,
                  0,
                  next.key(),
                  next.value(),
                  next.headers(),
                  Optional.empty()));
        }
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
      public void close() {}
    };
  }

  @Override
  public long endOffset(TopicPartition partition) {
    return ends.applyAsLong(partition);
  }

  @Override
  public long caughtUpAt(TopicPartition partition, long nextOffset) {
    return nextOffset >= endOffset(partition) ? clock.getAsLong() : Long.MIN_VALUE;
  }

  @Override
  public int partitions(String topic) {
    return partitionsByTopic.getOrDefault(topic, partitions);
  }

  @Override
  public String topicId(String topic) {
    return topicId;
  }
}
