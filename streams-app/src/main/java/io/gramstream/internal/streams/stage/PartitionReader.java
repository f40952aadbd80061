package io.gramstream.internal.streams.stage;

import java.util.function.Consumer;
import org.apache.kafka.clients.consumer.ConsumerRecord;

/** Reads the committed records of one partition, in order. */
public interface PartitionReader extends AutoCloseable {
  /**
   * Reads on for one {@linkplain Pacer#SLICE slice}, or until its position has reached this offset.
   */
  void readSlice(long until, Consumer<ConsumerRecord<byte[], byte[]>> action);

  /** The offset before which it has given every record. */
  long position();

  /** The partition's last stable offset when it was opened. */
  long end();

  @Override
  void close();
}
