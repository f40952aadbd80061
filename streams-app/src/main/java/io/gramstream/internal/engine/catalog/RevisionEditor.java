package io.gramstream.internal.engine.catalog;

import io.gramstream.internal.engine.config.ModelConfig;
import io.gramstream.internal.engine.config.ModelFile;
import io.gramstream.internal.schemas.AvroModel;
import io.gramstream.internal.schemas.LifecycleCodecs;
import io.gramstream.internal.schemas.Registration;
import io.gramstream.internal.schemas.StoredDefinitions;
import io.gramstream.internal.schemas.StoredGeneration;
import io.gramstream.internal.schemas.StoredJoin;
import io.gramstream.internal.schemas.StoredRevision;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Makes the revision that replaces another. */
public final class RevisionEditor {
  private static final int MAX_FILES_REMEMBERED = 1000;

  private final StoredRevision revision;

  public RevisionEditor(StoredRevision before) {
    revision = LifecycleCodecs.REVISION.read(LifecycleCodecs.REVISION.write(before));
    revision.setNumber(before.getNumber() + 1);
    revision.setGenerations(new ArrayList<>(revision.getGenerations()));
    revision.setDefinitions(new ArrayList<>(revision.getDefinitions()));
  }

  /** Whether a revision that an editor has built differs in more than its number from the last. */
  public static boolean changes(StoredRevision before, StoredRevision next) {
    StoredRevision renumbered = AvroModel.copy(next);
    renumbered.setNumber(before.getNumber());
    return !renumbered.equals(before);
  }

  /** The number of the new revision, which is also the generation of what it adds. */
  public long number() {
    return revision.getNumber();
  }

  /** Adds a generation, which takes over from any of its name once it has caught up. */
  public void add(
      String name, Registration registration, @Nullable StoredJoin join, StoredDefinitions packed) {
    generations()
        .add(
            new StoredGeneration(name, number(), registration, null, number(), join, false, false));
    revision.setSettled(false);
    define(name, packed);
  }

  /** Whether any generation of this name has a join, if only one that is being deleted. */
  public boolean hasJoinOf(String name) {
    return generations().stream().anyMatch(s -> s.getName().equals(name) && s.getJoin() != null);
  }

  /** Gives a model the keys that these definitions have for it. Its fingerprint is the same. */
  public void define(String name, StoredDefinitions packed) {
    newest(name).setDefinitions(packed.getHash());
    if (revision.getDefinitions().stream().noneMatch(d -> d.getHash().equals(packed.getHash()))) {
      revision.getDefinitions().add(packed);
    }
  }

  /** Lets a model that has left the file go on from the offsets that it had reached. */
  public void resume(String name) {
    StoredGeneration stored = newest(name);
    stored.getRegistration().setRunning(true);
    stored.setSince(number());
    if (stored.getJoin() != null) {
      stored.setJoin(new StoredJoin(stored.getJoin().getGeneration(), number(), true));
    }
    revision.setSettled(false);
  }

  /** Stops a model, and keeps its state and its fits. */
  public void park(String name) {
    named(name).forEach(stored -> stored.getRegistration().setRunning(false));
  }

  /** Deletes a model's state and fits. */
  public void prune(String name) {
    for (StoredGeneration stored : named(name)) {
      drop(stored);
      stored.setPruned(true);
    }
    revision.setSettled(false);
  }

  /** Puts the models in the order of a file, ahead of those that it lacks. */
  public void orderAs(ModelFile file) {
    List<String> names = file.models().stream().map(ModelConfig::name).toList();
    generations()
        .sort(
            Comparator.comparingInt(
                s -> Math.floorMod(names.indexOf(s.getName()), names.size() + 1)));
  }

  /** Notes the keys beside {@code models} that an instance has started with. */
  public void setConnections(ModelFile file) {
    revision.setOutput(file.output().name());
    revision.setHasRegistry(file.registry().isPresent());
  }

  /** Notes that an instance has started with the file of this hash. */
  public void markStarted(String hash) {
    revision.setStartedFiles(newestHashes(revision.getStartedFiles(), List.of(hash)));
  }

  /** Makes this the revision of an {@code apply}, which replaces every file so far. */
  public void markApplied(String hash) {
    List<String> earlier = newestHashes(revision.getReplacedFiles(), revision.getStartedFiles());
    revision.setReplacedFiles(newestHashes(earlier, List.of(hash)));
    revision.setStartedFiles(List.of());
    revision.setApplied(number());
    revision.setSettled(false);
  }

  /** The new revision, for an application with so many pre-aggregation tasks. */
  public StoredRevision build(int tasks) {
    revision.setTasks(tasks);
    Set<String> used = new HashSet<>();
    for (StoredGeneration stored : generations()) {
      if (Generations.isRunning(stored)) {
        used.add(stored.getDefinitions());
      } else {
        stored.setDefinitions(null);
      }
    }
    revision.getDefinitions().removeIf(packed -> !used.contains(packed.getHash()));
    return revision;
  }

  List<StoredGeneration> generations() {
    return revision.getGenerations();
  }

  static void drop(StoredGeneration stored) {
    stored.getRegistration().setRunning(false);
    stored.setDropped(true);
  }

  private StoredGeneration newest(String name) {
    List<StoredGeneration> all = named(name);
    return all.get(all.size() - 1);
  }

  private List<StoredGeneration> named(String name) {
    return generations().stream().filter(s -> s.getName().equals(name) && !s.getDropped()).toList();
  }

  private static List<String> newestHashes(List<String> known, List<String> more) {
    List<String> all = Stream.concat(known.stream(), more.stream()).distinct().toList();
    return all.subList(Math.max(0, all.size() - MAX_FILES_REMEMBERED), all.size());
  }
}
