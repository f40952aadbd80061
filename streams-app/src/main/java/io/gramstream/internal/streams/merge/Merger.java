package io.gramstream.internal.streams.merge;

import io.gramstream.internal.aggregate.StateLimitException;
import io.gramstream.internal.engine.config.ModelConfig;
import io.gramstream.internal.engine.config.ModelFile;
import io.gramstream.internal.engine.config.Trigger;
import io.gramstream.internal.engine.fit.FitEncoder;
import io.gramstream.internal.schemas.DeltaChunk;
import io.gramstream.internal.schemas.GroupHead;
import io.gramstream.internal.schemas.StoredValueCodec;
import io.gramstream.internal.streams.stage.DeltaSequences;
import io.gramstream.internal.streams.stage.HealthProblems;
import io.gramstream.internal.streams.stage.ModelMetrics;
import io.gramstream.internal.streams.stage.OffsetWatermark;
import io.gramstream.internal.streams.stage.RoutedValue;
import io.gramstream.internal.streams.stage.Stage;
import io.gramstream.internal.streams.stage.StageServices;
import io.gramstream.internal.streams.state.MissingChunkException;
import io.gramstream.internal.streams.state.StageStores;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Function;
import org.apache.kafka.streams.processor.api.ProcessorContext;
import org.apache.kafka.streams.processor.api.Record;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The merge stage of one task. It journals each delta, hands groups to workers when a job is due,
 * and publishes what comes back. A group has one job at a time, so triggers that pile up become
 * one; and a fit is owed until the transaction that publishes it says otherwise.
 */
public final class Merger implements Stage<String> {
  public static final String STORE = "statistics";

  private static final Logger LOG = LoggerFactory.getLogger(Merger.class);
  private static final long POLL_MILLIS = 5;
  private static final long BUSY_GROUPS_STAY_MILLIS = 1000;

  /** Bounds the work between two commits. */
  private static final int MAX_TURNS = 2000;

  private final ProcessorContext<String, RoutedValue> context;
  private final Map<String, ActiveModel> models = new HashMap<>();
  private final FitEncoder publisher;
  private final FitExecutor workers;
  private final Function<String, ModelMetrics> meters;
  private final GroupStore store;
  private final OffsetWatermark bookmark;
  private final MergeOutput outbox;
  private final RefitRequests requests;
  private final DeltaSequences sequences;
  private final HealthProblems.Scope problems;
  private final FitScheduler schedule = new FitScheduler();
  private final GroupAdmission groups;
  private final InFlightFits running = new InFlightFits();
  private boolean started;

  /**
   * Takes up where the task's store stands.
   *
   * @param partitions the number of this stage's tasks
   */
  public Merger(
      ProcessorContext<String, RoutedValue> context,
      ModelFile file,
      int partitions,
      FitEncoder publisher,
      FitExecutor workers,
      StageServices services) {
    meters = services.meters();
    this.context = context;
    this.publisher = publisher;
    this.workers = workers;
    file.models().forEach(model -> models.put(model.name(), ActiveModel.of(model, file)));
    store = new GroupStore(context.getStateStore(STORE));
    bookmark = new OffsetWatermark(context.getStateStore(STORE), services.cluster());
    sequences = new DeltaSequences(context.getStateStore(STORE), partitions, bookmark.generation());
    problems = services.problems().open(HealthProblems.Kind.GROUP);
    groups = new GroupAdmission(problems);
    outbox = new MergeOutput(context, partitions);
    requests = new RefitRequests(context.getStateStore(STORE), store, models, outbox);
    store.forEachHead("", this::resume);
  }

  @Override
  public void process(Record<String, byte[]> record, long now) {
    begin(now);
    boolean unread = bookmark.advanceTo(context.recordMetadata().orElseThrow(), record.timestamp());
    if (record.key().equals(RoutedValue.BARRIER_KEY)) {
      // A barrier that comes again does no harm: its request is answered again.
      requests.arrive(StoredValueCodec.BARRIER.read(record.value()), now).forEach(schedule::hurry);
      return;
    }
    DeltaSequences.Verdict verdict = sequences.receive(record, unread);
    if (verdict != DeltaSequences.Verdict.REPEAT) {
      journal(record.key(), record.value(), verdict == DeltaSequences.Verdict.BROKEN, now);
    }
  }

  @Override
  public void punctuate(long now) {
    begin(now);
    running.takeDone().forEach(done -> finish(done, now));
    for (int turn = 0; turn < MAX_TURNS && schedule.nextDue() <= now && running.hasRoom(); turn++) {
      start(schedule.takeNext(), now);
    }
    for (int turn = 0; turn < MAX_TURNS && groups.nextReview() <= now; turn++) {
      expireIfIdle(groups.takeNext(), now);
    }
  }

  @Override
  public long nextPunctuation(long now) {
    long poll = running.isEmpty() ? Trigger.NEVER : now + POLL_MILLIS;
    long next = running.hasRoom() ? schedule.nextDue() : Trigger.NEVER;
    return Math.min(Math.min(poll, next), groups.nextReview());
  }

  @Override
  public void close() {
    running.cancelAll();
    workers.forget(this);
    problems.close();
  }

  private void resume(String key, GroupHead head) {
    ActiveModel served = models.get(head.getModel());
    if (served != null) {
      StageStores.requireSame(head.getModel(), head.getFingerprint(), served.fingerprint());
      schedule.resume(key, head, served);
      groups.resume(key, head, served.model());
    }
  }

  /** What cannot be done while the task is being set up: to write, and to read its clock. */
  private void begin(long now) {
    if (!started) {
      started = true;
      store.resume();
      groups.start(now);
      requests.resume(now).forEach(schedule::hurry);
    }
  }

