package io.gramstream.internal.engine.config;

import static io.gramstream.internal.solver.text.Spelling.quote;

import io.gramstream.internal.aggregate.StateLimitException;
import io.gramstream.internal.features.formula.Formula;
import io.gramstream.path.Updates;
import io.gramstream.schemas.Topics;
import io.gramstream.streams.errors.ModelException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** What a model needs to run in the service, beyond what a fit of files asks of it. */
public final class LiveModelChecks {
  private LiveModelChecks() {}

  /**
   * The file's models, by the topic that they read.
   *
   * @throws ModelException if one has no topic that it can read
   */
  public static Map<String, List<ModelConfig>> byTopic(ModelFile file) {
    Map<String, List<ModelConfig>> byTopic = new TreeMap<>();
    for (ModelConfig model : file.models()) {
      String name = "model " + quote(model.name());
      String topic =
          model.topic().orElseThrow(() -> new ModelException(name + " needs a 'topic' to run"));
      Topics own = new Topics(file.application());
      if (List.of(own.rejected(), own.commands(), own.replies(), own.history()).contains(topic)) {
        throw new ModelException(name + " cannot read " + topic + ", which is the service's own");
      }
      requireLive(model, name);
      byTopic.computeIfAbsent(topic, unused -> new ArrayList<>()).add(model);
    }
    return byTopic;
  }

  private static void requireLive(ModelConfig model, String name) {
    Formula formula = model.accumulation().design().formula();
    if (formula.dot().isPresent()) {
      throw new ModelException(
          name
              + " has '.' in its formula, which only files can have: name its fields, or let 'gramstream init' write them out");
    }
    if (model.fit().updates() == Updates.NAIVE) {
      throw new ModelException(
          name + " has 'updates: naive', which only files can have: the service keeps no rows");
    }
    try {
      model.accumulation().liveScheme().requireFoldable(formula.denseWidth());
    } catch (StateLimitException e) {
      throw new ModelException(name + " cannot run: " + e.getMessage(), e);
    }
  }
}
