package io.gramstream.internal.cli.server;

import static io.gramstream.internal.solver.text.Spelling.quote;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.gramstream.internal.cli.server.view.ApplicationView;
import io.gramstream.internal.cli.server.view.FitIndex;
import io.gramstream.internal.cli.server.view.FitSummary;
import io.gramstream.internal.engine.config.ModelConfig;
import io.gramstream.internal.engine.config.ModelFile;
import io.gramstream.internal.features.formula.RowSpec;
import io.gramstream.internal.streams.stage.HealthProblems;
import io.gramstream.records.JsonForm;
import io.gramstream.schemas.CoefficientsRecord;
import io.javalin.http.Context;
import io.javalin.http.HttpStatus;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;

/** The routes that only read. */
final class ReadRoutes {
  private static final int DEFAULT_PAGE = 50;
  private static final int MAX_PAGE_LENGTH = 1000;
  private static final int MAX_QUERY_LENGTH = 200;

  private final ModelFile file;
  private final InstanceHealth instance;
  private final ApplicationView board;
  private final FitLookup choice;

  ReadRoutes(FitLookup choice, InstanceHealth instance) {
    this.file = choice.file();
    this.board = choice.board();
    this.instance = instance;
    this.choice = choice;
  }

  void probe(Context http, boolean holds) {
    JsonBodies.send(
        http.status(holds ? HttpStatus.OK : HttpStatus.SERVICE_UNAVAILABLE), status(false));
  }

  void models(Context http) {
    ObjectNode answer =
        JsonBodies.object()
            .put("application", file.application())
            .put("now", System.currentTimeMillis());
    answer.setAll(status(true));
    ArrayNode models = answer.putArray("models");
    for (ModelConfig model : file.models()) {
      FitIndex.Totals totals = board.catalogue().totals(model);
      RowSpec design = model.accumulation().design();
      models
          .addObject()
          .put("name", model.name())
          .put("topic", model.topic().orElseThrow())
          .put("formula", design.formula().toString())
          .put("family", design.family().toString())
          .putPOJO("fit", model.fit().toMap())
          .putPOJO("group_by", FitIndex.groupFields(model))
          .putPOJO("targets", FitIndex.targets(model))
          .put("fits", totals.fits())
          .put("rows", totals.rows())
          .put("fitted_at", totals.fittedAt())
          .put("lag", board.lags().of(model))
          .put("rejected", board.rejections().count(model));
    }
    JsonBodies.send(http, answer);
  }

  void fits(Context http) {
    ModelConfig model = choice.model(http);
    FitLookup.allowOnly(http, List.of("q", "offset", "limit", "sort"));
    int offset = number(http, "offset", 0, Integer.MAX_VALUE);
    int limit = number(http, "limit", DEFAULT_PAGE, MAX_PAGE_LENGTH);
    String query = Objects.requireNonNullElse(http.queryParam("q"), "");
    if (query.length() > MAX_QUERY_LENGTH) {
      throw HttpStatusException.badRequest(
          "'q' can have " + MAX_QUERY_LENGTH + " characters at most");
    }
    List<FitSummary> found = board.catalogue().search(model, query, order(http));
    ObjectNode answer = JsonBodies.object().put("total", found.size());
    ArrayNode fits = answer.putArray("fits");
    for (FitSummary fit : found.stream().skip(offset).limit(limit).toList()) {
      fits.addObject()
          .putPOJO("group", group(model, fit.group()))
          .put("target", fit.target())
          .put("version", fit.version())
          .put("rows", fit.rows())
          .put("fitted_at", fit.fittedAt())
          .put("forward_error", Double.isNaN(fit.forwardError()) ? null : fit.forwardError());
    }
    JsonBodies.send(http, answer);
  }

  void path(Context http) {
    JsonBodies.send(
        http,
        JsonForm.write(board.records().path(choice.fit(http)).orElseThrow(FitLookup::withdrawn)));
  }

  void coefficients(Context http) {
    JsonBodies.send(
        http,
        JsonForm.write(
            board.records().coefficients(choice.fit(http)).orElseThrow(FitLookup::withdrawn)));
  }

  void history(Context http) {
    ObjectNode answer = JsonBodies.object();
    ArrayNode points = answer.putArray("points");
    for (CoefficientsRecord fit : board.records().history(choice.fit(http))) {
      points
          .addObject()
          .put("version", fit.getVersion())
          .put("fitted_at", fit.getFittedAt())
          .put("rows", fit.getRows())
          .put("lambda", fit.getLambda())
          .put("intercept", fit.getIntercept())
          .putPOJO("coefficients", fit.getCoefficients())
          .put("forward_error", fit.getForwardError());
    }
    JsonBodies.send(http, answer);
  }

  void rejections(Context http) {
    ModelConfig model = choice.model(http);
    JsonBodies.send(
        http,
        JsonBodies.object()
            .put("total", board.rejections().count(model))
            .putPOJO("recent", board.rejections().newest(model)));
  }

  static Map<String, String> group(ModelConfig model, List<String> values) {
    Map<String, String> group = new LinkedHashMap<>();
    FitIndex.groupFields(model).forEach(field -> group.put(field, values.get(group.size())));
    return group;
  }

  /** Probes need no token, so they get no message: it may name a group. */
  private ObjectNode status(boolean withMessages) {
    ObjectNode status =
        JsonBodies.object()
            .put("state", instance.state())
            .put("kafka", board.lags().kafkaAnswers())
            .put("caught_up", board.isCaughtUp());
    ArrayNode problems = status.putArray("problems");
    for (HealthProblems.Summary summary : instance.problems().get()) {
      ObjectNode problem =
          problems.addObject().put("kind", summary.kind().toString()).put("count", summary.count());
      if (withMessages) {
        problem.put("example", summary.example());
      }
    }
    return status;
  }

  private static FitIndex.Order order(Context http) {
    String name = Objects.requireNonNullElse(http.queryParam("sort"), "key");
    return Stream.of(FitIndex.Order.values())
        .filter(order -> order.name().equalsIgnoreCase(name))
        .findAny()
        .orElseThrow(
            () ->
                HttpStatusException.badRequest(
                    "'sort' is key, rows, age or error, not " + quote(name)));
  }

  private static int number(Context http, String name, int otherwise, int most) {
    String text = http.queryParam(name);
    if (text == null) {
      return otherwise;
    }
    if (!text.matches("[0-9]{1,10}") || Long.parseLong(text) > most) {
      throw HttpStatusException.badRequest(
          quote(name) + " must be a whole number from 0 to " + most + ", not " + quote(text));
    }
    return Integer.parseInt(text);
  }
}
