package io.gramstream.internal.history.verify;

import static io.gramstream.internal.solver.text.Spelling.quote;

import io.gramstream.internal.engine.aggregate.GroupAggregate;
import io.gramstream.internal.engine.config.ModelConfig;
import io.gramstream.internal.engine.fit.FitExtensions;
import io.gramstream.internal.engine.fit.Fitter;
import io.gramstream.internal.engine.registry.EventDecoders;
import io.gramstream.internal.features.formula.Formula;
import io.gramstream.internal.features.formula.RowSpec;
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
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Verifies one model's published fits: replays the offsets that they cover, fits again, and
 * compares.
 */
public final class FitVerifier {
  private final ClusterAdmin cluster;
  private final String application;
  private final ModelConfig model;
  private final String topic;
  private final Map<Integer, OffsetRange> retained = new HashMap<>();
  private final Map<FitCoverage, List<PathRecord>> fitsByCoverage = new LinkedHashMap<>();
  private final List<VerificationResult> unverifiable = new ArrayList<>();

  /** The model must have a topic. */
  public FitVerifier(
      ClusterAdmin cluster, String application, ModelConfig model, List<PathRecord> fits) {
    this.cluster = cluster;
    this.application = application;
    this.model = model;
    topic = model.topic().orElseThrow();
    TopicReplay.retained(cluster, topic).forEach(range -> retained.put(range.partition(), range));
    for (PathRecord fit : fits) {
      FitCoverage coverage = FitCoverage.of(model, fit);
      whyNotLive(fit)
          .or(() -> whyNotReplayable(coverage))
          .ifPresentOrElse(
              cause -> unverifiable.add(VerificationResult.unverifiable(fit, cause)),
              () -> fitsByCoverage.computeIfAbsent(coverage, unused -> new ArrayList<>()).add(fit));
    }
  }

  /** The offsets to replay: in each partition, all that any fit covers and the topic retains. */
  public List<OffsetRange> ranges() {
    Map<Integer, OffsetRange> spans = new TreeMap<>();
    for (FitCoverage coverage : fitsByCoverage.keySet()) {
      for (OffsetRange part : coverage.ranges()) {
        int partition = part.partition();
        // A table's first row may take a large value from an earlier event that gave no row.
        long from = model.accumulation().table() == null ? part.from() : 0;
        spans.merge(
            partition,
            new OffsetRange(partition, Math.max(from, retained(partition).from()), part.to()),
            (a, b) ->
                new OffsetRange(partition, Math.min(a.from(), b.from()), Math.max(a.to(), b.to())));
      }
    }
    return List.copyOf(spans.values());
  }

  /** Emits a result for each fit. */
  public void run(
      EventDecoders decoders, LongConsumer progress, Consumer<VerificationResult> results) {
    unverifiable.forEach(results);
    if (fitsByCoverage.isEmpty()) {
      return;
    }
    RejectedOffsets rejected = new RejectedOffsets(cluster, application, model);
    Function<ModelConfig, CoveredRows> newSink =
        m -> new CoveredRows(m, fitsByCoverage.keySet(), rejected);
    List<ReplayPipeline<CoveredRows>> pipelines =
        new TopicReplay(cluster, topic, progress)
            .run(ranges(), () -> new ReplayPipeline<>(List.of(model), decoders, newSink));
    CoveredRows rows = ReplayPipeline.combine(pipelines, CoveredRows::combine).get(0).sink();
    Map<List<String>, List<GroupAggregate>> backfilled =
        fitsByCoverage.keySet().stream().anyMatch(coverage -> coverage.archived() > 0)
            ? HistoryTopic.fileAggregates(cluster, application, model)
            : Map.of();
    fitsByCoverage.forEach(
        (coverage, fits) -> {
          GroupAggregate aggregate = rows.aggregateOf(coverage);
          for (GroupAggregate archive : backfilled.getOrDefault(coverage.group(), List.of())) {
            if (aggregate.fileRows() < coverage.archived()) {
              aggregate.combine(archive);
            }
          }
          List<PathRecord> replayed =
              aggregate.statistics().rows() == 0
                  ? List.of()
                  : Fitter.fit(modelToCompare(fits.get(0)), aggregate, List.of()).records();
          fits.forEach(fit -> results.accept(compare(fit, replayed, aggregate, rejected)));
        });
  }

  /**
   * An approximate path has its own grid and selected point, so the exact fit is given the same.
   */
  private ModelConfig modelToCompare(PathRecord fit) {
    if (fit.getExact() || model.fit().method().isUnpenalised()) {
      return model;
    }
    Map<String, @Nullable Object> keys = new HashMap<>();
    List.of("nlambda", "lambda_max", "lambda_min", "lambda_min_ratio", "max_nonzero", "max_entered")
        .forEach(key -> keys.put(key, null));
    keys.put("lambda", fit.getPath().stream().map(Point::getLambda).toList());
    keys.put("select", fit.getPath().get(fit.getSelected()).getLambda());
    return model.withFit(keys);
  }

