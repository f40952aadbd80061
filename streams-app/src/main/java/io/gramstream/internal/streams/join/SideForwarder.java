package io.gramstream.internal.streams.join;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.gramstream.internal.engine.catalog.Generation;
import io.gramstream.internal.engine.config.AccumulationKeys;
import io.gramstream.internal.engine.config.JoinSide;
import io.gramstream.internal.engine.config.ModelConfig;
import io.gramstream.internal.engine.config.ModelIds;
import io.gramstream.internal.engine.decode.RecordDecoder;
import io.gramstream.internal.engine.label.JoinKeyReader;
import io.gramstream.internal.engine.label.JoinedRecords;
import io.gramstream.internal.engine.label.LabelDecoder;
import io.gramstream.internal.features.expression.Event;
import io.gramstream.internal.features.expression.RowOutcome;
import io.gramstream.internal.features.expression.Times;
import io.gramstream.internal.schemas.JoinCodecs;
import io.gramstream.internal.schemas.JoinRecord;
import io.gramstream.internal.schemas.JoinWatermark;
import io.gramstream.internal.schemas.StoredRecord;
import io.gramstream.internal.streams.preaggregate.CatchUp;
import io.gramstream.internal.streams.preaggregate.DeadLetters;
import io.gramstream.internal.streams.preaggregate.PreAggregator;
import io.gramstream.internal.streams.preaggregate.TruncationDetector;
import io.gramstream.internal.streams.stage.HealthProblems;
import io.gramstream.internal.streams.stage.OffsetGaps;
import io.gramstream.internal.streams.stage.RoutedValue;
import io.gramstream.internal.streams.stage.StageServices;
import io.gramstream.schemas.Topics;
import java.util.List;
import java.util.Objects;
import java.util.function.Function;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.streams.processor.api.ProcessorContext;
import org.apache.kafka.streams.processor.api.Record;
import org.apache.kafka.streams.processor.api.RecordMetadata;
import org.apache.kafka.streams.state.KeyValueStore;
import org.jspecify.annotations.Nullable;

/**
 * One model's events, or its labels, on one partition. It forwards each record under its id, and
 * follows the records with a watermark to every task of the join.
 */
final class SideForwarder {
  /** An event and its label make one record, which must stay within a broker's default of 1 MB. */
  private static final int MAX_BYTES = 480 << 10;

  private static final RowOutcome TOO_LARGE =
      RowOutcome.rejected("it is larger than the " + (MAX_BYTES >> 10) + " KB that a join takes");
  private static final long WATERMARK_INTERVAL_MILLIS = 100;

  private final ProcessorContext<byte[], RoutedValue> context;
  private final KeyValueStore<String, byte[]> store;
  private final TopicPartition partition;
  private final String key;
  private final JoinKeyReader reader;
  private final RecordDecoder decoder;
  private final TruncationDetector truncation;
  private final JoinCounts counts;
  private final OffsetGaps gaps;
  private final JoinWatermark watermark;
  private final Function<JoinRecord, byte[]> recordWriter = JoinCodecs.RECORD.bufferedWriter();
  private final Function<JoinWatermark, byte[]> watermarkWriter =
      JoinCodecs.WATERMARK.bufferedWriter();

  private long previousTime = Long.MIN_VALUE;
  private long sentOffset;
  private long nextWatermark;
  private @Nullable CatchUp catchUp;

  SideForwarder(
      ProcessorContext<byte[], RoutedValue> context,
      Generation join,
      boolean isLabel,
      boolean isBehind,
      JoinCounts counts,
      StageServices services,
      HealthProblems.Scope problems) {
    ModelConfig model = join.joinModel();
    this.context = context;
    this.counts = counts;
    gaps = services.gaps();
    store = context.getStateStore(PreAggregator.STORE);
    JoinSide side =
        isLabel ? Objects.requireNonNull(model.accumulation().label()).labels() : events(model);
    partition = new TopicPartition(side.source().topic(), context.taskId().partition());
    Event event = new Event();
    reader = new JoinKeyReader(model, side, event);
    decoder = join.source().decoders().of(side.source(), event);
    String role = isLabel ? "labels" : "events";
    truncation =
        new TruncationDetector(
            store,
            services.cluster(),
            problems,
            counts::stopPartition,
            model.id(),
            role,
            partition);
    key = "rekeyed/" + Topics.key(model.id(), List.of(), role);
    byte[] stored = store.get(key);
    watermark =
        stored == null
            ? new JoinWatermark(model.id(), isLabel, partition.partition(), 0L, Long.MIN_VALUE, 0L)
            : JoinCodecs.WATERMARK.read(stored);
    catchUp = isBehind ? new CatchUp(services, partition, watermark.getNextOffset()) : null;
  }

