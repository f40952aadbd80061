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

/** A request for a fit that one task is answering, and the number of its groups yet to answer. */
final class PendingRefit {
  private final FitRequest asked;
  private final ModelConfig model;
  private int groupsLeft;

  /**
   * A request of this model.
   *
   * @throws ModelException if its keys or its group do not suit the model
   */
  PendingRefit(FitRequest asked, ModelConfig served) {
    this.asked = asked;
    Map<String, String> options = asked.getExtensions();
    if (options != null && !options.isEmpty()) {
      throw new ModelException(
          "the request has the extension %s, which this gramstream does not know; upgrade the service"
              .formatted(quote(options.keySet().iterator().next())));
    }
    List<String> fields = served.accumulation().placement().groupBy();
    for (String field : asked.getGroup().keySet()) {
      if (!fields.contains(field)) {
        throw new ModelException(
            "the model is not grouped by " + quote(field) + Spelling.suggest(field, fields));
      }
    }
    Map<String, @Nullable Object> keys = new LinkedHashMap<>();
    asked.getSet().forEach((key, yaml) -> keys.put(key, ModelFile.value(yaml)));
    model = served.withFit(keys);
    if (model.fit().updates() == Updates.NAIVE) {
      throw new ModelException("'updates: naive' is for files: the service keeps no rows");
    }
  }

  FitRequest asked() {
    return asked;
  }

  /** The model with the request's keys. */
  ModelConfig model() {
    return model;
  }

  boolean isWhatIf() {
    return !asked.getSet().isEmpty();
  }

  /** How the keys of all its groups start. */
  String keyPrefix() {
    List<String> leading =
        model.accumulation().placement().groupBy().stream()
            .takeWhile(asked.getGroup()::containsKey)
            .map(this::wanted)
            .toList();
    return Topics.key(model.name(), leading, "");
  }

  boolean covers(List<String> group) {
    List<String> fields = model.accumulation().placement().groupBy();
    for (String field : asked.getGroup().keySet()) {
      if (!wanted(field).equals(group.get(fields.indexOf(field)))) {
        return false;
      }
    }
    return true;
  }

  void awaitAnswer() {
    groupsLeft++;
  }

  void countAnswer() {
    groupsLeft--;
  }

  boolean isAnswered() {
    return groupsLeft == 0;
  }

  private String wanted(String field) {
    return FactorLevels.canonical(asked.getGroup().getOrDefault(field, "").strip());
  }
}
