package io.gramstream.internal.http;

import static io.gramstream.internal.text.Spelling.quote;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.gramstream.internal.board.Board;
import io.gramstream.internal.board.Catalogue;
import io.gramstream.internal.board.Listing;
import io.gramstream.internal.formula.Design;
import io.gramstream.internal.model.Model;
import io.gramstream.internal.model.ModelFile;
import io.gramstream.internal.stage.Problems;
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
final class Views {
  private static final int DEFAULT_PAGE = 50;
  private static final int LONGEST_PAGE = 1000;
  private static final int LONGEST_QUERY = 200;

  private final ModelFile file;
  private final Instance instance;
  private final Board board;
  private final Choice choice;

  Views(Choice choice, Instance instance) {
    this.file = choice.file();
    this.board = choice.board();
    this.instance = instance;
    this.choice = choice;
  }

  void probe(Context http, boolean holds) {
    Json.send(http.status(holds ? HttpStatus.OK : HttpStatus.SERVICE_UNAVAILABLE), status(false));
  }

  void models(Context http) {
    ObjectNode answer =
        Json.object().put("application", file.application()).put("now", System.currentTimeMillis());
    answer.setAll(status(true));
    ArrayNode models = answer.putArray("models");
    for (Model model : file.models()) {
      Catalogue.Totals totals = board.catalogue().totals(model);
      Design design = model.accumulation().design();
      models
          .addObject()
          .put("name", model.name())
          .put("topic", model.topic().orElseThrow())
          .put("formula", design.formula().toString())
          .put("family", design.family().toString())
          .putPOJO("fit", model.fit().toMap())
          .putPOJO("group_by", Catalogue.groupFields(model))
          .putPOJO("targets", Catalogue.targets(model))
          .put("fits", totals.fits())
          .put("rows", totals.rows())
          .put("fitted_at", totals.fittedAt())
          .put("lag", board.lags().of(model))
          .put("rejected", board.rejections().count(model));
    }
    Json.send(http, answer);
  }

  void fits(Context http) {
    Model model = choice.model(http);
    Choice.allowOnly(http, List.of("q", "offset", "limit", "sort"));
    int offset = number(http, "offset", 0, Integer.MAX_VALUE);
    int limit = number(http, "limit", DEFAULT_PAGE, LONGEST_PAGE);
    String query = Objects.requireNonNullElse(http.queryParam("q"), "");
    if (query.length() > LONGEST_QUERY) {
      throw Refusal.badRequest("'q' can have " + LONGEST_QUERY + " characters at most");
    }
    List<Listing> found = board.catalogue().search(model, query, order(http));
    ObjectNode answer = Json.object().put("total", found.size());
    ArrayNode fits = answer.putArray("fits");
    for (Listing fit : found.stream().skip(offset).limit(limit).toList()) {
      fits.addObject()
          .putPOJO("group", group(model, fit.group()))
          .put("target", fit.target())
          .put("version", fit.version())
          .put("rows", fit.rows())
          .put("fitted_at", fit.fittedAt())
          .put("forward_error", Double.isNaN(fit.forwardError()) ? null : fit.forwardError());
    }
    Json.send(http, answer);
  }

  void path(Context http) {
    Json.send(
        http,
        JsonForm.write(board.records().path(choice.fit(http)).orElseThrow(Choice::withdrawn)));
  }

  void coefficients(Context http) {
    Json.send(
        http,
        JsonForm.write(
            board.records().coefficients(choice.fit(http)).orElseThrow(Choice::withdrawn)));
  }

  void history(Context http) {
    ObjectNode answer = Json.object();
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
    Json.send(http, answer);
  }

  void rejections(Context http) {
    Model model = choice.model(http);
    Json.send(
        http,
        Json.object()
            .put("total", board.rejections().count(model))
            .putPOJO("recent", board.rejections().newest(model)));
  }

  static Map<String, String> group(Model model, List<String> values) {
    Map<String, String> group = new LinkedHashMap<>();
    Catalogue.groupFields(model).forEach(field -> group.put(field, values.get(group.size())));
    return group;
  }

  /** Probes need no token, so they get no message: it may name a group. */
  private ObjectNode status(boolean withMessages) {
    ObjectNode status =
        Json.object()
            .put("state", instance.state())
            .put("kafka", board.lags().kafkaAnswers())
            .put("caught_up", board.isCaughtUp());
    ArrayNode problems = status.putArray("problems");
    for (Problems.Summary summary : instance.problems().get()) {
      ObjectNode problem =
          problems.addObject().put("kind", summary.kind().toString()).put("count", summary.count());
      if (withMessages) {
        problem.put("example", summary.example());
      }
    }
    return status;
  }

  private static Catalogue.Order order(Context http) {
    String name = Objects.requireNonNullElse(http.queryParam("sort"), "key");
    return Stream.of(Catalogue.Order.values())
        .filter(order -> order.name().equalsIgnoreCase(name))
        .findAny()
        .orElseThrow(
            () -> Refusal.badRequest("'sort' is key, rows, age or error, not " + quote(name)));
  }

  private static int number(Context http, String name, int otherwise, int most) {
    String text = http.queryParam(name);
    if (text == null) {
      return otherwise;
    }
    if (!text.matches("[0-9]{1,10}") || Long.parseLong(text) > most) {
      throw Refusal.badRequest(
          quote(name) + " must be a whole number from 0 to " + most + ", not " + quote(text));
    }
    return Integer.parseInt(text);
  }
}
