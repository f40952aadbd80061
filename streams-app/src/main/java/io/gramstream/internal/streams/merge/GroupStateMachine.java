package io.gramstream.internal.streams.merge;

import static io.gramstream.internal.streams.merge.GroupState.ABSENT;
import static io.gramstream.internal.streams.merge.GroupState.PARKED;
import static io.gramstream.internal.streams.merge.GroupState.RUNNING;
import static io.gramstream.internal.streams.merge.GroupState.STOPPED;
import static io.gramstream.internal.streams.merge.GroupState.STOPPING;
import static io.gramstream.internal.streams.merge.GroupState.WAITING;
import static java.util.Objects.requireNonNull;

import io.gramstream.family.Family;
import io.gramstream.internal.aggregate.StateLimitException;
import io.gramstream.internal.engine.aggregate.DeltaCodec;
import io.gramstream.internal.engine.config.ModelConfig;
import io.gramstream.internal.engine.config.Trigger;
import io.gramstream.internal.engine.counts.EventSummary;
import io.gramstream.internal.schemas.Barrier;
import io.gramstream.internal.schemas.CountsReport;
import io.gramstream.internal.schemas.DeltaChunk;
import io.gramstream.internal.schemas.GroupHead;
import io.gramstream.internal.schemas.GroupVersions;
import io.gramstream.internal.schemas.StoredValueCodec;
import io.gramstream.internal.streams.stage.HealthProblems;
import io.gramstream.internal.streams.stage.ModelMetrics;
import io.gramstream.internal.streams.stage.StageServices;
import io.gramstream.internal.streams.state.MissingChunkException;
import io.gramstream.internal.streams.state.StageStores;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Moves the groups of one merge task through their {@linkplain GroupState states}. There is a
 * method for each kind of event:
 *
 * <pre>
 * event          from              to
 * onDelta        ABSENT            WAITING, unless the model has max_groups
 *                ABSENT, WAITING   STOPPED, if a delta was lost
 *                RUNNING           STOPPING, if a delta was lost
 * onDue          WAITING           RUNNING; or STOPPED, if part of its state is lost
 * onTaskDone     RUNNING           WAITING; or STOPPED, if it has outgrown a limit
 *                STOPPING          STOPPED
 * onExpiryCheck  WAITING, STOPPED  ABSENT, after expire_after without a delta
 * </pre>
 *
 * <p>A group has one task at a time, so triggers that pile up become one fit. That fit is owed
 * until the transaction that publishes it says otherwise in the group's head, so it survives a
 * crash.
 */
final class GroupStateMachine {
  private static final Logger LOG = LoggerFactory.getLogger(GroupStateMachine.class);
  private static final String REPLACED = "the model has just been rebuilt or pruned; ask again";
  private static final long POLL_MILLIS = 5;
  private static final long EXPIRY_RETRY_MILLIS = 1000;
  private static final long REVIEW_MILLIS = 250;

  /** Bounds the work between two commits. */
  private static final int MAX_EVENTS_PER_PUNCTUATION = 2000;

  private final ModelRoster models;
  private final Publisher publisher;
  private final Retirement retirement;
  private final GroupStore store;
  private final RefitRequests requests;
  private final MergeOutput output;
  private final FitExecutor executor;
  private final Function<String, ModelMetrics> metrics;
  private final GroupAdmission admission;

  private final FitScheduler scheduler = new FitScheduler(this::lacksWarning);
  private final InFlightFits inFlight = new InFlightFits();

  /** The models whose counts have changed, or have not been reviewed since the start. */
  private final Set<String> toReview = new HashSet<>();

  private long nextReview;

  /** It has no group until it is told {@link #onModelsChanged}. */
  GroupStateMachine(
      ModelRoster models,
      GroupStore store,
      Publisher publisher,
      Retirement retirement,
      RefitRequests requests,
      MergeOutput output,
      FitExecutor executor,
      StageServices services) {
    this.models = models;
    this.publisher = publisher;
    this.retirement = retirement;
    this.store = store;
    this.requests = requests;
    this.output = output;
    this.executor = executor;
    metrics = services.metrics();
    admission = new GroupAdmission(services.problems().open(HealthProblems.ProblemKind.GROUP));
  }

