package io.gramstream.client;

import io.gramstream.family.Family;
import io.gramstream.internal.client.ObjectReader;
import io.gramstream.internal.features.expression.Event;
import io.gramstream.internal.features.predict.FeatureSpec;
import io.gramstream.internal.features.predict.LinearModel;
import io.gramstream.internal.features.predict.Predictor;
import java.lang.ref.WeakReference;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.WeakHashMap;

/** Thread-local predictors for one {@link FeatureSpec}. All fits with that spec share them. */
final class Predictors {
  /** Must not refer to the spec or this object, or a thread would keep them for ever. */
  private record Workspace(Predictor predictor, ObjectReader reader) {}

  private static final Map<FeatureSpec, WeakReference<Predictors>> IN_USE = new WeakHashMap<>();

  @SuppressWarnings("ThreadLocalUsage") // One for each spec in use, not for each fit.
  private final ThreadLocal<Workspace> workspaces;

  private Predictors(FeatureSpec spec) {
    workspaces =
        ThreadLocal.withInitial(
            () -> {
              Event event = new Event();
              Predictor predictor = new Predictor(spec, event);
              return new Workspace(predictor, new ObjectReader(event));
            });
  }

  static Predictors of(FeatureSpec spec) {
    synchronized (IN_USE) {
      WeakReference<Predictors> known = IN_USE.get(spec);
      Predictors predictors = known == null ? null : known.get();
      if (predictors == null) {
        predictors = new Predictors(spec);
        IN_USE.put(spec, new WeakReference<>(predictors));
      }
      return predictors;
    }
  }

  List<String> unseenLevels(Object event, LinearModel model) {
    Workspace workspace = workspaces.get();
    workspace.reader().read(event);
    List<String> unseen = new ArrayList<>();
    PredictionException.require(workspace.predictor().predict(model, Family.GAUSSIAN, unseen::add));
    return model.knowsLevels() ? List.copyOf(unseen) : List.of();
  }

  double[] links(Object event, List<LinearModel> classes) {
    Workspace workspace = workspaces.get();
    workspace.reader().read(event);
    double[] links = new double[classes.size()];
    PredictionException.require(workspace.predictor().links(classes, links));
    return links;
  }

  double predict(Object event, LinearModel model, Family family) {
    Workspace workspace = workspaces.get();
    workspace.reader().read(event);
    PredictionException.require(workspace.predictor().predict(model, family));
    return workspace.predictor().value();
  }
}
