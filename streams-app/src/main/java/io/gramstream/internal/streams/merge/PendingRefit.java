package io.gramstream.internal.streams.merge;

import static io.gramstream.internal.solver.text.Spelling.quote;

import io.gramstream.internal.engine.config.ModelConfig;
import io.gramstream.internal.engine.config.ModelFile;
import io.gramstream.internal.features.expression.FactorLevels;
import io.gramstream.internal.solver.text.Spelling;
import io.gramstream.path.Updates;
import io.gramstream.schemas.FitRequest;
import io.gramstream.schemas.Topics;
import io.gramstream.streams.errors.ModelException;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** A refit request that one merge task is answering, with the number of groups yet to answer. */
final class PendingRefit {
  private final FitRequest request;
  private final ModelConfig model;
  private int unansweredGroups;

  /**
   * Checks the request against the model.
   *
   * @throws ModelException if its keys or its group do not suit the model
   */
  PendingRefit(FitRequest request, ModelConfig running) {
    this.request = request;
    Map<String, String> options = request.getExtensions();
    if (options != null && !options.isEmpty()) {
      throw new ModelException(
          "the request has the extension %s, which this gramstream does not know; upgrade the service"
              .formatted(quote(options.keySet().iterator().next())));
    }
    List<String> fields = running.accumulation().groupTimeFold().groupBy();
    for (String field : request.getGroup().keySet()) {
      if (!fields.contains(field)) {
        throw new ModelException(
            "the model is not grouped by " + quote(field) + Spelling.suggest(field, fields));
      }
    }
    Map<String, @Nullable Object> keys = new LinkedHashMap<>();
    request.getSet().forEach((key, yaml) -> keys.put(key, ModelFile.parseValue(yaml)));
    model = running.withFit(keys);
    if (model.fit().updates() == Updates.NAIVE) {
      throw new ModelException("'updates: naive' is for files: the service keeps no rows");
    }
  }

  FitRequest request() {
    return request;
  }

  /** The model with the request's keys. */
  ModelConfig model() {
    return model;
  }

  boolean isWhatIf() {
    return !request.getSet().isEmpty();
  }

  /** The common prefix of its groups' keys. */
  String keyPrefix() {
    List<String> leading =
        model.accumulation().groupTimeFold().groupBy().stream()
            .takeWhile(request.getGroup()::containsKey)
            .map(this::requestedValue)
            .toList();
    return Topics.key(model.name(), leading, "");
  }

  boolean covers(List<String> group) {
    List<String> fields = model.accumulation().groupTimeFold().groupBy();
    for (String field : request.getGroup().keySet()) {
      if (!requestedValue(field).equals(group.get(fields.indexOf(field)))) {
        return false;
      }
    }
    return true;
  }

  void awaitAnswer() {
    unansweredGroups++;
  }

  void countAnswer() {
    unansweredGroups--;
  }

  boolean isAnswered() {
    return unansweredGroups == 0;
  }

  private String requestedValue(String field) {
    return FactorLevels.canonical(request.getGroup().getOrDefault(field, "").strip());
  }
}
