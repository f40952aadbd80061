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
import io.gramstream.internal.client.ObjectReader;
import io.gramstream.internal.engine.config.ModelConfig;
import io.gramstream.internal.features.encoding.GroupReader;
import io.gramstream.internal.features.expression.Event;
import io.gramstream.internal.features.expression.RowOutcome;
import io.gramstream.schemas.CoefficientsRecord;
import io.javalin.http.Context;
import io.javalin.http.HttpStatus;
import java.io.IOException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** The route that scores events with the newest fits, by the client library's code. */
final class PredictRoute {
  private static final int MAX_EVENTS = 1000;
  private static final long CACHE_BYTES = 32 << 20;
  private static final int FIT_BYTES = 800;
  private static final int COEFFICIENT_BYTES = 100;

  private record Events(List<Map<String, @Nullable Object>> all, boolean inArray) {}

  private record Loaded(FitSummary listing, FittedModel fit, int bytes) {}

  private final FitLookup choice;
  private final Cache<String, Loaded> loaded =
      Caffeine.newBuilder()
          .maximumWeight(CACHE_BYTES)
          .weigher((String key, Loaded fit) -> fit.bytes())
          .build();

  PredictRoute(FitLookup choice) {
    this.choice = choice;
  }

  void predict(Context http) throws IOException {
    ModelConfig model = choice.model(http);
    FitLookup.allowOnly(http, List.of("target", "type"));
    String type = Objects.requireNonNullElse(http.queryParam("type"), "response");
    if (!type.equals("response") && !type.equals("link")) {
      throw HttpStatusException.badRequest("'type' is response or link, not " + quote(type));
    }
    Call call = new Call(model, FitLookup.targets(http, model), type.equals("link"));
    Events events = JsonBodies.body(http, PredictRoute::events);
    choice.requireFits();
    if (!events.inArray()) {
      JsonBodies.send(http, call.score(events.all().get(0)));
      return;
    }
    ArrayNode answers = JsonBodies.MAPPER.createArrayNode();
    for (Map<String, @Nullable Object> event : events.all()) {
      try {
        answers.add(call.score(event));
      } catch (HttpStatusException e) {
        answers.addObject().put("error", e.getMessage());
      }
    }
    JsonBodies.send(http, answers);
  }

  private FittedModel load(FitSummary listing) {
    Loaded known = loaded.getIfPresent(listing.key());
    if (known == null || !known.listing().equals(listing)) {
      CoefficientsRecord record =
          choice.board().records().coefficients(listing).orElseThrow(FitLookup::withdrawn);
      int bytes = FIT_BYTES + COEFFICIENT_BYTES * record.getCoefficients().size();
      known = new Loaded(listing, FittedModel.of(record), bytes);
      loaded.put(listing.key(), known);
    }
    return known.fit();
  }

  private static Events events(JsonParser in) throws IOException {
    if (!in.hasToken(JsonToken.START_ARRAY)) {
      return new Events(List.of(object(in)), false);
    }
    List<Map<String, @Nullable Object>> all = new ArrayList<>();
    while (in.nextToken() != JsonToken.END_ARRAY) {
      if (all.size() == MAX_EVENTS) {
        throw new HttpStatusException(
            HttpStatus.CONTENT_TOO_LARGE, "a request can have " + MAX_EVENTS + " events at most");
      }
      all.add(object(in));
    }
    return new Events(all, true);
  }

  private static Map<String, @Nullable Object> object(JsonParser in) throws IOException {
    if (!in.hasToken(JsonToken.START_OBJECT)) {
      throw HttpStatusException.badRequest(
          "the body must be an event, which is an object, or an array of them");
    }
    Map<String, @Nullable Object> fields = new LinkedHashMap<>();
    for (String name = in.nextFieldName(); name != null; name = in.nextFieldName()) {
      in.nextToken();
      fields.put(name, value(in));
    }
    return fields;
  }

  /** A number keeps its spelling, which on a topic names its level or group: 1.50 is not 1.5. */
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

  /** One request. */
  private final class Call {
    private final ModelConfig model;
    private final List<String> targets;
    private final boolean link;
    private final GroupReader groups;
    private final ObjectReader reader;

    Call(ModelConfig model, List<String> targets, boolean link) {
      this.model = model;
      this.targets = targets;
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
        throw new HttpStatusException(HttpStatus.UNPROCESSABLE_CONTENT, outcome.cause());
      }
      ObjectNode answer = JsonBodies.object();
      ArrayNode predictions = answer.putArray("predictions");
      for (String target : targets) {
        FittedModel fit = load(choice.fit(model, List.of(group), target));
        try {
          predictions
              .addObject()
              .put("target", target)
              .put("value", link ? fit.link(event) : fit.predict(event))
              .put("version", fit.version());
        } catch (PredictionException e) {
          throw new HttpStatusException(
              HttpStatus.UNPROCESSABLE_CONTENT, String.valueOf(e.getMessage()));
        }
      }
      return answer.putPOJO("group", ReadRoutes.group(model, List.of(group)));
    }
  }
}
