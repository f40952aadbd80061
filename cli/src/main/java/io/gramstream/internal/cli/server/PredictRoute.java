package io.gramstream.internal.cli.server;

import static io.gramstream.internal.solver.text.Spelling.quote;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import io.gramstream.client.FittedModel;
import io.gramstream.client.PredictionException;
import io.gramstream.internal.cli.server.view.FitIndex;
import io.gramstream.internal.cli.server.view.FitSummary;
import io.gramstream.internal.client.LevelExtensions;
import io.gramstream.internal.client.ObjectReader;
import io.gramstream.internal.engine.config.ModelConfig;
import io.gramstream.internal.features.encoding.GroupReader;
import io.gramstream.internal.features.expression.Event;
import io.gramstream.internal.features.expression.RowOutcome;
import io.gramstream.schemas.CoefficientsRecord;
import io.javalin.http.BadRequestResponse;
import io.javalin.http.ContentTooLargeResponse;
import io.javalin.http.Context;
import io.javalin.http.HttpResponseException;
import io.javalin.http.ServiceUnavailableResponse;
import io.javalin.http.UnprocessableContentResponse;
import java.io.IOException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** {@code POST .../predict}: scores events with the newest fits, through the client library. */
final class PredictRoute {
  private static final int MAX_EVENTS = 1000;
  private static final long CACHE_BYTES = 32 << 20;
  private static final int FIT_BYTES = 800;
  private static final int COEFFICIENT_BYTES = 100;

  private record Events(List<Map<String, @Nullable Object>> all, boolean inArray) {}

  private record CachedFit(FitSummary summary, FittedModel fit, int bytes) {}

  private final FitLookup lookup;
  private final Cache<String, CachedFit> cache =
      Caffeine.newBuilder()
          .maximumWeight(CACHE_BYTES)
          .weigher((String key, CachedFit fit) -> fit.bytes())
          .build();

  PredictRoute(FitLookup lookup) {
    this.lookup = lookup;
  }

  void predict(Context http) throws IOException {
    ModelConfig model = lookup.model(http);
    FitLookup.allowOnly(http, List.of("target", "type"));
    String type = Objects.requireNonNullElse(http.queryParam("type"), "response");
    if (!type.equals("response") && !type.equals("link")) {
      throw new BadRequestResponse("'type' is response or link, not " + quote(type));
    }
    RequestScorer scorer =
        new RequestScorer(
            model,
            FitLookup.targets(http, model),
            FitLookup.level(http, model),
            type.equals("link"));
    Events events = JsonBodies.body(http, PredictRoute::events);
    lookup.requireFitsLoaded();
    if (!events.inArray()) {
      JsonBodies.send(http, scorer.score(events.all().get(0)));
      return;
    }
    ArrayNode responses = JsonBodies.MAPPER.createArrayNode();
    for (Map<String, @Nullable Object> event : events.all()) {
      try {
        responses.add(scorer.score(event));
      } catch (HttpResponseException e) {
        responses.addObject().put("error", e.getMessage());
      }
    }
    JsonBodies.send(http, responses);
  }

  private FittedModel load(FitSummary summary) {
    CachedFit cached = cache.getIfPresent(summary.key());
    if (cached == null || !cached.summary().equals(summary)) {
      List<FittedModel> fits = new ArrayList<>();
      int bytes = 0;
      for (FitSummary each :
          summary.classes().isEmpty() ? List.of(summary) : summary.classes().values()) {
        CoefficientsRecord record =
            lookup.view().records().coefficients(each).orElseThrow(FitLookup::expired);
        int features =
            record.getCoefficients().size() + LevelExtensions.of(record).features().size();
        bytes += FIT_BYTES + COEFFICIENT_BYTES * features;
        fits.add(FittedModel.of(record));
      }
      cached =
          new CachedFit(summary, summary.classes().isEmpty() ? fits.get(0) : whole(fits), bytes);
      cache.put(summary.key(), cached);
    }
    return cached.fit();
  }

  private static FittedModel whole(List<FittedModel> classes) {
    try {
      return FittedModel.ofClasses(classes);
    } catch (IllegalArgumentException e) {
      // Compaction has just removed some of them, so that later versions were read.
      throw new ServiceUnavailableResponse("the fit is being replaced; try again");
    }
  }

