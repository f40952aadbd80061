package io.gramstream.internal.history.verify;

import static io.gramstream.internal.solver.text.Spelling.quote;

import io.gramstream.internal.engine.aggregate.GroupAggregate;
import io.gramstream.internal.engine.config.ModelConfig;
import io.gramstream.internal.engine.decode.EventDecoders;
import io.gramstream.internal.engine.fit.GroupFit;
import io.gramstream.internal.history.backfill.HistoryTopic;
import io.gramstream.internal.history.replay.OffsetRange;
import io.gramstream.internal.history.replay.ReplayPipeline;
import io.gramstream.internal.history.replay.TopicReplay;
import io.gramstream.internal.streams.admin.ClusterAdmin;
import io.gramstream.schemas.PathRecord;
import io.gramstream.schemas.Point;
import io.gramstream.schemas.Topics;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.LongConsumer;
import org.jspecify.annotations.Nullable;

/** Replays what one model's published fits say that they hold, fits it afresh, and compares. */
public final class FitVerifier {
  private final ClusterAdmin cluster;
  private final String application;
  private final ModelConfig model;
  private final String topic;
  private final Map<Integer, OffsetRange> retained = new HashMap<>();
  private final Map<FitCoverage, List<PathRecord>> claims = new LinkedHashMap<>();
  private final List<VerificationResult> refused = new ArrayList<>();

  /** A check of these fits of a model that has a topic. */
  public FitVerifier(
      ClusterAdmin cluster, String application, ModelConfig model, List<PathRecord> fits) {
    this.cluster = cluster;
    this.application = application;
    this.model = model;
    topic = model.topic().orElseThrow();
    TopicReplay.retained(cluster, topic).forEach(held -> retained.put(held.partition(), held));
    for (PathRecord fit : fits) {
      FitCoverage claim = FitCoverage.of(model, fit);
      otherModel(fit)
          .or(() -> outOfReach(claim))
          .ifPresentOrElse(
              cause -> refused.add(VerificationResult.unverifiable(fit, cause)),
              () -> claims.computeIfAbsent(claim, unused -> new ArrayList<>()).add(fit));
    }
  }

  /** What is to be read: in each partition, all that any fit covers and the topic still has. */
  public List<OffsetRange> stretches() {
    Map<Integer, OffsetRange> spans = new TreeMap<>();
    for (FitCoverage claim : claims.keySet()) {
      for (OffsetRange part : claim.stretches()) {
        int partition = part.partition();
        spans.merge(
            partition,
            new OffsetRange(partition, Math.max(part.from(), held(partition).from()), part.to()),
            (a, b) ->
                new OffsetRange(partition, Math.min(a.from(), b.from()), Math.max(a.to(), b.to())));
      }
    }
    return List.copyOf(spans.values());
  }

  /** Hands over a verdict for each fit. */
  public void run(
      EventDecoders decoders, LongConsumer progress, Consumer<VerificationResult> verdicts) {
    refused.forEach(verdicts);
    if (claims.isEmpty()) {
      return;
    }
    RejectedOffsets rejected = new RejectedOffsets(cluster, application, model);
    Function<ModelConfig, CoveredRows> newSink = m -> new CoveredRows(m, claims.keySet(), rejected);
    List<ReplayPipeline<CoveredRows>> feeds =
        new TopicReplay(cluster, topic, progress)
            .run(stretches(), () -> new ReplayPipeline<>(List.of(model), decoders, newSink));
    CoveredRows rows = ReplayPipeline.combine(feeds, CoveredRows::combine).get(0).sink();
    Map<List<String>, List<GroupAggregate>> archives =
        claims.keySet().stream().anyMatch(claim -> claim.archived() > 0)
            ? HistoryTopic.archived(cluster, application, model)
            : Map.of();
    claims.forEach(
        (claim, fits) -> {
          GroupAggregate tally = rows.tally(claim);
          for (GroupAggregate archive : archives.getOrDefault(claim.group(), List.of())) {
            if (tally.archived() < claim.archived()) {
              tally.combine(archive);
            }
          }
          List<PathRecord> again =
              tally.counted() == 0
                  ? List.of()
                  : GroupFit.of(twinOf(fits.get(0)), tally, List.of()).records();
          fits.forEach(fit -> verdicts.accept(judge(fit, again, tally, rejected)));
        });
  }

