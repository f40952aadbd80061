package io.gramstream.internal.history.backfill;

import static io.gramstream.internal.solver.text.Spelling.quote;

import io.gramstream.internal.aggregate.AggregationSpec;
import io.gramstream.internal.engine.aggregate.DeltaCodec;
import io.gramstream.internal.engine.aggregate.GroupAggregate;
import io.gramstream.internal.engine.catalog.Generations;
import io.gramstream.internal.engine.config.LiveModelChecks;
import io.gramstream.internal.engine.config.ModelConfig;
import io.gramstream.internal.engine.config.ModelFile;
import io.gramstream.internal.engine.pipeline.BatchAggregator;
import io.gramstream.internal.engine.registry.TopicFormats;
import io.gramstream.internal.history.replay.OffsetRange;
import io.gramstream.internal.history.replay.ReplayPipeline;
import io.gramstream.internal.history.replay.TopicReplay;
import io.gramstream.internal.schemas.LedgerEntry;
import io.gramstream.internal.schemas.StoredGeneration;
import io.gramstream.internal.streams.admin.ClusterAdmin;
import io.gramstream.internal.streams.admin.CommitWaiter;
import io.gramstream.internal.streams.admin.GroupMembers;
import io.gramstream.internal.streams.admin.ProgressTimeout;
import io.gramstream.internal.streams.admin.RefitCall;
import io.gramstream.internal.streams.admin.Registrations;
import io.gramstream.internal.streams.admin.RunningModels;
import io.gramstream.schemas.FitRequest;
import io.gramstream.schemas.Topics;
import io.gramstream.streams.errors.ModelException;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.LongConsumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Adds history to a running model. The unread part of its topic goes first, since that decides
 * which rows of files overlap with the topic.
 */
public final class Backfill implements AutoCloseable {
  private final ClusterAdmin cluster;
  private final ModelFile file;
  private final ModelConfig model;
  private final String topic;
  private final Duration timeout;
  private final List<Long> starts;
  private final BackfillLedger ledger;
  private @Nullable Map<String, Long> oldestEvents;

  /**
   * Opens the application's backfill ledger.
   *
   * @param timeout how long the application may show no progress
   * @throws ModelException if the application does not run exactly this model
   * @throws ServiceException if it is not running
   */
  public Backfill(ClusterAdmin cluster, ModelFile file, ModelConfig model, Duration timeout) {
    this.cluster = cluster;
    this.file = file;

    this.timeout = timeout;
    LiveModelChecks.byTopic(file);
    if (model.accumulation().table() != null) {
      throw new ModelException(
          "model %s is a table, which cannot be backfilled, since later changes would not find those rows; send them to its topic"
              .formatted(quote(model.name())));
    }
    StoredGeneration stored = RunningModels.find(cluster, file.application(), model.name());
    this.model = Generations.identify(file.application(), model, stored);
    topic = this.model.topic().orElseThrow();
    new Registrations(cluster, file.application())
        .requireSame(this.model, stored.getRegistration());
    GroupMembers.requireInstance(cluster, file.application());
    starts = stored.getRegistration().getStarts();
    ledger = new BackfillLedger(cluster, file.application(), this.model);
  }

  /** Whether the model began at the end of a topic that had events. */
  public boolean startedLate() {
    return starts.stream().anyMatch(start -> start > 0);
  }

  /** The retained offsets before the model's start; none once they have been backfilled. */
  public List<OffsetRange> unread() {
    if (ledger.entries().stream().anyMatch(entry -> entry.getWhole() == null)) {
      return List.of();
    }
    return TopicReplay.retained(cluster, topic).stream()
        .filter(
            retained ->
                retained.partition() < starts.size() && starts.get(retained.partition()) > 0)
        .map(
            retained ->
                new OffsetRange(
                    retained.partition(), retained.from(), starts.get(retained.partition())))
        .toList();
  }

  /** Adds the rows of {@link #unread}. */
  public ReplayPipeline.ModelResult<BatchAggregator> add(
      List<OffsetRange> unread, LongConsumer progress) {
    try (TopicFormats formats = TopicFormats.forReading(file)) {
      Supplier<ReplayPipeline<BatchAggregator>> pipelines =
          () ->
              new ReplayPipeline<>(
                  List.of(model),
                  formats.decoders(),
                  m -> new BatchAggregator(m, AggregationSpec.RowRetention.NEVER));
      ReplayPipeline.ModelResult<BatchAggregator> read =
          ReplayPipeline.combine(
                  new TopicReplay(cluster, topic, progress).run(unread, pipelines),
                  BatchAggregator::combine)
              .get(0);
      ledger.add(new LedgerEntry(model.id(), topic, null, null), read.sink().aggregates());
      return read;
    }
  }

  /**
   * A sink for the rows of one file. With a null {@code overlap}, overlapping rows are only
   * counted.
   */
  public BackfillFile newFile(BackfillFile.@Nullable Overlap overlap) {
    Map<String, Long> oldest = oldestEvents();
    return new BackfillFile(
        model,
        ledger.entries(),
        group ->
            oldest.isEmpty()
                ? Long.MAX_VALUE
                : oldest.getOrDefault(DeltaCodec.key(model.name(), group), Long.MAX_VALUE),
        overlap);
  }

  /**
   * Adds a file that has been read to its end, and returns the number of new rows.
   *
   * @throws ServiceException if it is a changed version of a file that was added
   */
  public long add(BackfillFile archive, String name) {
    List<GroupAggregate> aggregates = archive.aggregates();
    if (archive.rows() > archive.rowsAlreadyAdded()) {
      ledger.add(archive.entry(name), aggregates);
    }
    return aggregates.stream().mapToLong(GroupAggregate::rowsCounted).sum();
  }

  /** Waits until the service has merged every backfill, and has published fits with their rows. */
  public void publish(RefitCall.Listener listener) {
    requestRefit(true, listener);
  }

  @Override
  public void close() {
    ledger.close();
  }

  private Map<String, Long> oldestEvents() {
    if (oldestEvents == null) {
      Map<String, Long> times = new HashMap<>();
      if (model.accumulation().groupTimeFold().time() != null) {
        requestRefit(
            false,
            new RefitCall.Listener() {
              @Override
              public void oldest(String key, long time) {
                times.put(key, time);
              }
            });
      }
      oldestEvents = times;
    }
    return oldestEvents;
  }

  private void requestRefit(boolean fit, RefitCall.Listener listener) {
    String application = file.application();
    CommitWaiter.await(
        cluster, application, new Topics(application).history(), new ProgressTimeout(timeout));
    FitRequest request = new FitRequest(model.name(), Map.of(), Map.of(), null, 1, fit, null);
    RefitCall.call(cluster, application, request, timeout, listener);
  }
}
