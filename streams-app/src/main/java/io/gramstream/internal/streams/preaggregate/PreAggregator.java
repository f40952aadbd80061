package io.gramstream.internal.streams.preaggregate;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.gramstream.internal.engine.catalog.Catalog;
import io.gramstream.internal.engine.catalog.Generation;
import io.gramstream.internal.engine.decode.RecordDecoder;
import io.gramstream.internal.engine.fit.VersionRequest;
import io.gramstream.internal.engine.label.LabelDecoder;
import io.gramstream.internal.engine.logging.LogRateLimiter;
import io.gramstream.internal.features.expression.RowOutcome;
import io.gramstream.internal.schemas.Barrier;
import io.gramstream.internal.schemas.StoredValueCodec;
import io.gramstream.internal.schemas.TaskProgress;
import io.gramstream.internal.streams.stage.ClusterProbe;
import io.gramstream.internal.streams.stage.HealthProblems;
import io.gramstream.internal.streams.stage.ProgressRecords;
import io.gramstream.internal.streams.stage.ReloadingStage;
import io.gramstream.internal.streams.stage.RoutedValue;
import io.gramstream.internal.streams.stage.Stage;
import io.gramstream.internal.streams.stage.StageServices;
import io.gramstream.internal.streams.stage.TopicLayout;
import io.gramstream.internal.streams.state.CaughtUpMarks;
import io.gramstream.internal.streams.state.DeltaSequences;
import io.gramstream.internal.streams.state.OffsetWatermark;
import io.gramstream.records.JsonForm;
import io.gramstream.records.Records;
import io.gramstream.schemas.FitRequest;
import io.gramstream.schemas.RecordFormatException;
import io.gramstream.schemas.Topics;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CancellationException;
import org.apache.kafka.streams.errors.TaskMigratedException;
import org.apache.kafka.streams.processor.api.ProcessorContext;
import org.apache.kafka.streams.processor.api.Record;
import org.apache.kafka.streams.processor.api.RecordMetadata;
import org.apache.kafka.streams.state.KeyValueStore;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The pre-aggregation stage of one task. It reads the same partition of every input topic, and of
 * the commands and history topics, and reduces the events to deltas for the merge stage.
 */
public final class PreAggregator implements Stage<byte[]> {
  public static final String STORE = "backlog";

  /** The size of the largest value on the commands topic. */
  public static final int MAX_REQUEST_BYTES = 128 << 10;

  /** An id is the key of each reply, beside a path that may fill the rest of a record. */
  private static final int MAX_ID_LENGTH = 1000;

  private static final Logger LOG = LoggerFactory.getLogger(PreAggregator.class);

  private final ProcessorContext<byte[], RoutedValue> context;
  private final Catalog catalog;
  private final TopicLayout layout;
  private final ClusterProbe cluster;
  private final List<TopicIngest> sources = new ArrayList<>();
  private final Map<String, List<TopicIngest>> sourcesByTopic = new HashMap<>();
  private final String historyTopic;
  private final String commandsTopic;
  private final HistoryRelay history;
  private final OffsetWatermark pinsRead;
  private final DroppedState dropped;
  private final CaughtUpMarks joinMarks;
  private final HealthProblems.Scope problems;
  private final LogRateLimiter requestWarnings = new LogRateLimiter();
  private boolean started;
  private long nextFlush;

  /** The stage for whichever models the application has. */
  public static Stage<byte[]> start(
      ProcessorContext<byte[], RoutedValue> context,
      Topics topics,
      TopicLayout layout,
      StageServices services) {
    return new ReloadingStage<>(
        services.cluster(),
        catalog -> new PreAggregator(context, topics, catalog, layout, services));
  }

  /** Restores from the state store. */
  private PreAggregator(
      ProcessorContext<byte[], RoutedValue> context,
      Topics topics,
      Catalog catalog,
      TopicLayout layout,
      StageServices services) {
    this.context = context;
    this.catalog = catalog;
    this.layout = layout;
    cluster = services.cluster();
    problems = services.problems().open(HealthProblems.ProblemKind.PARTITION);
    KeyValueStore<String, byte[]> store = context.getStateStore(STORE);
    DeltaSequences sequences = new DeltaSequences(store, layout.mergePartitions(), 0);
    historyTopic = topics.history();
    commandsTopic = topics.commands();
    history = new HistoryRelay(context, sequences, cluster, catalog);
    pinsRead = new OffsetWatermark(store, cluster, "pins-bookmark");
    dropped = new DroppedState(context, catalog, sequences, services.pacer().newJob());
    joinMarks = CaughtUpMarks.ofJoins(store);
    CaughtUpMarks marks = CaughtUpMarks.ofModels(store);
    Map<List<Object>, List<Generation>> sharing = new LinkedHashMap<>();
    for (Generation each : catalog.running()) {
      List<Object> alike =
          List.of(each.model().topic(), each.source().hash(), TopicIngest.isBehind(each, marks));
      sharing.computeIfAbsent(alike, unused -> new ArrayList<>()).add(each);
    }
    for (List<Generation> generations : sharing.values()) {
      TopicIngest source =
          new TopicIngest(
              generations,
              (each, event) ->
                  new ModelIngest(context, each, layout, event, sequences, services, problems),
              marks,
              services,
              context.taskId().partition());
      sources.add(source);
      sourcesByTopic
          .computeIfAbsent(
              generations.get(0).model().topic().orElseThrow(), unused -> new ArrayList<>())
          .add(source);
    }
  }

