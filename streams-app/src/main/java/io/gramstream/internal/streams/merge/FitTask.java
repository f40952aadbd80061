package io.gramstream.internal.streams.merge;

import io.gramstream.family.Family;
import io.gramstream.internal.aggregate.SufficientStatistics;
import io.gramstream.internal.engine.aggregate.GroupAggregate;
import io.gramstream.internal.engine.aggregate.MergedDeltas;
import io.gramstream.internal.engine.config.AccumulationKeys;
import io.gramstream.internal.engine.config.ModelConfig;
import io.gramstream.internal.engine.counts.EventSummary;
import io.gramstream.internal.engine.fit.Baseline;
import io.gramstream.internal.engine.fit.EncodedFit;
import io.gramstream.internal.engine.fit.EncodedRecord;
import io.gramstream.internal.engine.fit.FitEncoder;
import io.gramstream.internal.engine.fit.FitExtensions;
import io.gramstream.internal.engine.fit.Fitter;
import io.gramstream.internal.engine.fit.ForwardScore;
import io.gramstream.internal.engine.fit.GroupFit;
import io.gramstream.internal.engine.fit.JumpDetector;
import io.gramstream.internal.engine.fit.PathRecords;
import io.gramstream.internal.schemas.GroupHead;
import io.gramstream.internal.schemas.JumpTests;
import io.gramstream.internal.schemas.KeptVersion;
import io.gramstream.internal.schemas.StoredScore;
import io.gramstream.internal.schemas.StoredValueCodec;
import io.gramstream.path.RegressionPath;
import io.gramstream.schemas.PathRecord;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Queue;
import org.jspecify.annotations.Nullable;

/**
 * One group's work on a worker thread, in {@linkplain Step steps}. It touches no store. The stream
 * thread reads the results once the task's future is done; if a step fails, those of the earlier
 * steps still hold.
 */
final class FitTask implements Runnable {
  /** The steps, in order. Each says which comes next. */
  enum Step {
    /** Merges the new deltas, and scores the published fit on them. */
    MERGE,
    /** Encodes a new snapshot, if the journal has outgrown the old one. */
    SNAPSHOT,
    /** Decides whether to fit: drift makes a fit due, and {@code min_rows} prevents one. */
    DECIDE,
    /** Answers the requests that set other fit keys. */
    WHAT_IF,
    /** Solves, and encodes the records to publish. */
    FIT,
    DONE
  }

  /** A snapshot or a delta as it is stored, and whether its rows have yet to be scored. */
  record StoredAggregate(List<byte[]> chunks, boolean unscored) {}

  /**
   * A group as the store has it.
   *
   * @param unmerged what the cached state lacks
   */
  record Input(GroupHead head, Queue<StoredAggregate> unmerged, List<byte[]> baseline) {}

  /**
   * What a task needs to know of the group's publications.
   *
   * @param version that of the next fit
   * @param tests null if this generation has not published a fit with them
   */
  record Published(long version, @Nullable JumpTests tests, KeptVersions.Budget budget) {}

  /**
   * A fit to publish.
   *
   * @param baseline the chunks of the baseline that it becomes
   * @param kept the chunks in which it is kept for a pin
   * @param tests the tests for a jump, once it is published
   * @param jumpWarning null unless the error has jumped at this fit
   * @param tripped whether its new rows have failed the guard
   */
  record Fitted(
      List<EncodedFit> records,
      Map<String, String> group,
      List<byte[]> baseline,
      KeptVersion summary,
      List<byte[]> kept,
      JumpTests tests,
      @Nullable String jumpWarning,
      boolean tripped,
      long nanos) {}

  /** The paths that a request asked for, or else why there are none. */
  record Answer(PendingRefit request, List<EncodedFit> paths, @Nullable String error) {}

