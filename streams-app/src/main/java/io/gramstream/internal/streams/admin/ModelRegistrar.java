package io.gramstream.internal.streams.admin;

import static io.gramstream.internal.solver.text.Spelling.quote;

import io.gramstream.internal.engine.catalog.Generations;
import io.gramstream.internal.engine.catalog.RevisionEditor;
import io.gramstream.internal.engine.config.LiveModelChecks;
import io.gramstream.internal.engine.config.ModelConfig;
import io.gramstream.internal.engine.config.ModelFile;
import io.gramstream.internal.schemas.Registration;
import io.gramstream.internal.schemas.StoredDefinitions;
import io.gramstream.internal.schemas.StoredGeneration;
import io.gramstream.internal.schemas.StoredRevision;
import io.gramstream.streams.errors.ModelException;
import io.gramstream.streams.errors.ServiceException;
import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.GroupIdNotFoundException;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Registers the model file of an instance that starts, after checking it against what has run
 * before. A file that {@code apply} has dealt with changes no model.
 *
 * <p>A model whose fingerprint has changed is refused. A model that is new, or back after an
 * absence, must read its topic from the beginning, so the application's offsets there are deleted;
 * the other models skip the events that they have counted. With {@code start: latest}, the topic's
 * end offsets are stored as the model's start instead. The set of models changes only while no
 * instance runs: one that lacked a model would leave a gap in that model's rows. Once there has
 * been an {@code apply}, no offset is moved, and such a model catches up as an applied one does.
 */
public final class ModelRegistrar {
  private static final Logger LOG = LoggerFactory.getLogger(ModelRegistrar.class);

  private final ClusterAdmin cluster;
  private final ModelFile file;
  private final StoredDefinitions packed;
  private final Registrations registrations;
  private final ModelsTopic modelsTopic;

  public ModelRegistrar(ClusterAdmin cluster, ModelFile file, StoredDefinitions packed) {
    this.cluster = cluster;
    this.file = file;
    this.packed = packed;
    registrations = new Registrations(cluster, file.application());
    modelsTopic = new ModelsTopic(cluster, file.application());
  }

  /**
   * Registers the file's models as the running ones, and returns the revision that has them.
   *
   * @param timeout how long a killed instance may remain in the consumer group
   */
  public StoredRevision register(Duration timeout) {
    String topic = ModelsTopic.name(file.application());
    if (cluster.topic(topic).isEmpty()) {
      file.models().forEach(registrations::requireSources);
    }
    new ServiceTopics(cluster).ensureCompacted(topic);
    Instant deadline = Instant.now().plus(timeout);
    while (true) {
      StoredRevision revision = modelsTopic.read();
      Map<String, StoredGeneration> stored = Generations.newest(revision);
      Set<String> changed = isReplacedIn(revision) ? Set.of() : addedOrRemoved(revision, stored);
      if (!changed.isEmpty() && GroupMembers.hasInstance(cluster, file.application())) {
        if (Instant.now().isAfter(deadline)) {
          throw new ServiceException(
              "application %s is running with another set of models (%s); stop all its instances first, or use 'gramstream apply'"
                  .formatted(file.application(), String.join(", ", changed)));
        }
        ClusterAdmin.pause();
      } else if (!changed.isEmpty() && revision.getApplied() == 0) {
        changeRegistrations(stored, changed);
      } else {
        StoredRevision next = revised(revision, stored, changed);
        if (!RevisionEditor.changes(revision, next)) {
          return revision;
        }
        if (store(next)) {
          return next;
        }
      }
    }
  }

  private boolean isReplacedIn(StoredRevision revision) {
    return revision.getReplacedFiles().contains(packed.getHash());
  }

  /** The names that only one of the file and the application runs. The others must be the same. */
  private Set<String> addedOrRemoved(
      StoredRevision revision, Map<String, StoredGeneration> stored) {
    Set<String> changed = new TreeSet<>();
    stored.values().stream()
        .filter(Generations::isRunning)
        .forEach(was -> changed.add(was.getName()));
    file.models().forEach(registrations::requireSources);
    for (ModelConfig model : file.models()) {
      StoredGeneration was = stored.get(model.name());
      if (was != null) {
        registrations.requireSame(
            Generations.identify(file.application(), model, was), was.getRegistration());
      } else if (model.accumulation().label() != null && revision.getApplied() == 0) {
        requireNoRows(model);
      }
      if (!changed.remove(model.name())) {
        changed.add(model.name());
      }
    }
    return changed;
  }

