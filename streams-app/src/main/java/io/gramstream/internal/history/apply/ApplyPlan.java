package io.gramstream.internal.history.apply;

import static io.gramstream.internal.solver.text.Spelling.quote;

import io.gramstream.internal.engine.catalog.Definitions;
import io.gramstream.internal.engine.catalog.Generations;
import io.gramstream.internal.engine.catalog.RevisionEditor;
import io.gramstream.internal.engine.catalog.Revisions;
import io.gramstream.internal.engine.config.LiveModelChecks;
import io.gramstream.internal.engine.config.ModelConfig;
import io.gramstream.internal.engine.config.ModelFile;
import io.gramstream.internal.engine.registry.TopicFormats;
import io.gramstream.internal.schemas.Registration;
import io.gramstream.internal.schemas.StoredDefinitions;
import io.gramstream.internal.schemas.StoredGeneration;
import io.gramstream.internal.schemas.StoredRevision;
import io.gramstream.internal.streams.admin.ClusterAdmin;
import io.gramstream.internal.streams.admin.GroupMembers;
import io.gramstream.internal.streams.admin.ModelsTopic;
import io.gramstream.internal.streams.admin.PartitionCounts;
import io.gramstream.internal.streams.admin.Registrations;
import io.gramstream.streams.errors.ModelException;
import io.gramstream.streams.errors.ServiceException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * The changes that make a running application match a model file. Making the plan writes nothing.
 */
public final class ApplyPlan {
  /** A change of topics restarts every instance's consumers, and the next change can come then. */
  private static final Duration RESTART_GRACE = Duration.ofSeconds(10);

  private final ClusterAdmin cluster;
  private final ModelFile file;
  private final String application;
  private final StoredDefinitions packed;
  private final ModelsTopic modelsTopic;
  private final StoredRevision revision;
  private final Map<String, StoredGeneration> stored;
  private final Registrations registrations;
  private final Set<String> forced;
  private final boolean isRunning;
  private final List<ModelChange> changes = new ArrayList<>();

  /** The rebuilt models that must read what their predecessors had from a backfill of the topic. */
  private final Set<String> fromBeginning = new HashSet<>();

  /**
   * Compares the file with the application.
   *
   * @param prune whether to delete the models that the file lacks
   * @param forced the models to rebuild, with their joins, whatever their keys
   * @throws ModelException if the service could not run the file
   * @throws ServiceException if the application does not run, or cannot take the change
   */
  public ApplyPlan(ClusterAdmin cluster, ModelFile file, boolean prune, Set<String> forced) {
    this.forced = forced;
    this.cluster = cluster;
    this.file = file;
    application = file.application();
    LiveModelChecks.byTopic(file);
    packed = Definitions.pack(file);
    requireReadableSchemas();
    modelsTopic = new ModelsTopic(cluster, application);
    revision = modelsTopic.read();
    if (revision.getApplied() == 0) {
      GroupMembers.requireInstance(cluster, application);
    }
    isRunning = GroupMembers.awaitInstance(cluster, application, RESTART_GRACE);
    GroupMembers.requireUpgraded(cluster, application, "apply");
    requireSameConnections();
    stored = Generations.newest(revision);
    registrations = new Registrations(cluster, application);
    file.models().forEach(registrations::requireSources);
    file.models().forEach(model -> changes.add(compare(model, stored.get(model.name()))));
    for (StoredGeneration other : stored.values()) {
      if (file.models().stream().noneMatch(model -> model.name().equals(other.getName()))) {
        changes.add(
            prune
                ? new ModelChange(
                    ModelChange.Kind.PRUNE, other.getName(), "its state, fits and pins are deleted")
                : new ModelChange(
                    ModelChange.Kind.KEEP,
                    other.getName(),
                    "the file lacks it; --prune deletes it"));
      }
    }
    // A prune is the way out if an applied model keeps every instance from starting.
    if (!isRunning
        && changes.stream()
            .anyMatch(change -> change.kind().acts() && change.kind() != ModelChange.Kind.PRUNE)) {
      GroupMembers.requireInstance(cluster, application);
    }
  }

  /** One for each model of the file, then one for each other. */
  public List<ModelChange> changes() {
    return changes;
  }

  /** Whether any instance runs. If none does, the plan only prunes. */
  public boolean isRunning() {
    return isRunning;
  }

  /** Whether an earlier change is still under way. */
  public boolean followsUnfinished() {
    return !revision.getSettled();
  }

  /** The number of the last revision that {@code apply} wrote before this plan. */
  public long lastApplied() {
    return revision.getApplied();
  }

  /**
   * Writes the change, in one record, and returns its revision's number. The service does the rest.
   *
   * @throws ServiceException if the models have been changed since the plan was made
   */
  public long begin() {
    StoredRevision base = revision;
    while (true) {
      StoredRevision next = revised(base);
      if (modelsTopic.replace(next)) {
        return next.getNumber();
      }
      // A step of an earlier change, or an instance's start, leaves the plan as it is.
      base = modelsTopic.read();
      if (base.getApplied() != revision.getApplied()
          || !definitions(base).equals(definitions(revision))) {
        throw new ServiceException(
            "another change of application %s came first, and nothing of this one was done; run it again for a new plan"
                .formatted(quote(application)));
      }
    }
  }

