package io.gramstream.internal.streams.merge;

import static io.gramstream.internal.solver.text.Spelling.quote;

import io.gramstream.internal.engine.aggregate.DeltaCodec;
import io.gramstream.internal.engine.config.ModelConfig;
import io.gramstream.internal.features.expression.FactorLevels;
import io.gramstream.internal.solver.text.Spelling;
import io.gramstream.streams.errors.ModelException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** The groups of a model that a request names: those with its values of some fields. */
final class GroupFilter {
  private final Map<String, String> wanted = new HashMap<>();
  private final List<String> fields;

  /**
   * Checks the fields against the model.
   *
   * @throws ModelException if it is not grouped by one of them
   */
  GroupFilter(Map<String, String> group, ModelConfig model) {
    fields = model.accumulation().groupTimeFold().groupBy();
    group.forEach(
        (field, value) -> {
          if (!fields.contains(field)) {
            throw new ModelException(
                "the model is not grouped by " + quote(field) + Spelling.suggest(field, fields));
          }
          wanted.put(field, FactorLevels.canonical(value.strip()));
        });
  }

  /** The common prefix of their keys, under this name or id. */
  String keyPrefix(String model) {
    return DeltaCodec.key(
        model, fields.stream().takeWhile(wanted::containsKey).map(wanted::get).toList());
  }

  /** Whether it names the group with these values of the model's fields. */
  boolean covers(List<String> values) {
    return wanted.entrySet().stream()
        .allMatch(each -> each.getValue().equals(values.get(fields.indexOf(each.getKey()))));
  }

  boolean covers(Map<String, String> group) {
    return group.entrySet().containsAll(wanted.entrySet());
  }
}
