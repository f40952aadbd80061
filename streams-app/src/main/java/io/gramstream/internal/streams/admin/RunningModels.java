package io.gramstream.internal.streams.admin;

import static io.gramstream.internal.solver.text.Spelling.quote;

import io.gramstream.internal.engine.catalog.Generations;
import io.gramstream.internal.engine.config.ModelConfig;
import io.gramstream.internal.engine.config.ModelKey;
import io.gramstream.internal.schemas.StoredGeneration;
import io.gramstream.internal.solver.text.Spelling;
import io.gramstream.internal.streams.topology.ServiceTopology;
import io.gramstream.schemas.Topics;
import io.gramstream.streams.errors.ModelException;
import java.util.List;
import java.util.Map;
import java.util.Objects;

/** Looks up an application's models, from the cluster alone. */
public final class RunningModels {
  private RunningModels() {}

  /**
   * The topics through which the events of one of an application's models pass, in order.
   *
   * @throws ServiceException if there is no such application
   * @throws ModelException if it runs no such model
   */
  public static List<String> topicsOf(ClusterAdmin cluster, String application, String model) {
    StoredGeneration stored = find(cluster, application, model);
    String events =
        Objects.requireNonNull(stored.getRegistration().getKeys().get(ModelKey.TOPIC.key()));
    String join = Generations.joinId(stored);
    return join == null
        ? List.of(events)
        : List.of(
            events, ServiceTopology.joinTopic(application), new Topics(application).joined(join));
  }

  /** The newest generation of such a model. It fails as {@link #topicsOf} does. */
  public static StoredGeneration find(ClusterAdmin cluster, String application, String model) {
    Map<String, StoredGeneration> running =
        Generations.newest(new ModelsTopic(cluster, application).read());
    running.values().removeIf(stored -> !Generations.isRunning(stored));
    StoredGeneration found = running.get(model);
    if (found == null) {
      throw new ModelException(
          "the application "
              + quote(application)
              + " runs no model "
              + quote(model)
              + Spelling.suggest(model, running.keySet()));
    }
    return found;
  }

  /**
   * Models of a file, each with the ids that the application has for its name, if it has any. A
   * rebuild can give a model with {@code label} another joined topic.
   */
  public static List<ModelConfig> identify(
      ClusterAdmin cluster, String application, List<ModelConfig> models) {
    if (cluster.topic(ModelsTopic.name(application)).isEmpty()) {
      return models;
    }
    Map<String, StoredGeneration> stored =
        Generations.newest(new ModelsTopic(cluster, application).read());
    return models.stream()
        .map(
            model ->
                stored.containsKey(model.name())
                    ? Generations.identify(
                        application, model, Objects.requireNonNull(stored.get(model.name())))
                    : model)
        .toList();
  }
}
