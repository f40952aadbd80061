package io.gramstream.internal.streams.merge;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.gramstream.internal.engine.aggregate.DeltaCodec;
import io.gramstream.internal.engine.catalog.Catalog;
import io.gramstream.internal.engine.catalog.Generation;
import io.gramstream.internal.engine.catalog.Revisions;
import io.gramstream.internal.engine.config.ModelFile;
import io.gramstream.internal.engine.config.ModelIds;
import io.gramstream.internal.engine.config.Trigger;
import io.gramstream.internal.engine.fit.FitEncoder;
import io.gramstream.internal.engine.fit.VersionRequest;
import io.gramstream.internal.schemas.Barrier;
import io.gramstream.internal.schemas.CountsReport;
import io.gramstream.internal.schemas.StoredValueCodec;
import io.gramstream.internal.schemas.TaskProgress;
import io.gramstream.internal.streams.stage.ClusterProbe;
import io.gramstream.internal.streams.stage.CountsRecords;
import io.gramstream.internal.streams.stage.Pacer;
import io.gramstream.internal.streams.stage.ProgressRecords;
import io.gramstream.internal.streams.stage.RoutedValue;
import io.gramstream.internal.streams.stage.Stage;
import io.gramstream.internal.streams.stage.StageServices;
import io.gramstream.internal.streams.state.DeltaSequences;
import io.gramstream.internal.streams.state.OffsetWatermark;
import io.gramstream.records.Records;
import java.util.List;
import org.apache.kafka.streams.processor.api.ProcessorContext;
import org.apache.kafka.streams.processor.api.Record;
import org.apache.kafka.streams.state.KeyValueStore;

/**
 * The merge stage of one task. It drops the deltas that it has read before, or whose generation is
 * retired. The others, the event counts, refit requests and the clock go to its {@link
 * GroupStateMachine}. It takes up a change of models in place, so the other models' fits go on.
 */
public final class Merger implements Stage<String> {
  public static final String STORE = "statistics";

  private final ProcessorContext<String, RoutedValue> context;
  private final ClusterProbe cluster;
  private final OffsetWatermark watermark;
  private final DeltaSequences sequences;
  private final MergeOutput output;
  private final ModelRoster roster;
  private final Retirement retirement;
  private final RevisionProgress progress;
  private final VersionRequests versionRequests;
  private final GroupStateMachine groups;
  private final Pacer.Job requestsJob;
  private final Pacer.Job retirementJob;
  private boolean started;

  /**
   * Restores from the state store.
   *
   * @param partitions the number of this stage's tasks
   */
  public Merger(
      ProcessorContext<String, RoutedValue> context,
      ModelFile.Output format,
      int partitions,
      FitEncoder encoder,
      FitExecutor executor,
      StageServices services) {
    this.context = context;
    cluster = services.cluster();
    requestsJob = services.pacer().newJob();
    retirementJob = services.pacer().newJob();
    Catalog catalog = cluster.refreshCatalog();
    KeyValueStore<String, byte[]> store = context.getStateStore(STORE);
    watermark = new OffsetWatermark(store, cluster);
    sequences = new DeltaSequences(store, partitions, watermark.generation());
    GroupStore groupStore = new GroupStore(store);
    output = new MergeOutput(context, encoder, partitions);
    roster = new ModelRoster(store, output, format, catalog);
    Publisher publisher = new Publisher(store, output);
    retirement = new Retirement(store, roster, publisher, output, sequences);
    progress = new RevisionProgress(partitions);
    versionRequests = new VersionRequests(store, roster, publisher, output);
    RefitRequests requests = new RefitRequests(store, groupStore, roster, output);
    groups =
        new GroupStateMachine(
            roster, groupStore, publisher, retirement, requests, output, executor, services);
    groups.onModelsChanged(roster.update(catalog), 0);
    retirement.restart();
  }

