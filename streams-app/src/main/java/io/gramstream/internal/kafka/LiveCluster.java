package io.gramstream.internal.kafka;

import io.gramstream.internal.model.LiveModels;
import io.gramstream.internal.model.Model;
import io.gramstream.internal.model.ModelFile;
import io.gramstream.internal.schemas.Registration;
import io.gramstream.internal.stage.ClusterProbe;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeSet;
import org.apache.kafka.common.TopicPartition;
import org.jspecify.annotations.Nullable;

/**
 * Checks that what was true of the cluster at an instance's start still is. The instance may have
 * been frozen or cut off, while the others restarted with other models. Thread-safe.
 */
public final class LiveCluster implements ClusterProbe {
  /** The instance must stop. */
  public static final class OutdatedException extends RuntimeException {
    private static final long serialVersionUID = 1;

    private OutdatedException(String message) {
      super(message);
    }
  }

  private final Cluster cluster;
  private final ModelFile file;
  private final Registrations registrations;
  private Map<String, Registration> running = Map.of();
  private long readTo = -1;

  public LiveCluster(Cluster cluster, ModelFile file) {
    this.cluster = cluster;
    this.file = file;
    registrations = new Registrations(cluster, ModelRegistry.topic(file.application()));
  }

  @Override
  public void requireCurrentModels() {
    requireSameModels(running());
  }

  /** Throws {@link OutdatedException} if the models have changed, or a topic was made again. */
  public void requireUnchanged() {
    Map<String, Registration> registered = running();
    requireSameModels(registered);
    requireSameTopics(registered);
  }

  private void requireSameModels(Map<String, Registration> registered) {
    Set<String> differing = new TreeSet<>(registered.keySet());
    for (Model model : file.models()) {
      if (!differing.remove(model.name())) {
        differing.add(model.name());
      }
    }
    if (!differing.isEmpty()) {
      throw new OutdatedException(
          "application %s now runs another set of models (%s) than this instance; start it with the current model file"
              .formatted(file.application(), String.join(", ", differing)));
    }
  }

  private void requireSameTopics(Map<String, Registration> registered) {
    LiveModels.byTopic(file)
        .forEach(
            (topic, models) -> {
              String id = topicId(topic);
              for (Model model : models) {
                Registration was = registered.get(model.name());
                if (was != null && ModelRegistry.isAnotherTopic(was, id)) {
                  throw new OutdatedException(ModelRegistry.madeAgain(model));
                }
              }
            });
  }

  @Override
  public long endOffset(TopicPartition partition) {
    return Objects.requireNonNull(Readers.ends(cluster, List.of(partition)).get(partition));
  }

  @Override
  public @Nullable String topicId(String topic) {
    return cluster.topic(topic).map(ModelRegistry::idOf).orElse(null);
  }

  private synchronized Map<String, Registration> running() {
    long end = endOffset(new TopicPartition(registrations.topic(), 0));
    if (end != readTo) {
      running = registrations.running();
      readTo = end;
    }
    return running;
  }
}
