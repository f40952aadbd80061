package io.gramstream.internal.streams.join;

import static io.gramstream.internal.solver.text.Spelling.quote;
import static java.nio.charset.StandardCharsets.UTF_8;

import io.gramstream.internal.engine.config.ModelConfig;
import io.gramstream.internal.engine.config.ModelIds;
import io.gramstream.internal.engine.counts.EventCounts;
import io.gramstream.internal.engine.counts.LabelCounts;
import io.gramstream.internal.engine.logging.LogRateLimiter;
import io.gramstream.internal.features.expression.RowOutcome;
import io.gramstream.internal.schemas.CountsReport;
import io.gramstream.internal.schemas.StoredValueCodec;
import io.gramstream.internal.streams.preaggregate.DeadLetters;
import io.gramstream.internal.streams.preaggregate.PreAggregator;
import io.gramstream.internal.streams.stage.CountsRecords;
import io.gramstream.internal.streams.stage.ModelMetrics;
import io.gramstream.internal.streams.stage.RoutedValue;
import io.gramstream.internal.streams.stage.StageServices;
import io.gramstream.internal.streams.stage.TopicLayout;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.streams.processor.api.ProcessorContext;
import org.apache.kafka.streams.processor.api.Record;
import org.apache.kafka.streams.state.KeyValueStore;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * What one task, on either side of the repartition, has counted of one model. It dead-letters what
 * cannot be joined, keeps the counts in the store, and reports them once a second while they
 * change.
 */
final class JoinCounts {
  private static final Logger LOG = LoggerFactory.getLogger(JoinCounts.class);
  private static final long INTERVAL_MILLIS = 1000;

  /** The stages that count. */
  enum Counter {
    REKEY("rekey", PreAggregator.STORE, -1),
    JOIN("join", Joiner.STORE, -2);

    private final String stage;
    private final String store;

    /** The merge stage tells reports apart by a number, which for the input is its partition. */
    private final int firstNumber;

    Counter(String stage, String store, int firstNumber) {
      this.stage = stage;
      this.store = store;
      this.firstNumber = firstNumber;
    }
  }

  private final ProcessorContext<byte[], RoutedValue> context;
  private final KeyValueStore<String, byte[]> store;
  private final String model;
  private final String key;
  private final int number;
  private final int mergePartitions;
  private final EventCounts counts;
  private final DeadLetters deadLetters;
  private final ModelMetrics metrics;
  private final LogRateLimiter eventWarnings = new LogRateLimiter();
  private final LogRateLimiter labelWarnings = new LogRateLimiter();

  private long reported;
  private long nextReport;

  JoinCounts(
      ProcessorContext<byte[], RoutedValue> context,
      Counter counter,
      ModelConfig model,
      TopicLayout layout,
      StageServices services) {
    this.context = context;
    this.model = model.id();
    store = context.getStateStore(counter.store);
    int partition = context.taskId().partition();
    key = CountsRecords.key(model.id(), counter.stage, partition);
    number = counter.firstNumber - 2 * partition;
    mergePartitions = layout.mergePartitions();
    deadLetters = new DeadLetters(layout.rejectedLimit());
    metrics = services.metrics().apply(model.name());
    counts = new EventCounts(model);
    byte[] stored = store.get(storeKey());
    if (stored != null) {
      counts.combine(StoredValueCodec.COUNTS_REPORT.read(stored).getCounts());
    }
  }

  /** The caller must {@link #save} what it changes. */
  LabelCounts labels() {
    return counts.labels();
  }

  /** Counts an event that will give no row, and dead-letters it if it is rejected. */
  void dropEvent(
      Record<byte[], byte[]> event,
      TopicPartition partition,
      long offset,
      RowOutcome outcome,
      long now) {
    counts.count(outcome, () -> place(partition, offset));
    save();
    if (outcome.status() == RowOutcome.Status.REJECTED) {
      metrics.rejected();
      context.forward(deadLetters.of(event, partition, offset, model, outcome.cause(), now));
      warn(eventWarnings, "event", place(partition, offset), outcome.cause(), now);
    } else if (outcome.status() == RowOutcome.Status.SKIPPED) {
      metrics.skipped();
    } else {
      metrics.filtered();
    }
  }

  void rejectLabel(
      Record<byte[], byte[]> label, TopicPartition partition, long offset, String cause, long now) {
    counts.labels().addRejected(cause, () -> place(partition, offset));
    save();
    context.forward(deadLetters.of(label, partition, offset, model, "label: " + cause, now));
    warn(labelWarnings, "label", place(partition, offset), cause, now);
  }

  /** The caller stores the stop, and repeats this at each start. */
  void stopPartition(String partitionAndCause) {
    counts.stopPartition(partitionAndCause);
  }

  /** Notes that an event has gone on. */
  void endStreak() {
    if (counts.endStreak()) {
      save();
    }
  }

  void save() {
    store.put(storeKey(), report());
  }

  /** When {@link #punctuate} next has work. */
  long nextDue() {
    return reported == counts.revision() ? Long.MAX_VALUE : nextReport;
  }

  void punctuate(long now) {
    if (nextDue() > now) {
      return;
    }
    reported = counts.revision();
    nextReport = now + INTERVAL_MILLIS;
    byte[] report = report();
    for (int receiver = 0; receiver < mergePartitions; receiver++) {
      context.forward(CountsRecords.carrier(report, receiver, now));
    }
    context.forward(
        new Record<>(key.getBytes(UTF_8), new RoutedValue(RoutedValue.Route.COUNTS, report), now));
  }

  static String place(TopicPartition partition, long offset) {
    return "offset " + offset + " of " + partition;
  }

  private String storeKey() {
    return "join-counts/" + key;
  }

  private byte[] report() {
    return StoredValueCodec.COUNTS_REPORT.write(new CountsReport(model, number, counts.stored()));
  }

  private void warn(LogRateLimiter limiter, String what, String place, String cause, long now) {
    if (limiter.tryAcquire(now)) {
      LOG.warn(
          "model {} rejected the {} at {}: {}{}",
          quote(ModelIds.name(model)),
          what,
          place,
          cause,
          limiter.suffix());
    }
  }
}
