package io.gramstream.internal.engine.catalog;

import io.gramstream.internal.engine.config.ModelConfig;
import io.gramstream.internal.engine.config.ModelIds;
import io.gramstream.internal.schemas.Registration;
import io.gramstream.internal.schemas.StoredGeneration;
import io.gramstream.internal.schemas.StoredRevision;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Function;
import java.util.stream.Stream;

/**
 * One revision of an application's models, ready to run. Nothing in it changes.
 *
 * @param running the generations that take events; those of one name are in rising order
 */
public record Catalog(StoredRevision revision, List<Generation> running) {
  /** Takes each running generation's model from the file that {@code sources} gives for it. */
  public static Catalog of(
      String application, StoredRevision revision, Function<StoredGeneration, LoadedFile> sources) {
    List<Generation> running = new ArrayList<>();
    for (StoredGeneration stored : revision.getGenerations()) {
      if (Generations.isRunning(stored)) {
        LoadedFile source = sources.apply(stored);
        ModelConfig model = source.file().model(stored.getName());
        running.add(
            new Generation(Generations.identify(application, model, stored), stored, source));
      }
    }
    return new Catalog(revision, running);
  }

  /** The catalog of an application that has run nothing but this file, from its first events. */
  public static Catalog of(LoadedFile source) {
    Map<String, Registration> registrations = new LinkedHashMap<>();
    for (ModelConfig model : source.file().models()) {
      registrations.put(model.name(), Revisions.registration(model, ""));
    }
    return of(source.file().application(), Revisions.unapplied(null, registrations), any -> source);
  }

  public long number() {
    return revision.getNumber();
  }

  /** Every topic that a running generation reads. */
  public Set<String> topics() {
    Set<String> topics = new TreeSet<>();
    running.forEach(generation -> topics.addAll(generation.model().allTopics()));
    return topics;
  }

  /** The oldest running generation of each name: the one that publishes until a change is done. */
  public List<Generation> serving() {
    Map<String, Generation> byName = new LinkedHashMap<>();
    running.forEach(generation -> byName.putIfAbsent(generation.model().name(), generation));
    return List.copyOf(byName.values());
  }

  /** Whether a join runs, or has state to delete. */
  public boolean hasJoin() {
    return !joins().isEmpty() || !droppedJoins().isEmpty();
  }

  /** For each running join, its newest generation, whose keys it runs with. */
  public List<Generation> joins() {
    Map<String, Generation> byId = new LinkedHashMap<>();
    for (Generation generation : running) {
      if (generation.stored().getJoin() != null) {
        byId.put(generation.joinModel().id(), generation);
      }
    }
    return List.copyOf(byId.values());
  }

  /** The generations whose state is being deleted. */
  public List<StoredGeneration> dropped() {
    return revision.getGenerations().stream().filter(StoredGeneration::getDropped).toList();
  }

  /** The ids of the joins whose state is being deleted. */
  public List<String> droppedJoins() {
    return dropped().stream()
        .flatMap(stored -> Stream.ofNullable(Generations.joinId(stored)))
        .filter(id -> !keepsJoin(id))
        .distinct()
        .toList();
  }

  /** Whether a generation that is not dropped has this join. */
  public boolean keepsJoin(String id) {
    return revision.getGenerations().stream()
        .anyMatch(stored -> !stored.getDropped() && id.equals(Generations.joinId(stored)));
  }

  /** Whether the generation with this id is dropped or gone. It never returns. */
  public boolean hasDeleted(String id) {
    return revision.getApplied() > 0
        && ModelIds.generation(id) <= number()
        && revision.getGenerations().stream()
            .noneMatch(stored -> !stored.getDropped() && id.equals(Generations.id(stored)));
  }
}