  private VerificationResult compare(
      PathRecord fit,
      List<PathRecord> replayed,
      GroupAggregate aggregate,
      RejectedOffsets rejected) {
    FitCoverage coverage = FitCoverage.of(model, fit);
    if (aggregate.fileRows() != coverage.archived()) {
      return VerificationResult.unverifiable(
          fit,
          "it has %s rows from files, and the backfills in %s do not add up to that"
              .formatted(coverage.archived(), new Topics(application).history()));
    }
    long rows = aggregate.statistics().rows();
    Optional<String> deleted = deleted(coverage);
    if (deleted.isPresent() && rows < fit.getRows()) {
      return VerificationResult.unverifiable(fit, deleted.get());
    }
    List<String> notes = new ArrayList<>();
    deleted.ifPresent(cause -> notes.add(cause + ", but the rows of its window are all there"));
    if (coverage.archived() > 0) {
      notes.add(
          "%s rows from files were not replayed: their stored statistics stand in for them"
              .formatted(coverage.archived()));
    }
    if (rows != fit.getRows() && !rejected.isComplete() && model.limits().maxFuture() != null) {
      notes.add(
          "%s no longer has every rejection, so rows that max_future kept out may be in the replay"
              .formatted(new Topics(application).rejected()));
    }
    FitDifference difference =
        replayed.stream()
            .filter(match -> match.getTarget().equals(fit.getTarget()))
            .findFirst()
            // The replay lacks this class, which any of its records shows.
            .or(() -> replayed.stream().findFirst())
            .map(match -> FitDifference.between(fit, match))
            .orElseGet(() -> FitDifference.incomparable("rows", fit.getRows(), 0));
    if (rows != fit.getRows() && model.accumulation().table() != null) {
      notes.add(
          "if %s is compacted, it may no longer have the rows that have changed since this fit"
              .formatted(topic));
    }
    return new VerificationResult(fit, difference, notes);
  }

  /** Why this cannot be a live fit of the model. */
  private Optional<String> whyNotLive(PathRecord fit) {
    if (fit.getAsOf() != null || fit.getHalfLife() != null) {
      return Optional.of("it is a backfit's, and was never published by the service");
    }
    if (fit.getCoverage() == null || (fit.getCoverage().isEmpty() && fit.getFittedAt() == null)) {
      return Optional.of("it has no coverage: it is a fit of files, or was saved as CSV");
    }
    if (FitExtensions.generation(fit.getExtensions()) != model.generation()) {
      return Optional.of("the model has been rebuilt since, or is being rebuilt");
    }
    RowSpec spec = model.accumulation().rowSpec();
    double power = spec.response().power();
    if (!spec.family().toString().equals(fit.getFamily())
        || FitExtensions.get(fit.getExtensions(), FitExtensions.POWER).asDouble(power) != power) {
      return Optional.of("its family, or Tweedie's power, is not the model file's");
    }
    if (!hasFormula(fit, spec)) {
      return Optional.of(
          "its formula, %s, is not the model file's"
              .formatted(quote(String.valueOf(fit.getFormula()))));
    }
    if (!fit.getGroup()
        .keySet()
        .equals(Set.copyOf(model.accumulation().groupTimeFold().groupBy()))) {
      return Optional.of("it is not grouped by the model file's group_by");
    }
    return Optional.empty();
  }

  /** Whether a fit has one of the forms in which this spec's formula is published. */
  private static boolean hasFormula(PathRecord fit, RowSpec spec) {
    List<String> classes = FitDifference.classes(fit);
    Stream<Formula> forms =
        classes.isEmpty()
            ? Stream.of(spec.formula(), spec.withOffsetAsTerm().formula())
            : Stream.of(spec.formula().withClasses(classes));
    return forms.anyMatch(form -> form.toString().equals(fit.getFormula()));
  }

  /** Why the rows cannot be replayed. Under a window, deleted rows may no longer count anyway. */
  private Optional<String> whyNotReplayable(FitCoverage coverage) {
    for (OffsetRange part : coverage.ranges()) {
      if (part.to() > retained(part.partition()).to()) {
        return Optional.of(
            "it covers offset %s of %s-%s, which the topic does not reach; was it recreated?"
                .formatted(part.to() - 1, topic, part.partition()));
      }
    }
    return model.accumulation().decayAndWindow().step() > 0 ? Optional.empty() : deleted(coverage);
  }

  private Optional<String> deleted(FitCoverage coverage) {
    List<OffsetRange> gone =
        coverage.ranges().stream()
            .map(part -> part.before(retained(part.partition()).from()))
            .filter(part -> part.length() > 0)
            .toList();
    return gone.isEmpty()
        ? Optional.empty()
        : Optional.of(
            "it covers " + OffsetRange.describe(topic, gone) + ", which have been deleted");
  }

  private OffsetRange retained(int partition) {
    return retained.getOrDefault(partition, new OffsetRange(partition, 0, 0));
  }
}