  /** An approximate path has a grid and a selected point of its own, so the exact one gets them. */
  private ModelConfig twinOf(PathRecord fit) {
    if (fit.getExact() || model.fit().method().isUnpenalised()) {
      return model;
    }
    Map<String, @Nullable Object> keys = new HashMap<>();
    List.of("nlambda", "lambda_min", "lambda_min_ratio", "max_nonzero", "max_entered")
        .forEach(key -> keys.put(key, null));
    keys.put("lambda", fit.getPath().stream().map(Point::getLambda).toList());
    keys.put("select", fit.getPath().get(fit.getSelected()).getLambda());
    return model.withFit(keys);
  }

  private VerificationResult judge(
      PathRecord fit, List<PathRecord> again, GroupAggregate tally, RejectedOffsets rejected) {
    FitCoverage claim = FitCoverage.of(model, fit);
    if (tally.archived() != claim.archived()) {
      return VerificationResult.unverifiable(
          fit,
          "it has %s rows from files, and the backfills in %s do not add up to that"
              .formatted(claim.archived(), new Topics(application).history()));
    }
    long rows = tally.statistics().rows();
    Optional<String> deleted = deleted(claim);
    if (deleted.isPresent() && rows < fit.getRows()) {
      return VerificationResult.unverifiable(fit, deleted.get());
    }
    List<String> notes = new ArrayList<>();
    deleted.ifPresent(cause -> notes.add(cause + ", but the rows of its window are all there"));
    if (claim.archived() > 0) {
      notes.add(
          "%s rows from files were not replayed: their stored statistics stand in for them"
              .formatted(claim.archived()));
    }
    if (rows != fit.getRows() && !rejected.isComplete() && model.guards().maxFuture() != null) {
      notes.add(
          "%s no longer has every rejection, so rows that max_future kept out may be in the replay"
              .formatted(new Topics(application).rejected()));
    }
    FitDifference difference =
        again.stream()
            .filter(twin -> twin.getTarget().equals(fit.getTarget()))
            .findFirst()
            .map(twin -> FitDifference.between(fit, twin))
            .orElseGet(() -> FitDifference.unlike("rows", fit.getRows(), 0));
    return new VerificationResult(fit, difference, notes);
  }

  /** Why this is no fit that the service could have made of the model. */
  private Optional<String> otherModel(PathRecord fit) {
    if (fit.getAsOf() != null || fit.getHalfLife() != null) {
      return Optional.of("it is a backfit's, and was never published by the service");
    }
    if (fit.getCoverage() == null || (fit.getCoverage().isEmpty() && fit.getFittedAt() == null)) {
      return Optional.of("it has no coverage: it is a fit of files, or was saved as CSV");
    }
    String formula = model.accumulation().design().formula().toString();
    if (!formula.equals(fit.getFormula())) {
      return Optional.of(
          "its formula, %s, is not the model file's"
              .formatted(quote(String.valueOf(fit.getFormula()))));
    }
    if (!fit.getGroup().keySet().equals(Set.copyOf(model.accumulation().placement().groupBy()))) {
      return Optional.of("it is not grouped by the model file's group_by");
    }
    return Optional.empty();
  }

  /** Why the rows cannot be read again. Deleted ones may have left a window anyway. */
  private Optional<String> outOfReach(FitCoverage claim) {
    for (OffsetRange part : claim.stretches()) {
      if (part.to() > held(part.partition()).to()) {
        return Optional.of(
            "it covers offset %s of %s-%s, which the topic does not reach; was it made anew?"
                .formatted(part.to() - 1, topic, part.partition()));
      }
    }
    return model.accumulation().ageing().step() > 0 ? Optional.empty() : deleted(claim);
  }

  private Optional<String> deleted(FitCoverage claim) {
    List<OffsetRange> gone =
        claim.stretches().stream()
            .map(part -> part.before(held(part.partition()).from()))
            .filter(part -> part.length() > 0)
            .toList();
    return gone.isEmpty()
        ? Optional.empty()
        : Optional.of(
            "it covers " + OffsetRange.describe(topic, gone) + ", which have been deleted");
  }

  private OffsetRange held(int partition) {
    return retained.getOrDefault(partition, new OffsetRange(partition, 0, 0));
  }
}
