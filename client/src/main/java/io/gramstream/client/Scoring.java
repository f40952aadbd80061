package io.gramstream.client;

import io.gramstream.family.Family;
import io.gramstream.internal.client.ObjectReader;
import io.gramstream.internal.features.expression.Event;
import io.gramstream.internal.features.predict.FeatureSpec;
import io.gramstream.internal.features.predict.LinearModel;
import io.gramstream.internal.features.predict.Predictor;
import java.lang.ref.WeakReference;
import java.util.Map;
import java.util.WeakHashMap;

/** The encoder of a recipe, one for each thread that predicts. The fits of a model share it. */
final class Scoring {
  /** Must not refer to the recipe or this object, or a thread would keep them for ever. */
  private record Workspace(Predictor predictor, ObjectReader reader) {}

  private static final Map<FeatureSpec, WeakReference<Scoring>> IN_USE = new WeakHashMap<>();

  @SuppressWarnings("ThreadLocalUsage") // One for each recipe in use, not for each fit.
  private final ThreadLocal<Workspace> workspaces;

  private Scoring(FeatureSpec recipe) {
    workspaces =
        ThreadLocal.withInitial(
            () -> {
              Event event = new Event();
              Predictor predictor = new Predictor(recipe, event);
              return new Workspace(predictor, new ObjectReader(event));
            });
  }

  static Scoring of(FeatureSpec recipe) {
    synchronized (IN_USE) {
      WeakReference<Scoring> known = IN_USE.get(recipe);
      Scoring scoring = known == null ? null : known.get();
      if (scoring == null) {
        scoring = new Scoring(recipe);
        IN_USE.put(recipe, new WeakReference<>(scoring));
      }
      return scoring;
    }
  }

  double predict(Object event, LinearModel form, Family family) {
    Workspace own = workspaces.get();
    own.reader().read(event);
    PredictionException.require(own.predictor().predict(form, family));
    return own.predictor().value();
  }
}
