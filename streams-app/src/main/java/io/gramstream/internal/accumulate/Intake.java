package io.gramstream.internal.accumulate;

import static io.gramstream.internal.text.Spelling.quote;
import static java.nio.charset.StandardCharsets.UTF_8;

import io.gramstream.internal.formula.Event;
import io.gramstream.internal.formula.Outcome;
import io.gramstream.internal.formula.RowEncoder;
import io.gramstream.internal.model.Model;
import io.gramstream.internal.stage.DeltaSequences;
import io.gramstream.internal.stage.Gaps;
import io.gramstream.internal.stage.Layout;
import io.gramstream.internal.stage.Meter;
import io.gramstream.internal.stage.MissingChunkException;
import io.gramstream.internal.stage.Outgoing;
import io.gramstream.internal.stage.Problems;
import io.gramstream.internal.stage.StageServices;
import io.gramstream.internal.stage.Throttle;
import io.gramstream.internal.tally.Deltas;
import io.gramstream.internal.tally.Tally;
import java.util.Collection;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.streams.processor.api.ProcessorContext;
import org.apache.kafka.streams.processor.api.Record;
import org.apache.kafka.streams.processor.api.RecordMetadata;
import org.apache.kafka.streams.state.KeyValueStore;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** One model on one partition: takes its events, and ships their deltas at its trigger's pace. */
final class Intake {
  private static final Logger LOG = LoggerFactory.getLogger(Intake.class);

  private final ProcessorContext<byte[], Outgoing> context;
  private final Model model;
  private final long fingerprint;
  private final int partition;
  private final long start;
  private final RowEncoder encoder;
  private final Backlog backlog;
  private final TruncationDetector truncation;
  private final DeltaSequences sequences;
  private final Rejections rejections;
  private final Throttle skipWarnings = new Throttle();
  private final Throttle rejectionWarnings = new Throttle();
  private final Gaps gaps;
  private final Meter meter;
  private long nextOffset;
  private long nextShipment;

  Intake(
      ProcessorContext<byte[], Outgoing> context,
      Model model,
      Layout layout,
      Event event,
      DeltaSequences sequences,
      StageServices services,
      Problems.Scope problems) {
    this.context = context;
    this.model = model;
    this.sequences = sequences;
    meter = services.meters().apply(model.name());
    gaps = services.gaps();
    rejections = new Rejections(layout.rejectedLimit());
    fingerprint = model.accumulation().fingerprint();
    partition = context.taskId().partition();
    start = layout.start(model.name(), partition);
    encoder = model.accumulation().encoder(event);
    KeyValueStore<String, byte[]> store = context.getStateStore(Accumulator.STORE);
    TopicPartition input = new TopicPartition(model.topic().orElseThrow(), partition);
    truncation = new TruncationDetector(store, services.cluster(), problems, model.name(), input);
    backlog = new Backlog(store, model, partition);
    try {
      backlog.restore();
    } catch (MissingChunkException e) {
      truncation.refuse("rows that it had read are lost, since " + e.getMessage());
    }
    nextOffset = Math.max(start, backlog.seen() + 1);
  }

  /** Takes the event that was just decoded, with this outcome. */
  void take(Record<byte[], byte[]> record, RecordMetadata at, Outcome decoded, long now) {
    // The topic is read again when a model is added.
    long passedOver = Math.max(start - 1, backlog.seen());
    if (!truncation.admits(record, at.offset(), passedOver) || at.offset() <= passedOver) {
      return;
    }
    if (at.offset() > nextOffset) {
      gaps.add(
          new Gaps.Reader(model.name(), new TopicPartition(at.topic(), partition)),
          new Gaps.Gap(nextOffset, at.offset()));
    }
    nextOffset = at.offset() + 1;
    Outcome outcome =
        decoded.isAccepted() ? encoder.encode(partition, at.offset(), record.timestamp()) : decoded;
    if (outcome.isAccepted()) {
      outcome = count(at.offset(), now);
    }
    if (outcome.status() == Outcome.Status.REJECTED) {
      context.forward(rejections.of(record, at, model.name(), outcome.cause(), now));
      backlog.pass(at.offset());
      meter.rejected();
      warn(rejectionWarnings, "rejected", at, outcome, now);
    } else if (outcome.status() == Outcome.Status.SKIPPED) {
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
    Collection<Tally> tallies = backlog.drain();
    nextShipment = now + model.trigger().paceAfter(tallies.size());
    for (Tally tally : tallies) {
      byte[] key = Deltas.key(model.name(), tally.group()).getBytes(UTF_8);
      long last = tally.coverage().get(0).getLast();
      for (byte[] value : Deltas.of(model.name(), fingerprint, tally, partition, last)) {
        context.forward(sequences.next(partition, key, value, now));
      }
    }
  }

  private Outcome count(long offset, long now) {
    Outcome outcome = model.guards().check(encoder.row(), now);
    outcome = outcome.isAccepted() ? backlog.add(encoder.row(), offset) : outcome;
    if (backlog.isOverBudget()) {
      ship(now);
    }
    return outcome;
  }

  private void warn(Throttle throttle, String verb, RecordMetadata at, Outcome outcome, long now) {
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