  private final ActiveModel active;
  private final ModelConfig model;
  private final Published published;
  private final JumpDetector jumps;
  private final EventSummary events;
  private final FitEncoder encoder;
  private final Input input;
  private final List<PendingRefit> requests;
  private final long startedAt;
  private final List<Answer> answers = new ArrayList<>();
  private Step step = Step.MERGE;
  private boolean fitDue;
  private @Nullable CachedGroupState state;
  private @Nullable ForwardScore score;
  private @Nullable List<byte[]> snapshot;
  private @Nullable Fitted fitted;

  /** A task that fits if one is due, if a request asks for one, or if it finds drift. */
  FitTask(
      ActiveModel active,
      Published published,
      EventSummary events,
      FitEncoder encoder,
      Input input,
      @Nullable CachedGroupState cached,
      boolean fitDue,
      List<PendingRefit> requests,
      long startedAt) {
    this.active = active;
    model = active.model();
    this.published = published;
    jumps = new JumpDetector(published.tests(), model.guard(), published.version(), startedAt);
    this.events = events;
    this.encoder = encoder;
    this.input = input;
    this.state = cached;
    this.fitDue = fitDue || requests.stream().anyMatch(request -> !request.isWhatIf());
    this.requests = requests;
    this.startedAt = startedAt;
  }

  @Override
  public void run() {
    while (step != Step.DONE) {
      step =
          switch (step) {
            case MERGE -> merge();
            case SNAPSHOT -> encodeSnapshot();
            case DECIDE -> decide();
            case WHAT_IF -> answerWhatIfs();
            case FIT -> fit();
            case DONE -> Step.DONE;
          };
    }
  }

  /** {@code DONE}, or the step that failed. */
  Step step() {
    return step;
  }

  /** The model as it was when the task began. */
  ActiveModel model() {
    return active;
  }

  Published published() {
    return published;
  }

  /** The tests for a jump, with the rows that it has merged. */
  JumpTests tests() {
    return jumps.tests();
  }

  List<PendingRefit> requests() {
    return requests;
  }

  /** The group's head when the task began. */
  GroupHead head() {
    return input.head();
  }

  /** Whether a fit was due, whatever came of it. */
  boolean isFitDue() {
    return fitDue;
  }

  EventSummary events() {
    return events;
  }

  long startedAt() {
    return startedAt;
  }

  /** The group's state with the new deltas; null if merging failed. */
  @Nullable CachedGroupState merged() {
    return state;
  }

  /** The published fit's score on all the rows that came after it. */
  @Nullable StoredScore score() {
    return score == null ? null : score.stored();
  }

  @Nullable List<byte[]> snapshot() {
    return snapshot;
  }

  @Nullable Fitted fitted() {
    return fitted;
  }

  /** An answer for each request. Those that the task did not reach get this failure. */
  List<Answer> answers(String failure) {
    List<Answer> all = new ArrayList<>(answers);
    requests.stream()
        .filter(request -> answers.stream().noneMatch(answer -> answer.request().equals(request)))
        .forEach(request -> all.add(new Answer(request, List.of(), failure)));
    return all;
  }

  static String describe(Throwable failure) {
    if (failure instanceof OutOfMemoryError) {
      return "it needs a larger heap (-Xmx in JAVA_OPTS); its rows are kept";
    }
    return Objects.requireNonNullElse(failure.getMessage(), failure.toString());
  }

  private Step merge() {
    List<RegressionPath> warmStart = state == null ? List.of() : state.paths();
    AccumulationKeys keys = model.accumulation();
    MergedDeltas deltas =
        state == null ? MergedDeltas.of(keys.liveSpec(), keys.table() != null) : state.deltas();
    // A failure below would leave these statistics half merged.
    state = null;
    if (!input.baseline().isEmpty()) {
      score =
          new ForwardScore(
              Baseline.restore(StoredValueCodec.BASELINE.readChunks(input.baseline()), family()),
              head().getScore(),
              model.trigger().drift());
    }
    while (!input.unmerged().isEmpty()) {
      StoredAggregate next = input.unmerged().remove();
      deltas.add(
          next.chunks(),
          rows -> {
            if (next.unscored() && score != null && rows.newest() != SufficientStatistics.NO_TIME) {
              jumps.add(rows, score, () -> deltas.total().statistics());
            }
          });
    }
    deltas.total().statistics().condense();
    state = new CachedGroupState(deltas, head().getJournalTo(), warmStart);
    return Step.SNAPSHOT;
  }

