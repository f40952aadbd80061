package io.gramstream.internal.cli.server;

import io.gramstream.internal.cli.server.view.ApplicationView;
import io.gramstream.internal.cli.server.view.ModelState;
import io.gramstream.internal.cli.server.view.ModelTotals;
import io.gramstream.internal.engine.catalog.Catalog;
import io.gramstream.internal.engine.catalog.Generation;
import io.gramstream.internal.engine.config.ModelConfig;
import io.gramstream.internal.engine.counts.EventCounts;
import io.gramstream.internal.engine.counts.LabelCounts;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.MultiGauge;
import io.micrometer.core.instrument.Tags;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * The gauges of one model, which are read from its topics at each scrape. An unknown one is NaN.
 */
final class ModelGauges {
  private final MeterRegistry registry;
  private final Tags tags;
  private final Map<String, MultiGauge> byName = new HashMap<>();

  ModelGauges(MeterRegistry registry, String model) {
    this.registry = registry;
    tags = Tags.of("model", model);
  }

  void update(Generation generation, Catalog catalog, ApplicationView view) {
    ModelConfig model = generation.model();
    Optional<ModelTotals> totals =
        view.fitsLoaded() ? Optional.of(view.fitIndex().totals(model)) : Optional.empty();
    Optional<EventCounts> events = view.events(generation);
    set(
        "lag.events",
        "Offsets of the model's topics that are yet to be read",
        Optional.ofNullable(view.lag().of(model)));
    set(
        "model.age.seconds",
        "Time since the model's newest fit",
        totals
            .map(ModelTotals::fittedAt)
            .map(newest -> Math.max(0, System.currentTimeMillis() - newest) / 1e3));
    set(
        "forward.error",
        "Mean deviance of the previous fits on the rows since",
        totals.map(ModelTotals::forwardError));
    set(
        "jumped.fits",
        "Fits that warn of a jump in the forward error in the last day",
        totals.map(ModelTotals::jumped));
    ModelState state = ModelState.of(generation, catalog, events);
    set(
        "model.catching.up",
        "1 while a new model, or a new definition, reads its topic",
        Optional.of(state == ModelState.CATCHING_UP || state == ModelState.REBUILDING ? 1 : 0));
    set(
        "pinned.fits",
        "Fits whose coefficients are held at one version",
        Stream.of("user", "guard")
            .map(by -> row(Tags.of("by", by), totals.map(all -> pinnedBy(by, all)))));
    set(
        "event.warnings",
        "Warnings about the model's events, which /api/models spells out",
        events.map(counts -> counts.summary().warnings().size()));
    set(
        "dropped.events",
        "Events that the application has dropped, for the commonest causes",
        events.stream().flatMap(ModelGauges::causes));
    if (model.accumulation().label() != null) {
      Optional<LabelCounts> labels = events.map(EventCounts::labels);
      set(
          "pending.events",
          "Events of the application that wait for their window to close",
          labels.map(LabelCounts::pending));
      set(
          "labels",
          "Labels that the application has read, and those of them that went amiss",
          new EventCounts(model)
              .labels().figures().keySet().stream()
                  .map(
                      outcome ->
                          row(
                              Tags.of("outcome", outcome),
                              labels.map(counts -> counts.figures().get(outcome)))));
    }
  }

  private static long pinnedBy(String by, ModelTotals totals) {
    return totals.pinned().stream()
        .filter(fit -> Objects.requireNonNull(fit.pin()).by().equals(by))
        .count();
  }

  private static Stream<MultiGauge.Row<?>> causes(EventCounts counts) {
    return counts.dropped().entrySet().stream()
        .flatMap(
            dropped ->
                dropped.getValue().commonest().stream()
                    .map(
                        cause ->
                            row(
                                Tags.of("outcome", dropped.getKey(), "cause", cause.cause()),
                                Optional.of(cause.count()))));
  }

  private static MultiGauge.Row<?> row(Tags more, Optional<? extends Number> value) {
    return MultiGauge.Row.of(more, value.map(Number::doubleValue).orElse(Double.NaN));
  }

  private void set(String name, String help, Optional<? extends Number> value) {
    set(name, help, Stream.of(row(Tags.empty(), value)));
  }

  private void set(String name, String help, Stream<MultiGauge.Row<?>> rows) {
    byName
        .computeIfAbsent(
            name,
            unused ->
                MultiGauge.builder("gramstream." + name)
                    .description(help)
                    .tags(tags)
                    .register(registry))
        .register(rows.toList(), true);
  }
}
