package io.gramstream.internal.streams.preaggregate;

import static io.gramstream.internal.solver.text.Spelling.quote;

import io.gramstream.internal.schemas.LogCheckpoint;
import io.gramstream.internal.schemas.StoredValueCodec;
import io.gramstream.internal.streams.stage.ClusterProbe;
import io.gramstream.internal.streams.stage.HealthProblems;
import io.gramstream.schemas.Topics;
import java.util.List;
import java.util.zip.CRC32C;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.streams.processor.api.Record;
import org.apache.kafka.streams.state.KeyValueStore;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Stops one model on one partition if the partition's log is no longer the one that it has read.
 *
 * <p>A model passes over offsets that it has counted, since topics are read again for a new model.
 * But a log that was truncated or made again has new events at those offsets. So whenever offsets
 * go back, the log must still reach as far as the model has read, and still have a recent event
 * that the model remembers.
 */
final class TruncationDetector {
  private static final Logger LOG = LoggerFactory.getLogger(TruncationDetector.class);

  private final KeyValueStore<String, byte[]> store;
  private final ClusterProbe cluster;
  private final HealthProblems.Scope problems;
  private final String model;
  private final TopicPartition partition;
  private final String key;
  private LogCheckpoint checkpoint;
  private @Nullable Record<byte[], byte[]> unsaved;
  private long unsavedOffset;
  private long previousOffset = -1;

  /** Whether offsets have gone back, and have yet to reach the checkpoint. */
  private boolean replaying;

  /** Whether they went back under a running task, which nothing but a changed log explains. */
  private boolean wentBackWhileRunning;

  TruncationDetector(
      KeyValueStore<String, byte[]> store,
      ClusterProbe cluster,
      HealthProblems.Scope problems,
      String model,
      TopicPartition partition) {
    this.store = store;
    this.cluster = cluster;
    this.problems = problems;
    this.model = model;
    this.partition = partition;
    key = "log/" + Topics.key(model, List.of(), "");
    byte[] stored = store.get(key);
    checkpoint =
        stored == null
            ? new LogCheckpoint(-1L, 0L, 0, null)
            : StoredValueCodec.LOG_CHECKPOINT.read(stored);
    if (checkpoint.getRefusal() != null) {
      refuse(checkpoint.getRefusal());
    }
  }

  /**
   * Whether the model may go on to this event.
   *
   * @param passedOver the last offset that the model would pass over
   */
  boolean admits(Record<byte[], byte[]> event, long offset, long passedOver) {
    if (checkpoint.getRefusal() != null) {
      return false;
    }
    if (offset <= passedOver && (previousOffset < 0 || offset <= previousOffset)) {
      save();
      replaying = offset <= checkpoint.getOffset();
      wentBackWhileRunning = previousOffset >= 0;
      long end = cluster.endOffset(partition);
      if (end <= passedOver) {
        return stop(
            "it ends before offset %d, and the model is past %d".formatted(end, passedOver));
      }
    }
    previousOffset = offset;
    if (replaying && offset >= checkpoint.getOffset()) {
      replaying = false;
      return confirm(event, offset);
    }
    return true;
  }

  /** Remembers an event that the model has dealt with. It costs nothing until {@link #save}. */
  void remember(Record<byte[], byte[]> event, long offset) {
    unsaved = event;
    unsavedOffset = offset;
  }

  void save() {
    if (unsaved != null) {
      checkpoint = new LogCheckpoint(unsavedOffset, unsaved.timestamp(), checksum(unsaved), null);
      unsaved = null;
      store.put(key, StoredValueCodec.LOG_CHECKPOINT.write(checkpoint));
    }
  }

  /** Stops the model here for this run of the task, and says why. */
  void refuse(String cause) {
    checkpoint.setRefusal(cause);
    String message =
        "model %s takes no more events from %s: %s; %s"
            .formatted(quote(model), partition, cause, HealthProblems.REBUILD);
    LOG.error("{}", message);
    problems.report(key, message);
  }

  private boolean confirm(Record<byte[], byte[]> event, long offset) {
    long expected = checkpoint.getOffset();
    if (offset == expected) {
      boolean same =
          event.timestamp() == checkpoint.getEventTimestamp()
              && checksum(event) == checkpoint.getChecksum();
      return same || stop("offset " + expected + " has another event than the model has read");
    }
    if (wentBackWhileRunning) {
      return stop("offset " + expected + " no longer has the event that the model has read");
    }
    LOG.warn(
        "offset {} of {} no longer has the event that model {} has read. Compaction does that; but if the topic was truncated or made again, the model has passed over new events, and needs a new name",
        expected,
        partition,
        quote(model));
    return true;
  }

  private boolean stop(String evidence) {
    refuse("the partition was truncated, or made again (" + evidence + ")");
    store.put(key, StoredValueCodec.LOG_CHECKPOINT.write(checkpoint));
    return false;
  }

  private static int checksum(Record<byte[], byte[]> event) {
    CRC32C crc = new CRC32C();
    if (event.value() != null) {
      crc.update(event.value());
    }
    return (int) crc.getValue();
  }
}