  /** The deltas of a model that has left the file are kept, and wait for its return. */
  private void journal(String key, byte[] value, boolean afterLoss, long now) {
    DeltaChunk chunk = StoredValueCodec.DELTA.read(value);
    GroupHead known = store.head(key);
    if (!afterLoss && store.holdBack(key, known, chunk)) {
      return;
    }
    ActiveModel served = models.get(chunk.getModel());
    if (served != null && !groups.admit(key, known, served.model(), now)) {
      store.discard(key, chunk);
      return;
    }
    GroupHead head = known == null ? GroupStore.firstHead(chunk) : known;
    if (afterLoss) {
      head.setUpdatedAt(now);
      stop(key, head, "a delta on its way here was lost, or came twice", now);
      return;
    }
    store.append(key, head, chunk, value, now);
    if (served != null && !running.has(key)) {
      schedule.plan(key, head, served.model(), now);
    }
  }

  /** Leaves a group at its last fit, which holds exactly the rows of its coverage. */
  private void stop(String key, GroupHead head, String cause, long now) {
    groups.stop(key, head, cause + "; " + HealthProblems.REBUILD, now);
    store.save(key, head);
  }

  private void start(String key, long now) {
    GroupHead head = store.head(key);
    if (head == null || running.has(key)) {
      return;
    }
    try {
      if (head.getRefusal() == null) {
        submitIfDue(key, head, now);
      }
    } catch (MissingChunkException e) {
      stop(key, head, "some of its state is lost, since " + e.getMessage(), now);
    }
    if (head.getRefusal() != null) {
      for (PendingRefit request : requests.take(key)) {
        requests.answer(key, new FitTask.Answer(request, List.of(), head.getRefusal()), now);
      }
    }
  }

  private void submitIfDue(String key, GroupHead head, long now) {
    ModelConfig model = served(head).model();
    GroupHead part = store.firstPart(key, head);
    // A request is for every row so far.
    boolean asked = part.getJournalTo() == head.getJournalTo() && requests.askFor(key);
    if (!asked && schedule.jobDue(key, head, model, now) > now) {
      schedule.plan(key, head, model, now);
      return;
    }
    boolean fits = schedule.fitDue(key, head, model, now) <= now;
    schedule.clear(key);
    CachedGroupState resident = workers.take(this, key);
    FitTask.Input input = store.input(key, part, resident == null ? null : resident.absorbed());
    List<PendingRefit> asking = asked ? requests.take(key) : List.of();
    FitTask job = new FitTask(model, publisher, input, resident, fits, asking, now);
    running.add(key, job, workers.submit(job));
  }

  private void finish(InFlightFits.Done done, long now) {
    String key = done.key();
    FitTask job = done.job();
    Throwable failure = done.failure();
    GroupHead head = Objects.requireNonNull(store.head(key));
    keepStatistics(key, head, job);
    if (job.fits()) {
      keepFit(key, head, job, failure == null, now);
    }
    String cause = failure == null ? "" : FitTask.describe(failure);
    if (failure instanceof StateLimitException && job.resident() == null) {
      // These deltas will never merge, and the journal must not grow behind them for ever.
      cause += "; it takes no more rows. Give it a new name, and hash() in place of a large factor";
      groups.stop(key, head, cause, now);
    }
    store.save(key, head);
    job.answers(cause).forEach(answer -> requests.answer(key, answer, now));
    if (failure != null) {
      LOG.error("the fit of {} failed: {}", GroupAdmission.name(key), cause);
      LOG.debug("the failure in full", failure);
      meters.apply(head.getModel()).fitFailed();
      schedule.rest(key, now);
    }
    if (requests.askFor(key)) {
      schedule.hurry(key);
    } else if (failure == null || head.getRows() > job.head().getRows()) {
      schedule.plan(key, head, served(head).model(), now);
    }
  }

  private void keepStatistics(String key, GroupHead head, FitTask job) {
    CachedGroupState resident = job.resident();
    if (resident == null) {
      return;
    }
    head.setScoredTo(resident.absorbed());
    head.setScore(job.score());
    List<byte[]> snapshot = job.snapshot();
    if (snapshot != null) {
      store.replaceSnapshot(key, head, job.head(), snapshot);
      store.renumberJournal(key, head);
      resident = new CachedGroupState(resident.tally(), head.getJournalFrom(), resident.paths());
    }
    workers.keep(this, key, resident);
  }

  private void keepFit(String key, GroupHead head, FitTask job, boolean succeeded, long now) {
    FitTask.Fitted fitted = job.fitted();
    if (fitted != null) {
      fitted.publications().forEach(fit -> outbox.publish(fit, now));
      store.replaceBaseline(key, head, fitted.baseline());
      meters.apply(head.getModel()).fitted(fitted.nanos());
      head.setScore(null);
      head.setVersion(head.getVersion() + 1);
    }
    head.setFitFingerprint(succeeded ? served(head).fitFingerprint() : 0);
    head.setFittedRows(job.head().getRows());
    head.setFittedAt(job.startedAt());
  }

  private void expireIfIdle(String key, long now) {
    GroupHead head = Objects.requireNonNull(store.head(key));
    ModelConfig model = served(head).model();
    long earliest = running.has(key) || requests.askFor(key) ? now + BUSY_GROUPS_STAY_MILLIS : now;
    if (groups.review(key, head, model, earliest, now)) {
      if (head.getVersion() > 0) {
        outbox.withdraw(model, head.getGroup(), now);
      }
      store.delete(key, head);
      schedule.clear(key);
      workers.take(this, key);
    }
  }

  private ActiveModel served(GroupHead head) {
    return Objects.requireNonNull(models.get(head.getModel()));
  }
}