  private static Events events(JsonParser in) throws IOException {
    if (!in.hasToken(JsonToken.START_ARRAY)) {
      return new Events(List.of(object(in)), false);
    }
    List<Map<String, @Nullable Object>> all = new ArrayList<>();
    while (in.nextToken() != JsonToken.END_ARRAY) {
      if (all.size() == MAX_EVENTS) {
        throw new ContentTooLargeResponse("a request can have " + MAX_EVENTS + " events at most");
      }
      all.add(object(in));
    }
    return new Events(all, true);
  }

  private static Map<String, @Nullable Object> object(JsonParser in) throws IOException {
    if (!in.hasToken(JsonToken.START_OBJECT)) {
      throw new BadRequestResponse(
          "the body must be an event, which is an object, or an array of them");
    }
    Map<String, @Nullable Object> fields = new LinkedHashMap<>();
    for (String name = in.nextFieldName(); name != null; name = in.nextFieldName()) {
      in.nextToken();
      fields.put(name, value(in));
    }
    return fields;
  }

  /** Numbers stay text, since their spelling names a level or group: 1.50 is not 1.5. */
  private static @Nullable Object value(JsonParser in) throws IOException {
    if (in.hasToken(JsonToken.START_ARRAY)) {
      List<@Nullable Object> items = new ArrayList<>();
      while (in.nextToken() != JsonToken.END_ARRAY) {
        items.add(value(in));
      }
      return items;
    }
    return in.hasToken(JsonToken.START_OBJECT) ? object(in) : in.getValueAsString();
  }

  /** Scores the events of one request. */
  private final class RequestScorer {
    private final ModelConfig model;
    private final List<String> targets;
    private final @Nullable String onlyClass;
    private final boolean link;
    private final GroupReader groups;
    private final ObjectReader reader;

    RequestScorer(
        ModelConfig model, List<String> targets, @Nullable String onlyClass, boolean link) {
      this.model = model;
      this.targets = targets;
      this.onlyClass = onlyClass;
      this.link = link;
      Event slots = new Event();
      groups = new GroupReader(FitIndex.groupFields(model), slots);
      reader = new ObjectReader(slots);
    }

    ObjectNode score(Map<String, @Nullable Object> event) {
      String[] group = new String[FitIndex.groupFields(model).size()];
      reader.read(event);
      RowOutcome outcome = groups.read(group);
      if (!outcome.isAccepted()) {
        throw new UnprocessableContentResponse(outcome.cause());
      }
      ObjectNode response = JsonBodies.object();
      ArrayNode predictions = response.putArray("predictions");
      for (String target : targets) {
        FitSummary summary = lookup.fit(model, List.of(group), target);
        FittedModel fit = load(summary);
        try {
          List<String> unseen = fit.unseenLevels(event);
          if (fit.classes().isEmpty()) {
            add(predictions, target, link ? fit.link(event) : fit.predict(event), fit, unseen);
            continue;
          }
          response.put("likeliest_class", fit.predictClass(event));
          Map<String, Double> probabilities = fit.probabilities(event);
          for (String level : onlyClass == null ? fit.classes() : List.of(onlyClass)) {
            String name = FitLookup.ofClass(summary, level).target();
            double value =
                link
                    ? fit.forClass(level).link(event)
                    : Objects.requireNonNull(probabilities.get(level));
            add(predictions, name, value, fit, unseen).put("class", level);
          }
        } catch (PredictionException e) {
          throw new UnprocessableContentResponse(String.valueOf(e.getMessage()));
        }
      }
      return response.putPOJO("group", ReadRoutes.group(model, List.of(group)));
    }

    private static ObjectNode add(
        ArrayNode predictions, String target, double value, FittedModel fit, List<String> unseen) {
      ObjectNode prediction =
          predictions
              .addObject()
              .put("target", target)
              .put("value", value)
              .put("version", fit.version());
      return unseen.isEmpty() ? prediction : prediction.putPOJO("unseen_levels", unseen);
    }
  }
}