  /** A new model joins its events afresh, so an earlier one's rows would count twice. */
  private void requireNoRows(ModelConfig model) {
    String joined = model.topic().orElseThrow();
    // Another instance may have registered the model meanwhile.
    if (registrations.hasRecords(joined)
        && !Generations.newest(modelsTopic.read()).containsKey(model.name())) {
      throw new ServiceException(
          "model %s is new, but its topic %s has been written to; delete that topic, or give the model another name"
              .formatted(quote(model.name()), joined));
    }
  }

  private StoredRevision revised(
      StoredRevision revision, Map<String, StoredGeneration> stored, Set<String> changed) {
    RevisionEditor editor = new RevisionEditor(revision);
    editor.setConnections(file);
    if (isReplacedIn(revision)) {
      return editor.build(revision.getTasks());
    }
    for (String name : changed) {
      StoredGeneration was = stored.get(name);
      if (was == null) {
        registrations.add(editor, file.model(name), null, false, false, packed);
      } else if (Generations.isRunning(was)) {
        editor.park(name);
      } else {
        editor.resume(name);
      }
    }
    file.models().forEach(model -> editor.define(model.name(), packed));
    editor.orderAs(file);
    editor.markStarted(packed.getHash());
    return editor.build(
        changed.isEmpty()
            ? revision.getTasks()
            : new PartitionCounts(
                    cluster, file.application(), () -> LiveModelChecks.allTopics(file))
                .preAggregateTasks());
  }

  /** Before the first {@code apply}, the service can run without its stored definitions. */
  private boolean store(StoredRevision next) {
    try {
      return modelsTopic.replace(next);
    } catch (ModelException e) {
      if (next.getApplied() > 0) {
        throw e;
      }
      LOG.warn("{}; the service runs, but 'apply' cannot change it", e.getMessage());
      // Those of an earlier file must not pass for the current ones.
      next.setDefinitions(List.of());
      next.getGenerations().forEach(stored -> stored.setDefinitions(null));
      return modelsTopic.replace(next);
    }
  }

  private void changeRegistrations(Map<String, StoredGeneration> stored, Set<String> changed) {
    Map<String, Registration> changes = new TreeMap<>();
    for (String name : changed) {
      StoredGeneration was = stored.get(name);
      if (was == null) {
        changes.put(name, registrations.ofNew(file.model(name)));
      } else if (Generations.isRunning(was)) {
        changes.put(name, Registration.newBuilder(was.getRegistration()).setRunning(false).build());
      } else {
        changes.put(
            name,
            Registration.newBuilder(registrations.of(file.model(name)))
                .setStarts(was.getRegistration().getStarts())
                .build());
      }
    }
    // In this order: after a crash between the two, the next start does both again.
    moveOffsets(stored.keySet(), changes);
    modelsTopic.write(changes);
    // An instance that joins later reads the change before its first event, and stops.
    if (!stored.isEmpty() && GroupMembers.hasInstance(cluster, file.application())) {
      LOG.warn(
          "an instance joined while the set of models was changing ({}); if it has the old model file, check these models with backfit --verify",
          String.join(", ", changed));
    }
  }

  private void moveOffsets(Set<String> known, Map<String, Registration> changes) {
    Set<TopicPartition> rewound = new HashSet<>();
    Map<TopicPartition, OffsetAndMetadata> skipped = new HashMap<>();
    Set<TopicPartition> needed = new HashSet<>();
    for (ModelConfig model : file.models()) {
      Registration change = changes.get(model.name());
      List<TopicPartition> partitions = registrations.partitions(model);
      if (change != null && !known.contains(model.name()) && !change.getStarts().isEmpty()) {
        for (TopicPartition partition : partitions) {
          long start = change.getStarts().get(partition.partition());
          skipped.putIfAbsent(partition, new OffsetAndMetadata(start));
        }
      } else {
        needed.addAll(partitions);
        rewound.addAll(change == null ? List.of() : partitions);
      }
    }
    skipped.keySet().removeAll(needed);
    String failure = "cannot move the offsets of application " + file.application();
    if (!rewound.isEmpty()) {
      ClusterAdmin.awaitUnless(
          cluster.admin().deleteConsumerGroupOffsets(file.application(), rewound).all(),
          GroupIdNotFoundException.class,
          failure);
    }
    if (!skipped.isEmpty()) {
      ClusterAdmin.await(
          cluster.admin().alterConsumerGroupOffsets(file.application(), skipped).all(), failure);
    }
  }
}