  private static JoinSide events(ModelConfig model) {
    AccumulationKeys keys = model.accumulation();
    return new JoinSide(
        model.sources().get(0),
        Objects.requireNonNull(keys.label()).by(),
        keys.groupTimeFold().time(),
        keys.rowSpec().where());
  }

  /** Takes a record of any of the task's topics. */
  void process(Record<byte[], byte[]> record, RecordMetadata at, long now) {
    if (!at.topic().equals(partition.topic())) {
      return;
    }
    if (catchUp == null) {
      read(record, at, now);
    } else {
      catchUp.onPassedOver(at.offset());
    }
  }

  boolean isBehind() {
    return catchUp != null;
  }

  void close() {
    if (catchUp != null) {
      catchUp.close();
    }
    catchUp = null;
  }

  private void read(Record<byte[], byte[]> record, RecordMetadata at, long now) {
    long next = watermark.getNextOffset();
    // A topic is read again when a model is added.
    if (!truncation.admits(record, at.offset(), next - 1) || at.offset() < next) {
      return;
    }
    if (at.offset() > next) {
      gaps.add(
          new OffsetGaps.ModelPartition(ModelIds.name(watermark.getModel()), partition),
          new OffsetGaps.Gap(next, at.offset()));
    }
    RowOutcome outcome =
        reader.read(
            PreAggregator.decode(decoder, LabelDecoder.NONE, record), record.timestamp(), now);
    if (outcome.isAccepted() && DeadLetters.size(record) > MAX_BYTES) {
      outcome = TOO_LARGE;
    }
    if (watermark.getLabel()) {
      onLabel(record, at.offset(), outcome, now);
    } else if (outcome.isAccepted()) {
      // Even if it is filtered, so that a backfit can try another 'where'.
      forward(record, at.offset(), now);
      counts.endStreak();
    } else {
      counts.dropEvent(
          record, partition, at.offset(), reader.isFiltered() ? RowOutcome.FILTERED : outcome, now);
    }
    advanceTime(record.timestamp(), now);
    watermark.setNextOffset(at.offset() + 1);
    store.put(key, watermarkWriter.apply(watermark));
    truncation.remember(record, at.offset());
  }

  /** When {@link #punctuate} next has work: after each start, and after new records. */
  long nextDue() {
    return Math.min(catchUp == null ? Long.MAX_VALUE : catchUp.due(), watermarkDue());
  }

  private long watermarkDue() {
    return sentOffset == watermark.getNextOffset() ? Long.MAX_VALUE : nextWatermark;
  }

  void punctuate(long now) {
    if (catchUp != null && catchUp.advance(now, (record, at) -> read(record, at, now))) {
      close();
      truncation.onNewConsumer();
    }
    if (watermarkDue() <= now) {
      sentOffset = watermark.getNextOffset();
      nextWatermark = now + WATERMARK_INTERVAL_MILLIS;
      truncation.save();
      send(Joiner.WATERMARK_KEY, watermarkWriter.apply(watermark), now);
    }
  }

  private void onLabel(Record<byte[], byte[]> record, long offset, RowOutcome outcome, long now) {
    if (reader.isFiltered() || outcome.status() == RowOutcome.Status.SKIPPED) {
      return;
    }
    if (outcome.isAccepted()) {
      forward(record, offset, now);
    } else {
      counts.rejectLabel(record, partition, offset, outcome.cause(), now);
    }
  }

  private void forward(Record<byte[], byte[]> record, long offset, long now) {
    String id = reader.id();
    StoredRecord content =
        JoinedRecords.store(record.key(), record.value(), record.headers(), record.timestamp());
    JoinRecord keyed =
        new JoinRecord(
            watermark.getModel(),
            watermark.getLabel(),
            id,
            reader.time(),
            partition.partition(),
            offset,
            content);
    send(id, recordWriter.apply(keyed), now);
  }

  private void send(String id, byte[] value, long now) {
    context.forward(
        new Record<>(id.getBytes(UTF_8), new RoutedValue(RoutedValue.Route.JOIN, value), now));
  }

  /**
   * A mistyped time must not close every window. So a time counts only as far as the clock, the
   * record's own timestamp and the record before it have also come.
   */
  private void advanceTime(long timestamp, long now) {
    if (reader.time() == Times.NONE) {
      return;
    }
    long time = Math.min(reader.time(), timestamp > 0 ? Math.min(timestamp, now) : now);
    if (time > watermark.getTime()) {
      watermark.setActiveAt(now);
      watermark.setTime(Math.max(watermark.getTime(), Math.min(time, previousTime)));
    }
    previousTime = time;
  }
}