  /**
   * Schedules these generations' groups from the heads in the store, or drops those that no longer
   * run.
   */
  void onModelsChanged(Set<String> ids, long now) {
    for (String id : ids) {
      String prefix = DeltaCodec.key(id, List.of());
      ActiveModel active = models.find(id);
      scheduler.forget(prefix);
      admission.forget(id, active == null);
      if (active != null) {
        store.forEachHead(prefix, (key, head) -> restore(key, head, active));
        countsToReview(id, now - REVIEW_MILLIS);
      } else {
        toReview.remove(id);
        executor.evictAll(this, prefix);
        requests.refuseAll(prefix, REPLACED, now);
        for (InFlightFits.Finished cancelled : inFlight.cancel(prefix)) {
          cancelled
              .task()
              .requests()
              .forEach(
                  request ->
                      requests.answer(
                          cancelled.key(), new FitTask.Answer(request, List.of(), REPLACED), now));
        }
      }
    }
  }

  /** Starts the clock for the groups that were just restored. */
  void startClock(long now) {
    admission.start(now);
  }

  /** Does what a task cannot while it is being initialised: write, and read its clock. */
  void start(long now) {
    store.recoverPartialDeltas();
    startClock(now);
    requests.restore(now).forEach(scheduler::scheduleFirst);
  }

  /** A barrier has come. The last one of a refit request makes its groups due. */
  void onBarrier(Barrier barrier, long now) {
    requests.onBarrier(barrier, now).forEach(scheduler::scheduleFirst);
  }

  /** An input partition's counts have come, ahead of any delta that they rode on. */
  void onCounts(CountsReport report, byte[] value, long now) {
    models.countedBy(report).forEach(id -> countsToReview(id, now).onReport(report, value));
  }

  /** A chunk of a delta has come, in or out of its sequence. */
  void onDelta(String key, byte[] value, boolean inSequence, long now) {
    DeltaChunk chunk = StoredValueCodec.DELTA.read(value);
    GroupHead stored = store.head(key);
    if (inSequence && store.bufferUnlessLast(key, stored, chunk)) {
      return;
    }
    GroupState state = models.find(chunk.getModel()) != null ? stateOf(key, stored) : PARKED;
    GroupHead head = stored == null ? GroupStore.newHead(chunk) : stored;
    String refusal =
        switch (state) {
          case ABSENT -> admitNew(key, modelOf(head), now);
          case WAITING, RUNNING -> countsOf(head.getModel()).stopped();
          case PARKED -> null;
          case STOPPING, STOPPED -> head.getRefusal();
        };
    if (refusal != null) {
      admission.refuse(key, modelOf(head), refusal, now);
      countRefused(key, chunk, refusal, now);
      store.discard(key, chunk);
    } else if (!inSequence) {
      head.setUpdatedAt(now);
      stop(key, head, "a delta on its way here was lost, or came twice", now);
      countRefused(key, chunk, head.getRefusal(), now);
    } else {
      store.append(key, head, chunk, value, now);
      if (state == ABSENT || state == WAITING) {
        scheduler.schedule(key, head, active(head), now);
      }
    }
  }

  /** Fires the events that time brings: reviews, finished tasks, due groups and expiry checks. */
  void advance(long now) {
    if (nextReview <= now) {
      toReview.forEach(model -> review(model, now));
      toReview.clear();
      nextReview = Trigger.NEVER;
    }
    inFlight.removeDone().forEach(done -> onTaskDone(done.key(), done.task(), done.failure(), now));
    for (int i = 0; i < MAX_EVENTS_PER_PUNCTUATION && nextDue() <= now; i++) {
      onDue(scheduler.removeNext(), now);
    }
    for (int i = 0; i < MAX_EVENTS_PER_PUNCTUATION && admission.nextExpiryCheck() <= now; i++) {
      onExpiryCheck(admission.removeNextExpiryCheck(), now);
    }
  }

  /** When {@link #advance} next has work. */
  long nextEvent(long now) {
    long poll = inFlight.isEmpty() ? Trigger.NEVER : now + POLL_MILLIS;
    return Math.min(Math.min(poll, nextDue()), Math.min(nextReview, admission.nextExpiryCheck()));
  }

  /** Cancels the running tasks, and drops all that is cached or reported for these groups. */
  void close() {
    inFlight.cancel("");
    executor.evictAll(this, "");
    admission.close();
  }

  private GroupState stateOf(String key, @Nullable GroupHead head) {
    if (head == null) {
      return ABSENT;
    }
    if (inFlight.contains(key)) {
      return head.getRefusal() == null ? RUNNING : STOPPING;
    }
    return head.getRefusal() == null ? WAITING : STOPPED;
  }

