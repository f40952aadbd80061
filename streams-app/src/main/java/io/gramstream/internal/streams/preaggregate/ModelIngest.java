package io.gramstream.internal.streams.preaggregate;

import static io.gramstream.internal.solver.text.Spelling.quote;
import static java.nio.charset.StandardCharsets.UTF_8;

import io.gramstream.internal.aggregate.StateLimitException;
import io.gramstream.internal.engine.aggregate.DeltaCodec;
import io.gramstream.internal.engine.aggregate.GroupAggregate;
import io.gramstream.internal.engine.catalog.Generation;
import io.gramstream.internal.engine.config.ModelConfig;
import io.gramstream.internal.engine.decode.RecordDecoder;
import io.gramstream.internal.engine.logging.LogRateLimiter;
import io.gramstream.internal.engine.pipeline.RowPipeline;
import io.gramstream.internal.features.expression.Event;
import io.gramstream.internal.features.expression.RowOutcome;
import io.gramstream.internal.streams.stage.HealthProblems;
import io.gramstream.internal.streams.stage.ModelMetrics;
import io.gramstream.internal.streams.stage.OffsetGaps;
import io.gramstream.internal.streams.stage.RoutedValue;
import io.gramstream.internal.streams.stage.StageServices;
import io.gramstream.internal.streams.stage.TopicLayout;
import io.gramstream.internal.streams.state.DeltaSequences;
import io.gramstream.internal.streams.state.MissingChunkException;
import io.gramstream.internal.streams.table.LiveTable;
import io.gramstream.internal.streams.table.TableException;
import java.util.Collection;
import java.util.List;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.streams.processor.api.ProcessorContext;
import org.apache.kafka.streams.processor.api.Record;
import org.apache.kafka.streams.processor.api.RecordMetadata;
import org.apache.kafka.streams.state.KeyValueStore;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * One model on one input partition: runs its events through the {@link RowPipeline}, sends rejected
 * ones to the dead-letter topic, flushes deltas at the interval that its trigger needs, and reports
 * its counts.
 */
final class ModelIngest {
  private static final Logger LOG = LoggerFactory.getLogger(ModelIngest.class);

  private final ProcessorContext<byte[], RoutedValue> context;
  private final ModelConfig model;
  private final long fingerprint;
  private final int partition;
  private final long startOffset;
  private final RowPipeline pipeline;
  private final PendingRows pending;
  private final @Nullable LiveTable table;
  private final HealthProblems.Scope problems;
  private final CountsLog countsLog;
  private final CountsReporter reporter;
  private final TruncationDetector truncation;
  private final DeltaSequences sequences;
  private final DeadLetters deadLetters;
  private final LogRateLimiter skipWarnings = new LogRateLimiter();
  private final LogRateLimiter rejectionWarnings = new LogRateLimiter();
  private final OffsetGaps gaps;
  private final ModelMetrics metrics;
  private long nextOffset;
  private long nextFlush;

  ModelIngest(
      ProcessorContext<byte[], RoutedValue> context,
      Generation generation,
      TopicLayout layout,
      Event event,
      DeltaSequences sequences,
      StageServices services,
      HealthProblems.Scope problems) {
    this.context = context;
    model = generation.model();
    this.sequences = sequences;
    metrics = services.metrics().apply(model.name());
    this.problems = problems;
    gaps = services.gaps();
    deadLetters = new DeadLetters(layout.rejectedLimit());
    fingerprint = model.accumulation().fingerprint();
    partition = context.taskId().partition();
    startOffset = generation.start(partition);

    KeyValueStore<String, byte[]> store = context.getStateStore(PreAggregator.STORE);
    pending = new PendingRows(store, model, partition);
    table =
        model.accumulation().table() == null
            ? null
            : new LiveTable(store, model, partition, services.cluster(), pending);
    pipeline = RowPipeline.live(model, event, pending, table);
    countsLog = new CountsLog(store, model.id(), pipeline.counts());
    TopicPartition input = new TopicPartition(model.topic().orElseThrow(), partition);
    truncation =
        new TruncationDetector(
            store,
            services.cluster(),
            problems,
            pipeline.counts()::stopPartition,
            model.id(),
            "",
            input);
    reporter = new CountsReporter(context, model, pipeline.counts(), layout.mergePartitions());
    try {
      pending.restore(countsLog::restoreRow);
    } catch (MissingChunkException e) {
      truncation.stopModel("rows that it had read are lost, since " + e.getMessage());
    }
    nextOffset = skipThrough() + 1;
    if (isStopped()) {
      reportStop();
    } else if (table != null) {
      unlessStopped(table::restore);
    }
  }

  /** Whether it takes this event. Topics are read again for new models, so counted events recur. */
  boolean admits(Record<byte[], byte[]> record, long offset) {
    long skipThrough = skipThrough();
    return !isStopped() && truncation.admits(record, offset, skipThrough) && offset > skipThrough;
  }

  /** The first offset that it has not counted. */
  long nextOffset() {
    return nextOffset;
  }

  /** Processes an event that it {@link #admits}, and that the decoder has just read. */
  void process(
      Record<byte[], byte[]> record,
      RecordMetadata at,
      RecordDecoder decoder,
      RowOutcome decoded,
      long now) {
    unlessStopped(() -> ingest(record, at, decoder, decoded, now));
  }

