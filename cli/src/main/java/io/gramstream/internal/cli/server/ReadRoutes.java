package io.gramstream.internal.cli.server;

import static io.gramstream.internal.solver.text.Spelling.quote;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.gramstream.internal.cli.server.view.ApplicationView;
import io.gramstream.internal.cli.server.view.FitIndex;
import io.gramstream.internal.cli.server.view.FitRecordCache;
import io.gramstream.internal.cli.server.view.FitSummary;
import io.gramstream.internal.cli.server.view.ModelReport;
import io.gramstream.internal.engine.catalog.Generation;
import io.gramstream.internal.engine.config.ModelConfig;
import io.gramstream.internal.engine.fit.FitExtensions;
import io.gramstream.internal.streams.stage.HealthProblems;
import io.gramstream.records.JsonForm;
import io.gramstream.schemas.CoefficientsRecord;
import io.javalin.http.BadRequestResponse;
import io.javalin.http.Context;
import io.javalin.http.HttpStatus;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;

/** The GET routes of the API, and the health probes. */
final class ReadRoutes {
  private static final int DEFAULT_PAGE_SIZE = 50;
  private static final int MAX_PAGE_SIZE = 1000;
  private static final int MAX_QUERY_LENGTH = 200;

  private final InstanceHealth health;
  private final ApplicationView view;
  private final FitLookup lookup;

  ReadRoutes(FitLookup lookup, InstanceHealth health) {

    this.view = lookup.view();
    this.health = health;
    this.lookup = lookup;
  }

  void probe(Context http, boolean passes) {
    JsonBodies.send(
        http.status(passes ? HttpStatus.OK : HttpStatus.SERVICE_UNAVAILABLE), status(false));
  }

  void models(Context http) {
    JsonBodies.send(http, new ModelReport(view).addTo(status(true)));
  }

  void fits(Context http) {
    ModelConfig model = lookup.model(http);
    FitLookup.allowOnly(http, FitLookup.parameters(model, List.of("q", "offset", "limit", "sort")));
    int offset = number(http, "offset", 0, Integer.MAX_VALUE);
    int limit = number(http, "limit", DEFAULT_PAGE_SIZE, MAX_PAGE_SIZE);
    String query = Objects.requireNonNullElse(http.queryParam("q"), "");
    if (query.length() > MAX_QUERY_LENGTH) {
      throw new BadRequestResponse("'q' can have " + MAX_QUERY_LENGTH + " characters at most");
    }
    List<FitSummary> found = view.fitIndex().search(model, query, order(http));
    if (FitLookup.parameters(model, List.of()).stream()
        .anyMatch(http.queryParamMap()::containsKey)) {
      List<String> group = FitLookup.group(http, model);
      found = found.stream().filter(fit -> fit.group().equals(group)).toList();
    }
    ObjectNode response = JsonBodies.object().put("total", found.size());
    ArrayNode fits = response.putArray("fits");
    for (FitSummary fit : found.stream().skip(offset).limit(limit).toList()) {
      ObjectNode json =
          fits.addObject()
              .putPOJO("group", group(model, fit.group()))
              .put("target", fit.target())
              .put("version", fit.version())
              .put("rows", fit.rows())
              .put("fitted_at", fit.fittedAt())
              .put("forward_error", ModelReport.orNull(fit.forwardError()))
              .put("deviance_explained", ModelReport.orNull(fit.devianceExplained()))
              .put("pinned", fit.pin() != null)
              .put("warnings", fit.warnings().size());
      if (!fit.classes().isEmpty()) {
        json.putPOJO("classes", fit.classes().keySet());
      }
    }
    JsonBodies.send(http, response);
  }

  void path(Context http) {
    JsonBodies.send(
        http,
        JsonForm.write(view.records().path(lookup.fit(http)).orElseThrow(FitLookup::expired)));
  }

  void coefficients(Context http) {
    JsonBodies.send(
        http,
        JsonForm.write(
            view.records().coefficients(lookup.fit(http)).orElseThrow(FitLookup::expired)));
  }

  void history(Context http) {
    ObjectNode response = JsonBodies.object();
    ArrayNode points = response.putArray("points");
    for (FitRecordCache.ServedFit served : view.records().history(lookup.fit(http))) {
      CoefficientsRecord fit = served.fit();
      Map<String, String> extensions = fit.getExtensions();
      points
          .addObject()
          .put("version", fit.getVersion())
          .put("fitted_at", fit.getFittedAt())
          .put("rows", fit.getRows())
          .put("lambda", fit.getLambda())
          .put("intercept", fit.getIntercept())
          .putPOJO("coefficients", fit.getCoefficients())
          .put("forward_error", fit.getForwardError())
          .put("published_at", served.publishedAt())
          .put("generation", FitExtensions.generation(extensions))
          .put("definition", FitExtensions.get(extensions, FitExtensions.DEFINITION).textValue())
          .put("pinned", FitExtensions.get(extensions, FitExtensions.PIN).isObject());
    }
    JsonBodies.send(http, response);
  }

  void rejections(Context http) {
    Generation model = lookup.generation(http);
    JsonBodies.send(
        http,
        JsonBodies.object()
            .put("total", view.deadLetters().count(model))
            .putPOJO("recent", view.deadLetters().newest(model)));
  }

  static Map<String, String> group(ModelConfig model, List<String> values) {
    Map<String, String> group = new LinkedHashMap<>();
    FitIndex.groupFields(model).forEach(field -> group.put(field, values.get(group.size())));
    return group;
  }

  /** Probes need no token, so their status has no messages, which may name a group. */
  private ObjectNode status(boolean withMessages) {
    ObjectNode status =
        JsonBodies.object()
            .put("state", health.state())
            .put("kafka", view.lag().isKafkaReachable())
            .put("caught_up", view.isCaughtUp());
    ArrayNode problems = status.putArray("problems");
    for (HealthProblems.ProblemSummary summary : health.problems()) {
      ObjectNode problem =
          problems.addObject().put("kind", summary.kind().toString()).put("count", summary.count());
      if (withMessages) {
        problem.put("example", summary.example());
      }
    }
    return status;
  }

  private static FitIndex.SortOrder order(Context http) {
    String name = Objects.requireNonNullElse(http.queryParam("sort"), "key");
    for (FitIndex.SortOrder order : FitIndex.SortOrder.values()) {
      if (order.name().equalsIgnoreCase(name)) {
        return order;
      }
    }
    throw new BadRequestResponse("'sort' is key, rows, age or error, not " + quote(name));
  }

  private static int number(Context http, String name, int otherwise, int max) {
    String text = http.queryParam(name);
    if (text == null) {
      return otherwise;
    }
    if (!text.matches("[0-9]{1,10}") || Long.parseLong(text) > max) {
      throw new BadRequestResponse(
          quote(name) + " must be a whole number from 0 to " + max + ", not " + quote(text));
    }
    return Integer.parseInt(text);
  }
}
