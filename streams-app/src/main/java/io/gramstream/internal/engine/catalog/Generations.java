package io.gramstream.internal.engine.catalog;

import io.gramstream.internal.engine.config.ModelConfig;
import io.gramstream.internal.engine.config.ModelIds;
import io.gramstream.internal.engine.config.ModelKey;
import io.gramstream.internal.features.expression.FormulaException;
import io.gramstream.internal.features.formula.Formula;
import io.gramstream.internal.schemas.StoredDefinitions;
import io.gramstream.internal.schemas.StoredGeneration;
import io.gramstream.internal.schemas.StoredJoin;
import io.gramstream.internal.schemas.StoredRevision;
import io.gramstream.schemas.Topics;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Reads the generations of a stored revision. */
public final class Generations {
  private Generations() {}

  public static String id(StoredGeneration stored) {
    return ModelIds.of(stored.getName(), stored.getGeneration());
  }

  /** The id of its join; null if it has none. */
  public static @Nullable String joinId(StoredGeneration stored) {
    StoredJoin join = stored.getJoin();
    return join == null ? null : ModelIds.of(stored.getName(), join.getGeneration());
  }

  /** Whether it takes events. One that does not, and is not dropped, has left the model file. */
  public static boolean isRunning(StoredGeneration stored) {
    return stored.getRegistration().getRunning();
  }

  /** The newest generation of each name that is not dropped: the one that the user last gave. */
  public static Map<String, StoredGeneration> newest(StoredRevision revision) {
    Map<String, StoredGeneration> byName = new LinkedHashMap<>();
    for (StoredGeneration stored : revision.getGenerations()) {
      if (!stored.getDropped()) {
        byName.put(stored.getName(), stored);
      }
    }
    return byName;
  }

  public static Optional<StoredDefinitions> definitions(
      StoredRevision revision, StoredGeneration stored) {
    return revision.getDefinitions().stream()
        .filter(packed -> packed.getHash().equals(stored.getDefinitions()))
        .findAny();
  }

  /** A model of a file, with the ids that the application has for its state and its join. */
  public static ModelConfig identify(
      String application, ModelConfig model, StoredGeneration stored) {
    return withJoin(application, model, joinId(stored)).withGeneration(stored.getGeneration());
  }

  /** A model that reads the topic of this join, if both exist. */
  public static ModelConfig withJoin(String application, ModelConfig model, @Nullable String join) {
    return join == null || model.accumulation().label() == null
        ? model
        : model.withAccumulation(
            model.accumulation().withJoinedTopic(new Topics(application).joined(join)));
  }

  /** Its targets. A registration has them even where the rest of its formula is cut short. */
  public static List<String> targets(StoredGeneration stored) {
    String formula = stored.getRegistration().getKeys().getOrDefault(ModelKey.FORMULA.key(), "");
    for (int end = formula.indexOf('~'); end >= 0; end = formula.indexOf('~', end + 1)) {
      try {
        return Formula.parse(formula.substring(0, end) + "~ 1").targetNames();
      } catch (FormulaException e) {
        // That tilde was inside a quoted name.
      }
    }
    return List.of();
  }

  /** Its {@code group_by} fields. */
  public static List<String> groupFields(StoredGeneration stored) {
    return stored
        .getRegistration()
        .getKeys()
        .getOrDefault(ModelKey.GROUP_BY.key(), "")
        .lines()
        .toList();
  }
}
