package io.gramstream.internal.streams.preaggregate;

import static io.gramstream.internal.solver.text.Spelling.quote;
import static java.nio.charset.StandardCharsets.UTF_8;

import io.gramstream.internal.engine.aggregate.DeltaCodec;
import io.gramstream.internal.engine.aggregate.GroupAggregate;
import io.gramstream.internal.engine.config.ModelConfig;
import io.gramstream.internal.engine.logging.LogRateLimiter;
import io.gramstream.internal.features.encoding.RowEncoder;
import io.gramstream.internal.features.expression.Event;
import io.gramstream.internal.features.expression.RowOutcome;
import io.gramstream.internal.streams.stage.DeltaSequences;
import io.gramstream.internal.streams.stage.HealthProblems;
import io.gramstream.internal.streams.stage.ModelMetrics;
import io.gramstream.internal.streams.stage.OffsetGaps;
import io.gramstream.internal.streams.stage.RoutedValue;
import io.gramstream.internal.streams.stage.StageServices;
import io.gramstream.internal.streams.stage.TopicLayout;
import io.gramstream.internal.streams.state.MissingChunkException;
import java.util.Collection;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.streams.processor.api.ProcessorContext;
import org.apache.kafka.streams.processor.api.Record;
import org.apache.kafka.streams.processor.api.RecordMetadata;
import org.apache.kafka.streams.state.KeyValueStore;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** One model on one partition: takes its events, and ships their deltas at its trigger's pace. */
final class ModelIngest {
  private static final Logger LOG = LoggerFactory.getLogger(ModelIngest.class);

  private final ProcessorContext<byte[], RoutedValue> context;
  private final ModelConfig model;
  private final long fingerprint;
  private final int partition;
  private final long start;
  private final RowEncoder encoder;
  private final PendingRows backlog;
  private final TruncationDetector truncation;
  private final DeltaSequences sequences;
  private final DeadLetters rejections;
  private final LogRateLimiter skipWarnings = new LogRateLimiter();
  private final LogRateLimiter rejectionWarnings = new LogRateLimiter();
  private final OffsetGaps gaps;
  private final ModelMetrics meter;
  private long nextOffset;
  private long nextShipment;

  ModelIngest(
      ProcessorContext<byte[], RoutedValue> context,
      ModelConfig model,
      TopicLayout layout,
      Event event,
      DeltaSequences sequences,
      StageServices services,
      HealthProblems.Scope problems) {
    this.context = context;
    this.model = model;
    this.sequences = sequences;
    meter = services.meters().apply(model.name());
    gaps = services.gaps();
    rejections = new DeadLetters(layout.rejectedLimit());
    fingerprint = model.accumulation().fingerprint();
    partition = context.taskId().partition();
    start = layout.start(model.name(), partition);
    encoder = model.accumulation().encoder(event);
    KeyValueStore<String, byte[]> store = context.getStateStore(PreAggregator.STORE);
    TopicPartition input = new TopicPartition(model.topic().orElseThrow(), partition);
    truncation = new TruncationDetector(store, services.cluster(), problems, model.name(), input);
    backlog = new PendingRows(store, model, partition);
    try {
      backlog.restore();
    } catch (MissingChunkException e) {
      truncation.refuse("rows that it had read are lost, since " + e.getMessage());
    }
    nextOffset = Math.max(start, backlog.seen() + 1);
  }

  /** Takes the event that was just decoded, with this outcome. */
  void take(Record<byte[], byte[]> record, RecordMetadata at, RowOutcome decoded, long now) {
    // The topic is read again when a model is added.
    long passedOver = Math.max(start - 1, backlog.seen());
    if (!truncation.admits(record, at.offset(), passedOver) || at.offset() <= passedOver) {
      return;
    }
    if (at.offset() > nextOffset) {
      gaps.add(
          new OffsetGaps.Reader(model.name(), new TopicPartition(at.topic(), partition)),
          new OffsetGaps.Gap(nextOffset, at.offset()));
    }
    nextOffset = at.offset() + 1;
    RowOutcome outcome =
        decoded.isAccepted() ? encoder.encode(partition, at.offset(), record.timestamp()) : decoded;
    if (outcome.isAccepted()) {
      outcome = count(at.offset(), now);
    }
    if (outcome.status() == RowOutcome.Status.REJECTED) {
      context.forward(rejections.of(record, at, model.name(), outcome.cause(), now));
      backlog.pass(at.offset());
      meter.rejected();
      warn(rejectionWarnings, "rejected", at, outcome, now);
    } else if (outcome.status() == RowOutcome.Status.SKIPPED) {
      meter.skipped();
      warn(skipWarnings, "skipped", at, outcome, now);
    } else if (outcome.isAccepted()) {
      meter.row();
    }
    if (backlog.seen() == at.offset()) {
      truncation.remember(record, at.offset());
    }
  }

  boolean isOf(String name) {
    return model.name().equals(name);
  }

  /** When the backlog is to be shipped: at once after a quiet spell, never while it is empty. */
  long due() {
    return backlog.isEmpty() ? Long.MAX_VALUE : nextShipment;
  }

  void ship(long now) {
    if (backlog.isEmpty()) {
      return;
    }
    truncation.save();
    Collection<GroupAggregate> tallies = backlog.drain();
    nextShipment = now + model.trigger().paceAfter(tallies.size());
    for (GroupAggregate tally : tallies) {
      byte[] key = DeltaCodec.key(model.name(), tally.group()).getBytes(UTF_8);
      long last = tally.coverage().get(0).getLast();
      for (byte[] value : DeltaCodec.of(model.name(), fingerprint, tally, partition, last)) {
        context.forward(sequences.next(partition, key, value, now));
      }
    }
  }

  private RowOutcome count(long offset, long now) {
    RowOutcome outcome = model.guards().check(encoder.row(), now);
    outcome = outcome.isAccepted() ? backlog.add(encoder.row(), offset) : outcome;
    if (backlog.isOverBudget()) {
      ship(now);
    }
    return outcome;
  }

  private void warn(
      LogRateLimiter throttle, String verb, RecordMetadata at, RowOutcome outcome, long now) {
    if (throttle.admits(now)) {
      LOG.warn(
          "model {} {} the event at offset {} of {}-{}: {}{}",
          quote(model.name()),
          verb,
          at.offset(),
          at.topic(),
          at.partition(),
          outcome.cause(),
          throttle.ending());
    }
  }
}
