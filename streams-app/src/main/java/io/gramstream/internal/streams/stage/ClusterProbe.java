package io.gramstream.internal.streams.stage;

import io.gramstream.internal.engine.catalog.Catalog;
import org.apache.kafka.common.TopicPartition;
import org.jspecify.annotations.Nullable;

/** What a stage must ask the brokers. A call may block, so none is made for every record. */
public interface ClusterProbe {
  /**
   * The models as this instance last read them. It never blocks, and gives one object until they
   * change.
   */
  Catalog catalog();

  /** Reads them again. It throws, and so stops the instance, if this one must not run them. */
  Catalog refreshCatalog();

  /** Reads a partition apart from the consumer group; null if its topic has no such partition. */
  @Nullable PartitionReader read(TopicPartition partition, long from);

  /** The offset after the partition's last record. */
  long endOffset(TopicPartition partition);

  /** An input topic's number of partitions, as of a few seconds ago. Only the first call blocks. */
  int partitions(String topic);

  /**
   * The latest time at which the partition is known to have had no record at this offset or beyond;
   * {@code Long.MIN_VALUE} if none is. It never blocks, and the answer is fresher a moment after it
   * was last asked for.
   */
  long caughtUpAt(TopicPartition partition, long nextOffset);

  /** Kafka's id of the topic; null if the broker gives none. */
  @Nullable String topicId(String topic);
}