  private void ingest(
      Record<byte[], byte[]> record,
      RecordMetadata at,
      RecordDecoder decoder,
      RowOutcome decoded,
      long now) {
    if (at.offset() > nextOffset) {
      gaps.add(
          new OffsetGaps.ModelPartition(model.name(), new TopicPartition(at.topic(), partition)),
          new OffsetGaps.Gap(nextOffset, at.offset()));
    }
    nextOffset = at.offset() + 1;
    pipeline.readKeysFrom(decoder);
    RowOutcome outcome =
        pipeline.acceptRecord(decoded, partition, at.offset(), record.timestamp(), now);
    if (decoded.isAccepted() && pipeline.counts().wantsNames()) {
      pipeline
          .counts()
          .addNames(decoder.fieldNames(record.key(), record.value(), record.headers()));
    }
    countsLog.append(at.offset(), outcome, pipeline.notes(), pending.isInSlot(at.offset()));
    truncation.remember(record, at.offset());
    if (pending.isOverBudget() || (table != null && table.isOverBudget())) {
      flush(now);
    }
    if (outcome.status() == RowOutcome.Status.REJECTED) {
      context.forward(deadLetters.of(record, at, model.id(), outcome.cause(), now));
      pending.markProcessed(at.offset());
      metrics.rejected();
      warn(rejectionWarnings, "rejected", at, outcome, now);
    } else if (outcome.status() == RowOutcome.Status.SKIPPED) {
      metrics.skipped();
      warn(skipWarnings, "skipped", at, outcome, now);
    } else if (outcome.isAccepted()) {
      metrics.row();
    } else {
      metrics.filtered();
    }
  }

  boolean isNamed(String name) {
    return model.name().equals(name);
  }

  /** When {@link #punctuate} next has work. */
  long nextDue() {
    return needsSweep() ? 0 : Math.min(flushDue(), reporter.due());
  }

  void punctuate(long now) {
    unlessStopped(
        () -> {
          if (flushDue() <= now) {
            flush(now);
          }
          if (table != null) {
            table.requireSamePartitions();
            table.sweep();
          }
        });
    if (reporter.due() <= now) {
      truncation.save();
      reporter.send(now);
    }
  }

  /** Sends all rows and counts to the merge stage, ahead of a request's barrier. */
  void flushForRequest(long now) {
    reporter.forgetReceivers();
    unlessStopped(() -> flush(now));
    truncation.save();
    reporter.send(now);
  }

  /** A replay has ended. Its rows must reach the merge stage ahead of that news. */
  void onCaughtUp(long now) {
    flushForRequest(now);
    truncation.onNewConsumer();
  }

  /** Drops what it has cached. */
  void close() {
    if (table != null) {
      table.close();
    }
  }

  private void unlessStopped(Runnable step) {
    try {
      if (!isStopped()) {
        step.run();
      }
    } catch (TableException | MissingChunkException | StateLimitException e) {
      stop(e);
    }
  }

  private boolean isStopped() {
    return pipeline.counts().stopped() != null;
  }

  /** Stops a table for good. Its counts take the news to the merge stage. */
  private void stop(RuntimeException cause) {
    String advice = cause instanceof TableException ? "" : "; " + HealthProblems.REBUILD;
    pipeline.counts().stop(cause.getMessage() + advice);
    countsLog.save();
    reportStop();
  }

  private void reportStop() {
    String message =
        "model %s has stopped: %s".formatted(quote(model.name()), pipeline.counts().stopped());
    LOG.error("{}", message);
    problems.report("stopped/" + model.id(), message);
  }

  private boolean needsSweep() {
    return table != null && !isStopped() && table.needsSweep();
  }

  private boolean hasChanges() {
    return !pending.isEmpty() || (table != null && table.hasChanges());
  }

  private long skipThrough() {
    return Math.max(startOffset - 1, Math.max(pending.lastOffset(), countsLog.lastOffset()));
  }

  /**
   * When the next flush is due: at once after a quiet period, and never while no row is pending.
   */
  private long flushDue() {
    return hasChanges() && !isStopped() ? nextFlush : Long.MAX_VALUE;
  }

  private void flush(long now) {
    if (!hasChanges()) {
      return;
    }
    truncation.save();
    countsLog.saveHead();
    Collection<GroupAggregate> aggregates = pending.drain();
    if (table == null) {
      aggregates.forEach(aggregate -> send(DeltaCodec.Delta.of(aggregate), now));
      nextFlush = now + model.trigger().flushIntervalMillis(aggregates.size());
    } else {
      List<DeltaCodec.Delta> deltas = table.flush(aggregates, skipThrough());
      deltas.forEach(delta -> send(delta, now));
      nextFlush = now + model.trigger().flushIntervalMillis(deltas.size());
    }
  }

  private void send(DeltaCodec.Delta delta, long now) {
    byte[] key = DeltaCodec.key(model.id(), delta.added().group()).getBytes(UTF_8);
    long last = delta.added().coverage().get(0).getLast();
    for (byte[] value : DeltaCodec.of(model.id(), fingerprint, delta, partition, last)) {
      Record<byte[], RoutedValue> chunk = sequences.next(partition, key, value, now);
      reporter.attachTo(chunk);
      context.forward(chunk);
    }
  }

  private void warn(
      LogRateLimiter limiter, String verb, RecordMetadata at, RowOutcome outcome, long now) {
    if (limiter.tryAcquire(now)) {
      LOG.warn(
          "model {} {} the event at offset {} of {}-{}: {}{}",
          quote(model.name()),
          verb,
          at.offset(),
          at.topic(),
          at.partition(),
          outcome.cause(),
          limiter.suffix());
    }
  }
}