  private static Map<String, List<Object>> definitions(StoredRevision revision) {
    Map<String, List<Object>> byName = new HashMap<>();
    Generations.newest(revision)
        .forEach(
            (name, each) ->
                byName.put(
                    name,
                    List.of(
                        each.getGeneration(),
                        each.getRegistration(),
                        String.valueOf(each.getDefinitions()))));
    return byName;
  }

  private StoredRevision revised(StoredRevision base) {
    RevisionEditor editor = new RevisionEditor(base);
    Map<String, StoredGeneration> before = Generations.newest(base);
    for (ModelChange change : changes) {
      String name = change.name();
      switch (change.kind()) {
        case ADD, REBUILD -> {
          ModelConfig model = file.model(name);
          boolean keepsStart = model.limits().startsAtLatest() && !fromBeginning.contains(name);
          StoredGeneration was = before.get(name);
          registrations.add(
              editor, model, was, was != null && keepsJoin(model, was), keepsStart, packed);
        }
        case RESUME -> {
          editor.resume(name);
          editor.define(name, packed);
        }
        case UPDATE, UNCHANGED -> editor.define(name, packed);
        case PRUNE -> editor.prune(name);
        case KEEP -> {}
      }
    }
    editor.orderAs(file);
    editor.markApplied(packed.getHash());
    return editor.build(
        new PartitionCounts(cluster, application, () -> LiveModelChecks.allTopics(file))
            .preAggregateTasks());
  }

  private ModelChange compare(ModelConfig model, @Nullable StoredGeneration was) {
    String name = model.name();
    if (was == null) {
      String from = model.limits().startsAtLatest() ? "the end" : "the beginning";
      return new ModelChange(
          ModelChange.Kind.ADD, name, "from " + from + " of " + model.accumulation().topic());
    }
    Registration registered = was.getRegistration();
    if (registered.getFingerprint() != model.accumulation().fingerprint()) {
      return rebuild(
          model,
          was,
          Registrations.difference(
              registered.getKeys(), Revisions.registration(model, "").getKeys()));
    }
    if (forced.contains(name)) {
      return rebuild(model, was, "as asked");
    }
    if (!Generations.isRunning(was)) {
      return registrations.isRecreated(model, was)
          ? new ModelChange(
              ModelChange.Kind.REBUILD,
              name,
              "its topic was made again",
              List.of("all its rows, whose topic was deleted"))
          : new ModelChange(ModelChange.Kind.RESUME, name, "from where it stopped");
    }
    Set<String> keys =
        Definitions.changedKeys(
            application, name, Generations.definitions(revision, was).orElseThrow(), packed);
    return new ModelChange(
        keys.isEmpty() ? ModelChange.Kind.UNCHANGED : ModelChange.Kind.UPDATE,
        name,
        String.join(", ", keys));
  }

  private ModelChange rebuild(ModelConfig model, StoredGeneration was, String detail) {
    List<String> losses = new ArrayList<>();
    // Until an unfinished rebuild is done, it is an older generation that has the published rows.
    for (StoredGeneration older : revision.getGenerations()) {
      if (older.getName().equals(model.name()) && !older.getDropped()) {
        RowLoss loss = new RowLoss(cluster, application, revision, older);
        losses.addAll(loss.describe(older.getJoin() != null && !keepsJoin(model, older)));
        if (loss.hasBackfilledTopic()) {
          fromBeginning.add(model.name());
        }
      }
    }
    return new ModelChange(
        ModelChange.Kind.REBUILD, was.getName(), detail, losses.stream().distinct().toList());
  }

  private boolean keepsJoin(ModelConfig model, StoredGeneration was) {
    return !forced.contains(model.name()) && registrations.canShareJoin(model, was);
  }

  /** The stored copy too, since every instance would stop at one that it cannot read. */
  private void requireReadableSchemas() {
    ModelFile unconnected =
        new ModelFile(
            application,
            ModelFile.Output.AVRO,
            Optional.empty(),
            file.models(),
            file.entries(),
            file.folder());
    try (TopicFormats formats = TopicFormats.forReading(unconnected)) {
      Definitions.unpack(application, packed, true, formats::decodersOf);
    }
  }

  private void requireSameConnections() {
    for (StoredGeneration running : revision.getGenerations()) {
      if (Generations.isRunning(running) && Generations.definitions(revision, running).isEmpty()) {
        throw new ServiceException(
            "the keys of model %s are not stored, so 'apply' cannot change its application; the service's log says why"
                .formatted(quote(running.getName())));
      }
    }
    String differing =
        !file.output().name().equals(revision.getOutput())
            ? "output"
            : file.registry().isPresent() && !revision.getHasRegistry() ? "schema_registry" : null;
    if (differing != null) {
      throw new ModelException(
          "'apply' changes only 'models', and the file's '%s' is not that of the instances; restart them with it first"
              .formatted(differing));
    }
  }
}