  @Override
  public void process(Record<String, byte[]> record, long now) {
    prepare(now);
    boolean unread =
        watermark.advanceTo(context.recordMetadata().orElseThrow(), record.timestamp());
    byte[] counts = CountsRecords.attached(record);
    if (counts != null) {
      CountsReport report = StoredValueCodec.COUNTS_REPORT.read(counts);
      requireRevision(ModelIds.generation(report.getModel()), now);
      groups.onCounts(report, counts, now);
    }
    if (record.key().equals(RoutedValue.BARRIER_KEY)) {
      onBarrier(record, unread, now);
      return;
    }
    String model = DeltaCodec.modelOf(record.key());
    requireRevision(ModelIds.generation(model), now);
    if (roster.isRetired(model)) {
      return;
    }
    DeltaSequences.SequenceCheck verdict = sequences.receive(record, unread);
    if (verdict != DeltaSequences.SequenceCheck.DUPLICATE) {
      groups.onDelta(
          record.key(), record.value(), verdict == DeltaSequences.SequenceCheck.IN_SEQUENCE, now);
    }
  }

  @Override
  public void punctuate(long now) {
    prepare(now);
    if (!versionRequests.isEmpty()) {
      requestsJob.runIfDue(now, () -> versionRequests.advance(now));
    }
    groups.advance(now);
    if (!retirement.isDone()) {
      retirementJob.runIfDue(now, () -> retirement.advance(now));
    }
    if (progress.replyAt() <= now) {
      switchGenerations(now);
      boolean busy =
          !retirement.isDone()
              || roster.building().stream().anyMatch(each -> !Revisions.awaitsJoin(each.stored()));
      progress.reply(output, roster.catalog(), busy, now);
    }
  }

  @Override
  public long nextPunctuation(long now) {
    long requestsDue = versionRequests.isEmpty() ? Trigger.NEVER : requestsJob.due();
    long retirementDue = retirement.isDone() ? Trigger.NEVER : retirementJob.due();
    return Math.min(
        Math.min(groups.nextEvent(now), progress.replyAt()), Math.min(requestsDue, retirementDue));
  }

  @Override
  public void close() {
    groups.close();
  }

  private void onBarrier(Record<String, byte[]> record, boolean unread, long now) {
    Barrier barrier = StoredValueCodec.BARRIER.read(record.value());
    TaskProgress sent = ProgressRecords.attached(record.headers());
    if (sent != null) {
      requireRevision(sent.getRevision(), now);
      progress.add(sent, now);
    } else if (!CountsRecords.isCarrier(barrier)) {
      if (!VersionRequest.isOne(Records.readRequest(barrier.getRequest().getBytes(UTF_8)))) {
        // A repeated barrier does no harm: its request is answered again.
        groups.onBarrier(barrier, now);
      } else if (unread) {
        versionRequests.add(barrier.getRequest());
      }
    }
  }

  /** Lets the generations that have caught up take over, once nothing older is being deleted. */
  private void switchGenerations(long now) {
    List<Generation> caughtUp =
        roster.building().stream()
            .filter(each -> progress.hasCaughtUp(each, roster.catalog()))
            .toList();
    if (!caughtUp.isEmpty() && retirement.isDone()) {
      caughtUp.forEach(roster::markCaughtUp);
      adopt(roster.catalog(), now);
    }
  }

  @SuppressWarnings("ReferenceEquality") // Each revision is one object.
  private void prepare(long now) {
    if (!started) {
      started = true;
      groups.start(now);
    }
    if (cluster.catalog() != roster.catalog()) {
      adopt(cluster.catalog(), now);
    }
  }

  /** A sender on another instance may have read a revision first. */
  private void requireRevision(long number, long now) {
    if (number > roster.catalog().number()) {
      adopt(cluster.refreshCatalog(), now);
    }
  }

  private void adopt(Catalog catalog, long now) {
    groups.onModelsChanged(roster.update(catalog), now);
    groups.startClock(now);
    retirement.restart();
  }
}
