package io.gramstream.internal.cli.server.view;

import io.gramstream.internal.engine.logging.LogRateLimiter;
import io.gramstream.internal.streams.admin.ClusterAdmin;
import io.gramstream.internal.streams.admin.ConsumerThread;
import io.gramstream.internal.streams.admin.ReadCommittedConsumers;
import io.gramstream.schemas.RecordFormatException;
import io.gramstream.streams.errors.ServiceException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.kafka.clients.consumer.ConsumerConfig;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.RetriableException;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A thread that tails one topic until it is closed. The topic need not exist yet. */
final class TopicTailer extends ConsumerThread {
  private static final Logger LOG = LoggerFactory.getLogger(TopicTailer.class);
  private static final Duration POLL = Duration.ofMillis(250);

  /** Where to start, and what to do with each record. */
  interface RecordListener {
    /** The time of the oldest record that is of use; 0 for all of them. */
    default long since() {
      return 0;
    }

    void accept(ConsumerRecord<byte[], byte[]> record);

    /** Asked once the ends are reached: false while it expects the rest of a transaction. */
    default boolean hasSettled() {
      return true;
    }
  }

  private final ClusterAdmin cluster;
  private final String topic;
  private final RecordListener listener;
  private final LogRateLimiter warnings = new LogRateLimiter();
  private final Map<TopicPartition, Long> initialEnds = new HashMap<>();
  private volatile boolean caughtUp;
  private volatile boolean unreadable;

  TopicTailer(ClusterAdmin cluster, String topic, RecordListener listener) {
    super(
        "gramstream-tailer",
        cluster,
        Map.of(
            ConsumerConfig.FETCH_MAX_WAIT_MS_CONFIG, 250,
            ConsumerConfig.FETCH_MAX_BYTES_CONFIG, 4 << 20,
            ConsumerConfig.METADATA_MAX_AGE_CONFIG, 10_000));
    this.cluster = cluster;
    this.topic = topic;
    this.listener = listener;
  }

  /** Whether it has read all that the topic held at the start. */
  boolean isCaughtUp() {
    return caughtUp;
  }

  /** Whether it has caught up, or has found its topic missing or forbidden. */
  boolean isDoneWaiting() {
    return caughtUp || unreadable;
  }

  @Override
  protected void step() throws InterruptedException {
    unreadable = !pollOnce();
    if (unreadable) {
      Thread.sleep(POLL.toMillis());
    }
  }

  /** Polls once; false if there is nothing to read from yet. */
  private boolean pollOnce() {
    try {
      assignNewPartitions();
      if (consumer.assignment().isEmpty()) {
        return false;
      }
      consumer.poll(POLL).forEach(this::take);
      initialEnds.entrySet().removeIf(end -> consumer.position(end.getKey()) >= end.getValue());
      if (initialEnds.isEmpty() && listener.hasSettled()) {
        caughtUp = true;
      }
      return true;
    } catch (KafkaException | ServiceException e) {
      if (!isClosed()
          && !(e instanceof RetriableException || e.getCause() instanceof RetriableException)) {
        warn("cannot read " + topic + ": " + ClusterAdmin.rootMessage(e));
      }
      return false;
    }
  }

  private void assignNewPartitions() {
    List<TopicPartition> all = ViewConsumers.partitions(consumer, topic);
    List<TopicPartition> added = new ArrayList<>(all);
    added.removeAll(consumer.assignment());
    if (!added.isEmpty()) {
      Map<TopicPartition, Long> ends = ReadCommittedConsumers.stableEnds(cluster, added);
      Map<TopicPartition, Long> starts =
          ReadCommittedConsumers.firstAt(cluster, added, listener.since());
      consumer.assign(all);
      ends.forEach(
          (partition, end) -> {
            long start = starts.getOrDefault(partition, -1L);
            consumer.seek(partition, start < 0 ? end : start);
          });
      initialEnds.putAll(ends);
    }
  }

  private void take(ConsumerRecord<byte[], byte[]> record) {
    try {
      listener.accept(record);
    } catch (RecordFormatException e) {
      warn(
          "skipped offset %d of %s-%d: %s"
              .formatted(record.offset(), topic, record.partition(), e.getMessage()));
    }
  }

  private void warn(String line) {
    if (warnings.tryAcquire(System.currentTimeMillis())) {
      LOG.warn("{}{}", line, warnings.suffix());
    }
  }
}
