package io.gramstream.internal.streams.preaggregate;

import io.gramstream.internal.engine.catalog.Generation;
import io.gramstream.internal.engine.config.ModelConfig;
import io.gramstream.internal.engine.decode.RecordDecoder;
import io.gramstream.internal.engine.label.LabelDecoder;
import io.gramstream.internal.features.expression.Event;
import io.gramstream.internal.features.expression.RowOutcome;
import io.gramstream.internal.streams.stage.StageServices;
import io.gramstream.internal.streams.state.CaughtUpMarks;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.BiFunction;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.streams.processor.api.Record;
import org.apache.kafka.streams.processor.api.RecordMetadata;
import org.jspecify.annotations.Nullable;

/** Models that share the decoding of one partition's events: all behind their task, or none. */
final class TopicIngest {
  private final List<Generation> generations;
  private final List<ModelIngest> ingests = new ArrayList<>();
  private final RecordDecoder decoder;
  private final LabelDecoder labels;
  private final CaughtUpMarks marks;
  private @Nullable CatchUp catchUp;

  /** The generations have one topic and one file. */
  TopicIngest(
      List<Generation> generations,
      BiFunction<Generation, Event, ModelIngest> newIngest,
      CaughtUpMarks marks,
      StageServices services,
      int partition) {
    this.generations = generations;
    this.marks = marks;
    Event event = new Event();
    generations.forEach(generation -> ingests.add(newIngest.apply(generation, event)));
    List<ModelConfig> models = generations.stream().map(Generation::model).toList();
    Generation first = generations.get(0);
    decoder = first.source().decoders().of(models, event);
    labels = first.source().decoders().labelsOf(models, event);
    if (isBehind(first, marks)) {
      long from = ingests.stream().mapToLong(ModelIngest::nextOffset).min().orElseThrow();
      catchUp =
          new CatchUp(
              services, new TopicPartition(first.model().topic().orElseThrow(), partition), from);
    }
  }

  static boolean isBehind(Generation generation, CaughtUpMarks marks) {
    return !marks.has(generation.model().id(), generation.stored().getSince());
  }

  List<ModelIngest> ingests() {
    return ingests;
  }

  /** Takes a record that the task has read. */
  void process(Record<byte[], byte[]> record, RecordMetadata at, long now) {
    if (catchUp == null) {
      ingest(record, at, now);
    } else {
      catchUp.onPassedOver(at.offset());
    }
  }

  long nextDue() {
    long due = catchUp == null ? Long.MAX_VALUE : catchUp.due();
    for (ModelIngest ingest : ingests) {
      due = Math.min(due, ingest.nextDue());
    }
    return due;
  }

  void punctuate(long now) {
    if (catchUp != null && catchUp.advance(now, (record, at) -> ingest(record, at, now))) {
      catchUp.close();
      catchUp = null;
      ingests.forEach(ingest -> ingest.onCaughtUp(now));
      generations.forEach(each -> marks.add(each.model().id(), each.stored().getSince()));
    }
    ingests.forEach(ingest -> ingest.punctuate(now));
  }

  /** Adds the offsets that each of its models has left, if they are behind. */
  void addBehind(Map<String, Long> byId) {
    if (catchUp != null) {
      long remaining = catchUp.remaining();
      generations.forEach(generation -> byId.put(generation.model().id(), remaining));
    }
  }

  void close() {
    ingests.forEach(ModelIngest::close);
    if (catchUp != null) {
      catchUp.close();
    }
  }

  private void ingest(Record<byte[], byte[]> record, RecordMetadata at, long now) {
    long timestamp = labels.eventTimestamp(record.headers(), record.timestamp());
    Record<byte[], byte[]> event =
        timestamp == record.timestamp() ? record : record.withTimestamp(Math.max(0, timestamp));
    RowOutcome decoded = null;
    for (ModelIngest ingest : ingests) {
      if (ingest.admits(event, at.offset())) {
        decoded = decoded == null ? PreAggregator.decode(decoder, labels, event) : decoded;
        ingest.process(event, at, decoder, decoded, now);
      }
    }
  }
}
