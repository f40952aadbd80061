package io.gramstream.internal.cli.server.view;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.gramstream.internal.engine.catalog.Catalog;
import io.gramstream.internal.engine.catalog.Generation;
import io.gramstream.internal.engine.config.AccumulationKeys;
import io.gramstream.internal.engine.config.ModelConfig;
import io.gramstream.internal.engine.config.ModelKey;
import io.gramstream.internal.engine.counts.CauseCounts;
import io.gramstream.internal.engine.counts.EventCounts;
import io.gramstream.internal.engine.counts.LabelCounts;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** What {@code /api/models} and {@code status} say of an application's models, as JSON. */
public record ModelReport(ApplicationView view) {
  private static final int MAX_PINS_LISTED = 20;

  /** Adds the application's name, the time, and its models to an object. */
  public ObjectNode addTo(ObjectNode report) {
    Catalog catalog = view.catalog().current();
    report.put("application", view.application()).put("now", System.currentTimeMillis());
    ArrayNode models = report.putArray("models");
    catalog.serving().forEach(each -> addModel(models.addObject(), each, catalog));
    ArrayNode others = report.putArray("inactive");
    ModelState.ofOthers(catalog)
        .forEach(
            (name, state) -> others.addObject().put("name", name).put("state", state.toString()));
    return report;
  }

  /** A figure for JSON, which has no NaN. */
  public static @Nullable Double orNull(double figure) {
    return Double.isFinite(figure) ? figure : null;
  }

  private void addModel(ObjectNode json, Generation generation, Catalog catalog) {
    ModelConfig model = generation.model();
    ModelTotals totals = view.fitIndex().totals(model);
    Optional<EventCounts> events = view.events(generation);
    json.put("name", model.name())
        .put("state", ModelState.of(generation, catalog, events).toString());
    addDefinition(json, model);
    json.put("fits", totals.fits())
        .put("rows", totals.rows())
        .put("fitted_at", totals.fittedAt())
        .put("deviance_explained", orNull(totals.devianceExplained()))
        .put("forward_error", orNull(totals.forwardError()))
        .put("lag", view.lag().of(model))
        .put("rejected", view.deadLetters().count(generation))
        .put("jumped", totals.jumped())
        .put("warned", totals.warned())
        .put("pinned", totals.pinned().size());
    json.putObject("time_span").put("from", totals.from()).put("to", totals.to());
    ArrayNode warnings = json.putArray("warnings");
    // A fit has the warnings of its model's events too, but as they were when it was made.
    List<String> ofEvents = events.map(counts -> counts.summary().sentences()).orElse(List.of());
    for (ModelTotals.FitWarning warning : totals.warnings()) {
      if (ofEvents.stream()
          .map(ModelTotals::withoutFigures)
          .noneMatch(ModelTotals.withoutFigures(warning.text())::equals)) {
        named(warnings.addObject(), warning.fit()).put("text", warning.text());
      }
    }
    ofEvents.forEach(text -> warnings.addObject().put("text", text));
    ArrayNode pins = json.putArray("pins");
    for (FitSummary fit : totals.pinned().stream().limit(MAX_PINS_LISTED).toList()) {
      FitSummary.Pin pin = Objects.requireNonNull(fit.pin());
      named(pins.addObject(), fit)
          .put("version", fit.version())
          .put("by", pin.by())
          .put("at", pin.at());
    }
    json.set("events", events.map(counts -> events(json.objectNode(), model, counts)).orElse(null));
  }

  private static void addDefinition(ObjectNode json, ModelConfig model) {
    AccumulationKeys keys = model.accumulation();
    Map<String, String> written = keys.canonicalKeys();
    json.put("generation", model.generation())
        .put("topic", keys.topic())
        .put("formula", keys.rowSpec().formula().toString())
        .put("family", keys.rowSpec().family().toString())
        .put("guard", model.guard())
        .putPOJO("fit", model.fit().toMap())
        .putPOJO("group_by", FitIndex.groupFields(model))
        .putPOJO("targets", FitIndex.targets(model));
    Stream.of(ModelKey.WHERE, ModelKey.WINDOW, ModelKey.HALF_LIFE)
        .forEach(key -> json.put(key.key(), written.get(key.key())));
  }

  private static ObjectNode named(ObjectNode json, FitSummary fit) {
    ObjectNode group = json.putObject("group");
    new TreeMap<>(fit.fields()).forEach(group::put);
    return json.put("target", fit.target());
  }

  private static ObjectNode events(ObjectNode events, ModelConfig model, EventCounts counts) {
    events.put("accepted", counts.accepted()).put("filtered", counts.filtered());
    ArrayNode causes = events.arrayNode();
    counts
        .dropped()
        .forEach(
            (outcome, dropped) -> {
              events.put(outcome, dropped.total());
              addCauses(causes, outcome, dropped);
            });
    events.set("causes", causes);
    if (model.accumulation().label() != null) {
      LabelCounts labels = counts.labels();
      events.put("pending", labels.pending()).put("labelled", labels.labelled());
      ObjectNode ofLabels = events.putObject("labels");
      labels.figures().forEach(ofLabels::put);
      addCauses(ofLabels.putArray("causes"), "rejected", labels.rejected());
    }
    counts.summary().sentences().forEach(events.putArray("warnings")::add);
    return events;
  }

  private static void addCauses(ArrayNode causes, String outcome, CauseCounts dropped) {
    for (CauseCounts.CommonCause cause : dropped.commonest()) {
      causes
          .addObject()
          .put("outcome", outcome)
          .put("cause", cause.cause())
          .put("count", cause.count())
          .put("example", cause.example())
          .put("place", cause.place());
    }
  }
}
