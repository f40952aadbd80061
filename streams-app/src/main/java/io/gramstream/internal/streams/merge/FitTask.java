package io.gramstream.internal.streams.merge;

import io.gramstream.family.Family;
import io.gramstream.internal.aggregate.AggregationSpec;
import io.gramstream.internal.engine.aggregate.AggregateCodec;
import io.gramstream.internal.engine.aggregate.GroupAggregate;
import io.gramstream.internal.engine.config.ModelConfig;
import io.gramstream.internal.engine.fit.EncodedFit;
import io.gramstream.internal.engine.fit.FitEncoder;
import io.gramstream.internal.engine.fit.ForwardScore;
import io.gramstream.internal.engine.fit.GroupFit;
import io.gramstream.internal.schemas.GroupHead;
import io.gramstream.internal.schemas.StoredScore;
import io.gramstream.internal.schemas.StoredValueCodec;
import io.gramstream.path.RegressionPath;
import io.gramstream.schemas.PathRecord;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Queue;
import org.jspecify.annotations.Nullable;

/**
 * A worker's turn at one group: merge and score the new deltas, then encode a snapshot, fit, and
 * answer requests, as far as each is due. It touches no store. The stream thread reads the results
 * once the job's future is done; a step that fails does not void the results of those before it.
 */
final class FitTask implements Runnable {
  /** The chunks of a stored tally, and whether its rows are yet to be scored. */
  record Part(List<byte[]> chunks, boolean unscored) {}

  /**
   * A group as the store has it.
   *
   * @param parts the tallies that the resident lacks
   */
  record Input(GroupHead head, Queue<Part> parts, List<byte[]> baseline) {}

  /**
   * What a fit that is to be published leaves: its records, its baseline's chunks, its duration.
   */
  record Fitted(List<EncodedFit> publications, List<byte[]> baseline, long nanos) {}

  /** The paths that a request asked for, or else why there are none. */
  record Answer(PendingRefit request, List<EncodedFit> paths, @Nullable String error) {}

  private final ModelConfig model;
  private final FitEncoder publisher;
  private final Input input;
  private final List<PendingRefit> requests;
  private final long startedAt;
  private final List<Answer> answers = new ArrayList<>();
  private boolean fits;
  private @Nullable CachedGroupState resident;
  private @Nullable ForwardScore score;
  private @Nullable List<byte[]> snapshot;
  private @Nullable Fitted fitted;

  /** A job that fits if told to, if a request asks for that, or if it finds drift. */
  FitTask(
      ModelConfig model,
      FitEncoder publisher,
      Input input,
      @Nullable CachedGroupState resident,
      boolean fits,
      List<PendingRefit> requests,
      long startedAt) {
    this.model = model;
    this.publisher = publisher;
    this.input = input;
    this.resident = resident;
    this.fits = fits || requests.stream().anyMatch(request -> !request.isWhatIf());
    this.requests = requests;
    this.startedAt = startedAt;
  }

  @Override
  public void run() {
    List<RegressionPath> paths = resident == null ? List.of() : resident.paths();
    GroupAggregate tally = absorb();
    resident = new CachedGroupState(tally, head().getJournalTo(), paths);
    if (GroupStore.wantsSnapshot(head())) {
      snapshot = StoredValueCodec.TALLY.writeChunks(AggregateCodec.store(tally));
    }
    fits |= score != null && score.showsDrift();
    if (!model.guards().fits(tally.statistics())) {
      String cause =
          "it has %d rows, and min_rows is %d"
              .formatted(tally.statistics().rows(), model.guards().minRows());
      requests.forEach(request -> answers.add(new Answer(request, List.of(), cause)));
      return;
    }
    for (PendingRefit request : requests) {
      if (request.isWhatIf()) {
        answers.add(tryOut(request, tally, paths));
      }
    }
    if (fits) {
      fit(tally, paths);
    }
  }

  /** The group's head when the job began. */
  GroupHead head() {
    return input.head();
  }

  /** Whether a fit was due, whatever came of it. */
  boolean fits() {
    return fits;
  }

  long startedAt() {
    return startedAt;
  }

  /** The group's statistics; null if merging them failed half-way. */
  @Nullable CachedGroupState resident() {
    return resident;
  }

  /** The score of all rows that the baseline lacks, if they were merged. */
  @Nullable StoredScore score() {
    return score == null ? null : score.stored();
  }

  @Nullable List<byte[]> snapshot() {
    return snapshot;
  }

  @Nullable Fitted fitted() {
    return fitted;
  }

  /** An answer for each request: the job's failure, for those that it did not get to. */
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

  private GroupAggregate absorb() {
    AggregationSpec scheme = model.accumulation().liveScheme();
    GroupAggregate whole = resident == null ? null : resident.tally();
    resident = null;
    if (!input.baseline().isEmpty()) {
      score =
          new ForwardScore(
              StoredValueCodec.BASELINE.readChunks(input.baseline()),
              head().getScore(),
              model.trigger().drift());
    }
    while (!input.parts().isEmpty()) {
      boolean unscored = input.parts().element().unscored();
      GroupAggregate part =
          AggregateCodec.restore(
              StoredValueCodec.TALLY.readChunks(input.parts().remove().chunks()), scheme);
      if (unscored && score != null) {
        score.add(part.statistics());
      }
      if (whole == null) {
        whole = part;
      } else {
        whole.combine(part);
      }
    }
    Objects.requireNonNull(whole).statistics().condense();
    return whole;
  }

  private void fit(GroupAggregate tally, List<RegressionPath> previous) {
    long began = System.nanoTime();
    GroupFit fit = GroupFit.of(model, tally, previous);
    if (score != null) {
      score.report(fit.records());
    }
    List<byte[]> baseline =
        StoredValueCodec.BASELINE.writeChunks(ForwardScore.baseline(fit.records()));
    List<EncodedFit> publications = encode(fit, tally, head().getVersion() + 1);
    fitted = new Fitted(publications, baseline, System.nanoTime() - began);
    resident = new CachedGroupState(tally, head().getJournalTo(), fit.paths());
    requests.stream()
        .filter(request -> !request.isWhatIf())
        .forEach(request -> answers.add(new Answer(request, publications, null)));
  }

  /** A what-if can fail in its own ways, and must not cost the model its fit. */
  private Answer tryOut(PendingRefit request, GroupAggregate tally, List<RegressionPath> previous) {
    try {
      return new Answer(
          request, encode(GroupFit.of(request.model(), tally, previous), tally, 0), null);
    } catch (RuntimeException | OutOfMemoryError e) {
      return new Answer(request, List.of(), describe(e));
    }
  }

  private List<EncodedFit> encode(GroupFit fit, GroupAggregate tally, long version) {
    List<EncodedFit> encoded = new ArrayList<>();
    for (PathRecord record : fit.records()) {
      record.setVersion(version);
      record.setExact(model.accumulation().design().family() == Family.GAUSSIAN);
      record.setFittedAt(startedAt);
      record.setArchivedRows(tally.archived() == 0 ? null : tally.archived());
      encoded.add(publisher.publish(model, record));
    }
    return encoded;
  }
}
