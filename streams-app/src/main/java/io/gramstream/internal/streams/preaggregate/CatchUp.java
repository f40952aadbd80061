package io.gramstream.internal.streams.preaggregate;

import io.gramstream.internal.streams.stage.Pacer;
import io.gramstream.internal.streams.stage.PartitionReader;
import io.gramstream.internal.streams.stage.StageServices;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.streams.processor.api.Record;
import org.apache.kafka.streams.processor.api.RecordMetadata;
import org.jspecify.annotations.Nullable;

/**
 * Replays one partition for a reader that is behind its task, and then hands it over.
 *
 * <p>The replay runs on the stream thread, in slices, so what it does commits with the task. It
 * needs no offsets of its own: the reader stores its last one. Meanwhile the reader passes over the
 * task's records. It has caught up when the replay is past the partition's end as of this start,
 * and past all of those; the task's next record then leaves no gap.
 */
public final class CatchUp {

  /** The place of a replayed record. */
  private record Place(String topic, int partition, long offset) implements RecordMetadata {}

  private final @Nullable PartitionReader reader;
  private final Pacer.Job job;
  private long target;

  /** Replays from this offset on. */
  public CatchUp(StageServices services, TopicPartition partition, long from) {
    job = services.pacer().newJob();
    reader = services.cluster().read(partition, from);
    target = reader == null ? 0 : reader.end();
  }

  /** Notes that the reader has passed over the task's record at this offset. */
  public void onPassedOver(long offset) {
    target = Math.max(target, offset + 1);
  }

  /** The offsets that are left. */
  public long remaining() {
    return reader == null ? 0 : Math.max(0, target - reader.position());
  }

  /** When {@link #advance} next has its turn. */
  public long due() {
    return job.due();
  }

  /** Replays for one slice if that is due, and returns whether the reader has caught up. */
  public boolean advance(long now, BiConsumer<Record<byte[], byte[]>, RecordMetadata> process) {
    Consumer<ConsumerRecord<byte[], byte[]>> action =
        read ->
            process.accept(
                new Record<>(
                    read.key(), read.value(), Math.max(0, read.timestamp()), read.headers()),
                new Place(read.topic(), read.partition(), read.offset()));
    if (reader != null && remaining() > 0) {
      job.runIfDue(now, () -> reader.readSlice(target, action));
    }
    return remaining() == 0;
  }

  public void close() {
    if (reader != null) {
      reader.close();
    }
  }
}
