package io.gramstream.internal.cli.server;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.gramstream.internal.cli.lifecycle.VersionAnswers;
import io.gramstream.internal.cli.server.view.ApplicationView;
import io.gramstream.internal.engine.config.ModelConfig;
import io.gramstream.internal.engine.fit.VersionRequest;
import io.gramstream.schemas.FitRequest;
import io.javalin.http.BadRequestResponse;
import io.javalin.http.Context;
import io.javalin.http.HttpStatus;
import io.javalin.http.NotFoundResponse;
import java.io.IOException;
import java.util.List;

/** The routes that do what the commands {@code versions}, {@code pin} and {@code unpin} do. */
final class VersionRoutes {
  private static final int MAX_LISTED = 100;

  private final FitLookup lookup;
  private final RequestLimiter listings = new RequestLimiter("listings of versions");
  private final RequestLimiter changes = new RequestLimiter("pins");

  VersionRoutes(FitLookup lookup) {
    this.lookup = lookup;
  }

  /** Those of one group. */
  void versions(Context http) {
    ModelConfig model = lookup.model(http);
    FitLookup.allowOnly(http, FitLookup.parameters(model, List.of()));
    List<String> group = FitLookup.group(http, model);
    FitRequest request =
        new VersionRequest(VersionRequest.Action.LIST, null)
            .toRequest(model.name(), ReadRoutes.group(model, group));
    listings.run(http, () -> JsonBodies.send(http, ask(request).groups().get(0)));
  }

  void pin(Context http) throws IOException {
    JsonNode body = JsonBodies.body(http);
    JsonBodies.requireObject(body, List.of("group", "to"), "{\"to\": 41}");
    JsonNode to = body.path("to");
    if (body.hasNonNull("to")
        && !(to.isIntegralNumber() && to.canConvertToLong() && to.asLong() > 0)) {
      throw new BadRequestResponse("'to' must be a version, from 1");
    }
    change(
        http,
        body,
        new VersionRequest(VersionRequest.Action.PIN, body.hasNonNull("to") ? to.asLong() : null));
  }

  void unpin(Context http) throws IOException {
    JsonNode body = JsonBodies.body(http);
    JsonBodies.requireObject(body, List.of("group"), "{}");
    change(http, body, new VersionRequest(VersionRequest.Action.UNPIN, null));
  }

  private void change(Context http, JsonNode body, VersionRequest asked) {
    FitLookup.allowOnly(http, List.of());
    FitRequest request =
        asked.toRequest(lookup.model(http).name(), JsonBodies.texts(body, "group"));
    changes.run(
        http,
        () -> {
          VersionAnswers answers = ask(request);
          ObjectNode response =
              JsonBodies.object()
                  .put("done", answers.groups().size())
                  .put("failed", answers.errors().size());
          response.putArray("groups").addAll(answers.groups().stream().limit(MAX_LISTED).toList());
          response.putPOJO("errors", answers.errors().stream().limit(MAX_LISTED).toList());
          if (!answers.errors().isEmpty()) {
            response.put("error", answers.errors().get(0));
          }
          JsonBodies.send(
              http.status(answers.errors().isEmpty() ? HttpStatus.OK : HttpStatus.CONFLICT),
              response);
        });
  }

  private VersionAnswers ask(FitRequest request) {
    ApplicationView view = lookup.view();
    VersionAnswers answers =
        VersionAnswers.ask(view.cluster(), view.application(), request, RequestLimiter.TIMEOUT);
    if (answers.isEmpty()) {
      throw new NotFoundResponse(VersionAnswers.noFit(request));
    }
    return answers;
  }
}