  /** Null if a new group is admitted; else why not. */
  private @Nullable String admitNew(String key, ModelConfig model, long now) {
    MergedCounts events = countsOf(model.id());
    if (events.stopped() != null) {
      return events.stopped();
    }
    // A table's delta changes the rows of earlier ones, so it needs them all.
    if (model.accumulation().table() != null && events.hasRefused()) {
      return "the table has had rows left out here, so it takes no new group; "
          + HealthProblems.REBUILD;
    }
    return admission.admitNew(key, model, now);
  }

  private long nextDue() {
    return inFlight.hasCapacity() ? scheduler.nextDue() : Trigger.NEVER;
  }

  private void restore(String key, GroupHead head, ActiveModel active) {
    StageStores.requireSameFingerprint(
        active.model().name(), head.getFingerprint(), active.fingerprint());
    scheduler.restore(key, head, active);
    admission.restore(key, head, active.model());
    if (requests.isRequested(key)) {
      scheduler.scheduleFirst(key);
    }
  }

  private void countRefused(String key, DeltaChunk chunk, String cause, long now) {
    if (chunk.getIndex() == chunk.getChunks() - 1 && models.find(chunk.getModel()) != null) {
      countsToReview(chunk.getModel(), now)
          .onRefused(chunk.getRows(), cause, "group " + GroupAdmission.name(key));
    }
  }

  private MergedCounts countsToReview(String model, long now) {
    toReview.add(model);
    nextReview = Math.min(nextReview, now + REVIEW_MILLIS);
    return countsOf(model);
  }

  /** Schedules the groups whose fits lack a new warning, which they may get no row to bring. */
  private void review(String model, long now) {
    if (countsOf(model).review(now)) {
      store.forEachHead(
          DeltaCodec.key(model, List.of()),
          (key, head) -> {
            if (lacksWarning(head)) {
              scheduler.schedule(key, head, active(head), now);
            }
          });
    }
  }

  private boolean lacksWarning(GroupHead head) {
    return active(head).lacksWarning(head, countsOf(head.getModel()).concerns());
  }

  private MergedCounts countsOf(String model) {
    return models.counts(model);
  }

  private void onDue(String key, long now) {
    GroupHead head = store.head(key);
    switch (stateOf(key, head)) {
      case WAITING -> submitOrStop(key, requireNonNull(head), now);
      case STOPPED -> requests.refuse(key, requireNonNull(head).getRefusal(), now);
      // A running group is scheduled again when its task is done.
      case ABSENT, RUNNING, STOPPING, PARKED -> {}
    }
  }

  private void onTaskDone(String key, FitTask task, @Nullable Throwable failure, long now) {
    GroupHead head = requireNonNull(store.head(key));
    storeMerge(key, head, task);
    if (task.isFitDue()) {
      publishFit(key, head, task, failure == null, now);
    }
    String cause = failure == null ? "" : FitTask.describe(failure);
    if (failure instanceof StateLimitException && task.step() == FitTask.Step.MERGE) {
      // These deltas will never merge, and the journal must not grow behind them for ever.
      cause +=
          modelOf(head).accumulation().rowSpec().family() == Family.MULTINOMIAL
              ? "; it takes no more rows until it is rebuilt with another formula or family"
              : "; it takes no more rows. Give it a new name, and hash() in place of a large factor";
      admission.stop(key, head, cause, now);
    }
    store.save(key, head);
    task.answers(cause).forEach(answer -> requests.answer(key, answer, now));
    if (failure != null) {
      LOG.error("the fit of {} failed: {}", GroupAdmission.name(key), cause);
      LOG.debug("the failure in full", failure);
      metrics.apply(modelOf(head).name()).fitFailed();
      scheduler.backOff(key, now);
    }
    if (!active(head).isScheduledAs(task.model())) {
      scheduler.restore(key, head, active(head));
    }
    if (requests.isRequested(key)) {
      scheduler.scheduleFirst(key);
    } else if (failure == null || head.getRows() > task.head().getRows()) {
      scheduler.schedule(key, head, active(head), now);
    }
  }

  private void onExpiryCheck(String key, long now) {
    GroupHead head = requireNonNull(store.head(key));
    boolean busy =
        switch (stateOf(key, head)) {
          case RUNNING, STOPPING -> true;
          case ABSENT, WAITING, STOPPED, PARKED -> requests.isRequested(key);
        };
    if (admission.expire(key, head, modelOf(head), busy ? now + EXPIRY_RETRY_MILLIS : now, now)) {
      if (active(head).serving()) {
        retirement.retireBefore(head, now);
        publisher.expire(Publisher.keyOf(head), publisher.read(head, modelOf(head)), now);
      }
      store.delete(key, head);
      scheduler.reset(key);
      executor.takeCached(this, key);
    }
  }

