package io.gramstream.internal.streams.preaggregate;

import static io.gramstream.internal.solver.text.Spelling.quote;

import io.gramstream.internal.engine.config.ModelIds;
import io.gramstream.internal.schemas.LogCheckpoint;
import io.gramstream.internal.schemas.StoredValueCodec;
import io.gramstream.internal.streams.stage.ClusterProbe;
import io.gramstream.internal.streams.stage.HealthProblems;
import io.gramstream.schemas.Topics;
import java.util.List;
import java.util.function.Consumer;
import java.util.zip.CRC32C;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.streams.processor.api.Record;
import org.apache.kafka.streams.state.KeyValueStore;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Stops one model on one partition if the partition was truncated, or its topic recreated.
 *
 * <p>A model skips offsets that it has counted, since topics are read again for a new model. But a
 * truncated or recreated log has new events at those offsets. So whenever offsets go back, the log
 * must still reach as far as the model has read, and still have the event of the model's last
 * checkpoint.
 */
public final class TruncationDetector {
  private static final Logger LOG = LoggerFactory.getLogger(TruncationDetector.class);

  private final KeyValueStore<String, byte[]> store;
  private final ClusterProbe cluster;
  private final HealthProblems.Scope problems;
  private final Consumer<String> onStop;
  private final String model;
  private final TopicPartition partition;
  private final String key;
  private LogCheckpoint checkpoint;
  private @Nullable Record<byte[], byte[]> unsaved;
  private long unsavedOffset;
  private boolean stopIsUnsaved;
  private long previousOffset = -1;

  /** Whether offsets have gone back, and have yet to reach the checkpoint. */
  private boolean replaying;

  /** Whether they went back under a running task, which nothing but a changed log explains. */
  private boolean rewoundWhileRunning;

  /**
   * For the model with this id. The role tells apart its topics.
   *
   * @param onStop is told the partition and the cause, also of a stop that is restored
   */
  public TruncationDetector(
      KeyValueStore<String, byte[]> store,
      ClusterProbe cluster,
      HealthProblems.Scope problems,
      Consumer<String> onStop,
      String model,
      String role,
      TopicPartition partition) {
    this.store = store;
    this.cluster = cluster;
    this.problems = problems;
    this.onStop = onStop;
    this.model = ModelIds.name(model);
    this.partition = partition;
    key = key(model, role);
    byte[] stored = store.get(key);
    checkpoint =
        stored == null
            ? new LogCheckpoint(-1L, 0L, 0, null)
            : StoredValueCodec.LOG_CHECKPOINT.read(stored);
    if (checkpoint.getRefusal() != null) {
      stopModel(checkpoint.getRefusal());
    }
  }

  static String key(String model, String role) {
    return "log/" + Topics.key(model, List.of(), role);
  }

  /** Says that the next event comes from another consumer, which may be further back. */
  public void onNewConsumer() {
    previousOffset = -1;
  }

  /**
   * Whether the model may process this event.
   *
   * @param skipThrough the last offset that the model would skip
   */
  public boolean admits(Record<byte[], byte[]> event, long offset, long skipThrough) {
    if (checkpoint.getRefusal() != null) {
      return false;
    }
    if (offset <= skipThrough && (previousOffset < 0 || offset <= previousOffset)) {
      save();
      replaying = offset <= checkpoint.getOffset();
      rewoundWhileRunning = previousOffset >= 0;
      long end = cluster.endOffset(partition);
      if (end <= skipThrough) {
        return stopTruncated(
            "it ends before offset %d, and the model is past %d".formatted(end, skipThrough));
      }
    }
    previousOffset = offset;
    if (replaying && offset >= checkpoint.getOffset()) {
      replaying = false;
      return matchesCheckpoint(event, offset);
    }
    return true;
  }

  /** Notes a processed event as the next checkpoint. That costs nothing until {@link #save}. */
  public void remember(Record<byte[], byte[]> event, long offset) {
    unsaved = event;
    unsavedOffset = offset;
  }

  public void save() {
    if (unsaved != null) {
      checkpoint =
          new LogCheckpoint(
              unsavedOffset, unsaved.timestamp(), checksum(unsaved), checkpoint.getRefusal());
    } else if (!stopIsUnsaved) {
      return;
    }
    unsaved = null;
    stopIsUnsaved = false;
    store.put(key, StoredValueCodec.LOG_CHECKPOINT.write(checkpoint));
  }

  /** Stops the model on this partition, and reports why. The next {@link #save} makes it last. */
  void stopModel(String cause) {
    checkpoint.setRefusal(cause);
    stopIsUnsaved = true;
    String partitionAndCause = "%s: %s; %s".formatted(partition, cause, HealthProblems.REBUILD);
    onStop.accept(partitionAndCause);
    String message = "model " + quote(model) + " takes no more events from " + partitionAndCause;
    LOG.error("{}", message);
    problems.report(key, message);
  }

  private boolean matchesCheckpoint(Record<byte[], byte[]> event, long offset) {
    long expected = checkpoint.getOffset();
    if (offset == expected) {
      boolean same =
          event.timestamp() == checkpoint.getEventTimestamp()
              && checksum(event) == checkpoint.getChecksum();
      return same
          || stopTruncated("offset " + expected + " has another event than the model has read");
    }
    if (rewoundWhileRunning) {
      return stopTruncated(
          "offset " + expected + " no longer has the event that the model has read");
    }
    LOG.warn(
        "offset {} of {} no longer has the event that model {} has read. Compaction does that; but if the topic was truncated or recreated, the model has skipped new events, and needs a new name",
        expected,
        partition,
        quote(model));
    return true;
  }

  private boolean stopTruncated(String evidence) {
    stopModel("the partition was truncated, or made again (" + evidence + ")");
    save();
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