  private Step encodeSnapshot() {
    // A change of keys may have made the sample smaller, and its rows must then leave the store.
    boolean resampled =
        family() != Family.GAUSSIAN && head().getFitFingerprint() != 0 && !active.hasFitted(head());
    if (resampled || GroupStore.needsSnapshot(head())) {
      snapshot = deltas().snapshot();
    }
    return Step.DECIDE;
  }

  private Step decide() {
    fitDue |= active.serving() && score != null && score.showsDrift();
    if (model.limits().hasMinRows(aggregate().statistics())) {
      return Step.WHAT_IF;
    }
    String cause =
        "it has %d rows, and min_rows is %d"
            .formatted(aggregate().statistics().rows(), model.limits().minRows());
    requests.forEach(request -> answers.add(new Answer(request, List.of(), cause)));
    return Step.DONE;
  }

  /** A what-if can fail in its own ways, and must not cost the model its fit. */
  private Step answerWhatIfs() {
    for (PendingRefit request : requests) {
      if (request.isWhatIf()) {
        try {
          answers.add(new Answer(request, encoder.encode(live(solve(request.model()), 0)), null));
        } catch (RuntimeException | OutOfMemoryError e) {
          answers.add(new Answer(request, List.of(), describe(e)));
        }
      }
    }
    return fitDue ? Step.FIT : Step.DONE;
  }

  private Step fit() {
    long began = System.nanoTime();
    GroupFit fit = solve(model);
    if (score != null) {
      score.addTo(fit.records());
    }
    boolean jumped = jumps.tests().getUnpublished() != null;
    List<PathRecord> paths = live(fit, published.version());
    List<byte[]> baseline =
        ForwardScore.existsFor(family())
            ? StoredValueCodec.BASELINE.writeChunks(Baseline.of(paths).stored())
            : List.of();
    JumpTests tests = jumps.addTo(paths);
    List<EncodedFit> records = encoder.encode(paths);
    List<EncodedRecord> kept = encoder.toKeep(paths, records, published.budget().bytes());
    PathRecord first = paths.get(0);
    fitted =
        new Fitted(
            records,
            first.getGroup(),
            baseline,
            new KeptVersion(
                published.version(),
                model.generation(),
                startedAt,
                first.getRows(),
                first.getForwardError(),
                jumped,
                false,
                0,
                0),
            KeptVersions.encode(kept),
            tests,
            jumped ? JumpDetector.warning(jumps.tests().getUnpublished()) : null,
            jumps.tests().getTripped(),
            System.nanoTime() - began);
    state = new CachedGroupState(deltas(), head().getJournalTo(), fit.paths());
    requests.stream()
        .filter(request -> !request.isWhatIf())
        .forEach(request -> answers.add(new Answer(request, records, null)));
    return Step.DONE;
  }

  private GroupFit solve(ModelConfig config) {
    return Fitter.fit(config, aggregate(), Objects.requireNonNull(state).paths());
  }

  private List<PathRecord> live(GroupFit fit, long version) {
    for (PathRecord record : fit.records()) {
      PathRecords.markLive(record, aggregate(), version, startedAt);
      FitExtensions.setLive(
          record, model, active.fingerprint() ^ active.fitFingerprint(), aggregate());
    }
    return fit.records().stream().map(record -> PathRecords.withEvents(record, events)).toList();
  }

  private Family family() {
    return model.accumulation().rowSpec().family();
  }

  private GroupAggregate aggregate() {
    return deltas().total();
  }

  private MergedDeltas deltas() {
    return Objects.requireNonNull(state).deltas();
  }
}