  private void submitOrStop(String key, GroupHead head, long now) {
    try {
      submitIfDue(key, head, now);
    } catch (MissingChunkException e) {
      stop(key, head, "some of its state is lost, since " + e.getMessage(), now);
      requests.refuse(key, head.getRefusal(), now);
    }
  }

  private void submitIfDue(String key, GroupHead head, long now) {
    ActiveModel model = active(head);
    EventSummary events = countsOf(head.getModel()).summary();
    GroupHead batch = store.nextBatch(key, head);
    // A request is for every row so far, so it waits for the journal's last batch.
    boolean requested = batch.getJournalTo() == head.getJournalTo() && requests.isRequested(key);
    if (!requested && scheduler.taskDue(key, head, model, now) > now) {
      scheduler.schedule(key, head, model, now);
      return;
    }
    boolean fitDue = scheduler.fitDue(key, head, model, now) <= now;
    scheduler.reset(key);
    CachedGroupState cached = executor.takeCached(this, key);
    if (cached != null && cached.sampleRows() != model.model().accumulation().sampleRows()) {
      cached = null;
    }
    FitTask.Input input = store.read(key, batch, cached == null ? null : cached.mergedTo());
    List<PendingRefit> refits = requested ? requests.take(key) : List.of();
    FitTask task =
        new FitTask(
            model,
            published(head, now),
            events,
            output.encoder(),
            input,
            cached,
            fitDue,
            refits,
            now);
    inFlight.add(key, task, executor.submit(task));
  }

  private FitTask.Published published(GroupHead head, long now) {
    ModelConfig model = modelOf(head);
    if (active(head).serving()) {
      retirement.retireBefore(head, now);
    }
    GroupVersions group = publisher.read(head, model);

    return new FitTask.Published(
        group.getVersion() + 1,
        group.getGeneration() == model.generation() ? group.getTests() : null,
        KeptVersions.Budget.of(admission.count(model)));
  }

  /** Stores what a task has merged, and caches the result for the group's next task. */
  private void storeMerge(String key, GroupHead head, FitTask task) {
    CachedGroupState merged = task.merged();
    if (merged == null) {
      return;
    }
    head.setScoredTo(merged.mergedTo());
    head.setScore(task.score());
    if (task.fitted() == null
        && task.published().tests() != null
        && !task.tests().equals(task.published().tests())) {
      GroupVersions group = publisher.read(head, modelOf(head));
      group.setTests(task.tests());
      publisher.save(Publisher.keyOf(head), group);
    }
    List<byte[]> snapshot = task.snapshot();
    if (snapshot != null) {
      store.replaceSnapshot(key, head, task.head(), snapshot);
      store.renumberJournal(key, head);
      merged = new CachedGroupState(merged.deltas(), head.getJournalFrom(), merged.paths());
    }
    executor.cache(this, key, merged);
  }

  /** Publishes a task's fit if it has one. Either way, no fit is owed for its rows any more. */
  private void publishFit(String key, GroupHead head, FitTask task, boolean succeeded, long now) {
    FitTask.Fitted fitted = task.fitted();
    GroupVersions group = publisher.read(head, modelOf(head));
    if (fitted != null) {
      publisher.publish(
          Publisher.keyOf(head), group, fitted, task.published().budget().versions(), now);
      store.replaceBaseline(key, head, fitted.baseline());
      metrics.apply(modelOf(head).name()).fitted(fitted.nanos());
      head.setScore(null);
      head.setVersion(group.getVersion());
    } else if (succeeded
        && (head.getBaselineChunks() > 0
            ? modelOf(head).accumulation().table() != null
            : group.getGeneration() != modelOf(head).generation()
                && !group.getPathKeys().isEmpty())) {
      // The group is below min_rows, and its last fit is of rows that a change or a rebuild took.
      publisher.withdraw(Publisher.keyOf(head), group, now);
      store.replaceBaseline(key, head, List.of());
      head.setScore(null);
    }
    head.setFitFingerprint(succeeded ? task.model().fitFingerprint(task.events()) : 0);
    head.setFittedRows(task.head().getRows());
    head.setFittedAt(task.startedAt());
  }

  /** Leaves a group at its last fit, which holds exactly the rows of its coverage. */
  private void stop(String key, GroupHead head, String cause, long now) {
    admission.stop(key, head, cause + "; " + HealthProblems.REBUILD, now);
    store.save(key, head);
  }

  private ModelConfig modelOf(GroupHead head) {
    return active(head).model();
  }

  private ActiveModel active(GroupHead head) {
    return requireNonNull(models.find(head.getModel()));
  }
}
