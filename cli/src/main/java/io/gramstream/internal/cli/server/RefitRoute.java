package io.gramstream.internal.cli.server;

import static io.gramstream.internal.solver.text.Spelling.quote;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.util.RawValue;
import io.gramstream.internal.cli.server.view.FitIndex;
import io.gramstream.internal.cli.server.view.FitSummary;
import io.gramstream.internal.engine.config.ModelConfig;
import io.gramstream.internal.features.expression.FactorLevels;
import io.gramstream.internal.solver.text.Spelling;
import io.gramstream.internal.streams.admin.RefitCall;
import io.gramstream.records.JsonForm;
import io.gramstream.schemas.FitRequest;
import io.gramstream.schemas.PathRecord;
import io.gramstream.schemas.Topics;
import io.javalin.http.BadRequestResponse;
import io.javalin.http.Context;
import io.javalin.http.NotFoundResponse;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;

/** {@code POST .../refit}: asks for a fit now, as the {@code refit} command does. */
final class RefitRoute {

  private static final int MAX_FITS = 100;
  private static final int MAX_CHARACTERS = 16 << 20;

  private static final List<String> KEYS = List.of("group", "set");

  private final FitLookup lookup;
  private final RequestLimiter limiter = new RequestLimiter("refits");

  RefitRoute(FitLookup lookup) {
    this.lookup = lookup;
  }

  void refit(Context http) throws IOException {
    ModelConfig model = lookup.model(http);
    FitLookup.allowOnly(http, List.of());
    FitRequest request = request(model, JsonBodies.body(http));
    limiter.run(http, () -> refit(http, model, request));
  }

  private void refit(Context http, ModelConfig model, FitRequest request) {
    requireFewFits(model, request.getGroup());
    ReplyCollector replies = new ReplyCollector();
    String application = lookup.view().application();
    if (RefitCall.call(
            lookup.view().cluster(), application, request, RequestLimiter.TIMEOUT, replies)
        == 0) {
      throw new NotFoundResponse(
          "model "
              + quote(model.name())
              + " has no rows"
              + (request.getGroup().isEmpty() ? "" : " in such a group"));
    }
    JsonBodies.send(http, replies.toJson());
  }

  private static FitRequest request(ModelConfig model, JsonNode body) {
    JsonBodies.requireObject(body, KEYS, "{\"set\": {\"alpha\": 0.5}}");
    // The values of 'set' are later read as YAML, a superset of JSON.
    return new FitRequest(
        model.name(),
        JsonBodies.texts(body, "group"),
        JsonBodies.texts(body, "set"),
        null,
        1,
        true,
        null);
  }

  private void requireFewFits(ModelConfig model, Map<String, String> group) {
    lookup.requireFitsLoaded();
    List<String> fields = FitIndex.groupFields(model);
    Stream<FitSummary> fits = lookup.view().fitIndex().of(model).stream();
    for (Map.Entry<String, String> wanted : group.entrySet()) {
      int index = fields.indexOf(wanted.getKey());
      if (index < 0) {
        throw new BadRequestResponse(
            "the model is not grouped by "
                + quote(wanted.getKey())
                + Spelling.suggest(wanted.getKey(), fields));
      }
      String value = FactorLevels.canonical(wanted.getValue().strip());
      fits = fits.filter(fit -> fit.group().get(index).equals(value));
    }
    if (fits.limit(MAX_FITS + 1).count() > MAX_FITS) {
      throw responseTooLarge(MAX_FITS + " fits");
    }
  }

  private static BadRequestResponse responseTooLarge(String limit) {
    return new BadRequestResponse(
        "the answer would pass " + limit + "; narrow 'group', or use 'gramstream refit'");
  }

  private static final class ReplyCollector implements RefitCall.Listener {
    private final Map<String, String> fitsByKey = new TreeMap<>();
    private final List<String> errors = new ArrayList<>();
    private long characters;

    @Override
    public void fit(PathRecord path) {
      fitsByKey.put(
          Topics.key(path.getModel(), path.getGroup().values(), path.getTarget()),
          counted(JsonForm.write(path)));
    }

    @Override
    public void failure(String cause) {
      errors.add(counted(cause));
    }

    ObjectNode toJson() {
      ObjectNode response = JsonBodies.object();
      ArrayNode fits = response.putArray("fits");
      fitsByKey.values().forEach(json -> fits.addRawValue(new RawValue(json)));
      return response.putPOJO("errors", errors);
    }

    private String counted(String text) {
      characters += text.length();
      if (characters > MAX_CHARACTERS) {
        throw responseTooLarge((MAX_CHARACTERS >> 20) + " MB");
      }
      return text;
    }
  }
}