  @Override
  public void process(Record<byte[], byte[]> record, long now) {
    startOnce();
    RecordMetadata at = context.recordMetadata().orElseThrow();
    List<TopicIngest> readers = sourcesByTopic.get(at.topic());
    if (readers != null) {
      for (TopicIngest source : readers) {
        source.process(record, at, now);
        nextFlush = Math.min(nextFlush, source.nextDue());
      }
    } else if (at.topic().equals(historyTopic)) {
      history.process(record, at, now);
    } else if (at.topic().equals(commandsTopic)) {
      long revision = ProgressRecords.polledRevision(record);
      if (revision < 0) {
        processRequest(record, at, now);
      } else if (revision > catalog.number()) {
        cluster.refreshCatalog();
        nextFlush = 0;
      } else if (revision == catalog.number()) {
        reportProgress(now);
      }
    }
  }

  @Override
  public void punctuate(long now) {
    startOnce();
    dropped.deleteSome(now);
    nextFlush = dropped.due();
    for (TopicIngest source : sources) {
      source.punctuate(now);
      nextFlush = Math.min(nextFlush, source.nextDue());
    }
  }

  @Override
  public long nextPunctuation(long now) {
    return nextFlush;
  }

  @Override
  public void close() {
    problems.close();
    sources.forEach(TopicIngest::close);
  }

  /**
   * An instance that has yet to restart with a new join reads on without it. So the join must catch
   * up again here, even if another instance had got it so far.
   */
  private void startOnce() {
    if (!started && !layout.hasJoin()) {
      catalog
          .joins()
          .forEach(join -> joinMarks.store().put(joinMarks.key(join.joinModel().id()), null));
    }
    started = true;
  }

  private void reportProgress(long now) {
    Map<String, Long> behind = new HashMap<>();
    sources.forEach(source -> source.addBehind(behind));
    boolean joinIsBehind =
        catalog.joins().stream()
            .anyMatch(
                join -> !joinMarks.has(join.joinModel().id(), join.stored().getJoin().getSince()));
    TaskProgress progress =
        new TaskProgress(
            catalog.number(),
            context.taskId().partition(),
            behind,
            joinIsBehind || !dropped.isDeleted());
    ProgressRecords.send(context, progress, layout.mergePartitions(), now);
  }

  /** Decodes a record on a stream thread. */
  public static RowOutcome decode(
      RecordDecoder decoder, LabelDecoder labels, Record<byte[], byte[]> record) {
    try {
      RowOutcome decoded =
          decoder.read(record.key(), record.value(), record.headers(), record.timestamp());
      return labels.addLabel(decoded, record.headers());
    } catch (CancellationException e) {
      // Streams treats this as no failure. It aborts the open transaction, and with it the event's
      // offset, so the event is read again at the next start.
      throw new TaskMigratedException("stopped while waiting for the schema registry", e);
    }
  }

  /**
   * Flushes the model's rows, and sends a barrier after them to every partition of the merge stage.
   */
  private void processRequest(Record<byte[], byte[]> record, RecordMetadata at, long now) {
    byte[] value = record.value();
    FitRequest request;
    try {
      if (value == null || value.length > MAX_REQUEST_BYTES) {
        throw new RecordFormatException(
            "it is empty, or longer than " + MAX_REQUEST_BYTES + " bytes");
      }
      // The merge stage reads it as JSON, whose parser has limits that Avro's has not.
      request = Records.readRequest(Records.toJson(Records.readRequest(value)));
      if (request.getId() != null && request.getId().length() > MAX_ID_LENGTH) {
        throw new RecordFormatException("its id is longer than " + MAX_ID_LENGTH + " characters");
      }
    } catch (RecordFormatException e) {
      if (requestWarnings.tryAcquire(now)) {
        LOG.warn(
            "skipped the request at offset {} of {}-{}: {}{}",
            at.offset(),
            at.topic(),
            at.partition(),
            e.getMessage(),
            requestWarnings.suffix());
      }
      return;
    }
    if (!VersionRequest.isOne(request)) {
      sources.stream()
          .flatMap(source -> source.ingests().stream())
          .filter(ingest -> ingest.isNamed(request.getModel()))
          .forEach(ingest -> ingest.flushForRequest(now));
    } else if (!pinsRead.advanceTo(at, record.timestamp())) {
      // Offsets were reset. A refit may be answered again, but an old pin must not return.
      return;
    }
    byte[] barrier =
        StoredValueCodec.BARRIER.write(new Barrier(JsonForm.write(request), at.partition()));
    context.forward(
        new Record<>(
            RoutedValue.BARRIER_KEY.getBytes(UTF_8),
            new RoutedValue(RoutedValue.Route.DELTA, barrier),
            now));
  }
}
