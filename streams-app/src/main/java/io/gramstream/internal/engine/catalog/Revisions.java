package io.gramstream.internal.engine.catalog;

import io.gramstream.internal.engine.config.ModelConfig;
import io.gramstream.internal.engine.config.ModelKey;
import io.gramstream.internal.schemas.AvroModel;
import io.gramstream.internal.schemas.Registration;
import io.gramstream.internal.schemas.StoredGeneration;
import io.gramstream.internal.schemas.StoredJoin;
import io.gramstream.internal.schemas.StoredRevision;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** The revisions that no user writes: the one before any {@code apply}, and the steps after one. */
public final class Revisions {
  private static final int MAX_VALUE_LENGTH = 10_000;

  private Revisions() {}

  /** The registration of a running model that reads its topics from their beginning. */
  public static Registration registration(ModelConfig model, String topicId) {
    Map<String, String> keys = new TreeMap<>(model.accumulation().canonicalKeys());
    keys.replaceAll((key, value) -> value.substring(0, Math.min(value.length(), MAX_VALUE_LENGTH)));
    return new Registration(model.accumulation().fingerprint(), keys, topicId, true, List.of());
  }

  /**
   * The revision of an application that has had no {@code apply}. Release 0.1.0 may still change
   * its registrations, so they say which models run, and the stored revision only adds definitions.
   */
  public static StoredRevision unapplied(
      @Nullable StoredRevision stored, Map<String, Registration> registrations) {
    StoredRevision revision =
        stored == null
            ? new StoredRevision(
                0L, 0L, true, 0L, 0, List.of(), List.of(), List.of(), List.of(), "", false)
            : AvroModel.copy(stored);
    Map<String, StoredGeneration> defined = Generations.newest(revision);
    Map<String, Registration> ordered = new LinkedHashMap<>();
    defined.keySet().forEach(name -> ordered.computeIfAbsent(name, registrations::get));
    ordered.putAll(registrations);
    List<StoredGeneration> generations = new ArrayList<>();
    ordered.forEach(
        (name, registration) -> {
          StoredGeneration known = defined.get(name);
          String hash = known == null ? null : known.getDefinitions();
          boolean joined = registration.getKeys().containsKey(ModelKey.LABEL.key());
          StoredJoin join = joined ? new StoredJoin(0L, 0L, false) : null;
          generations.add(
              new StoredGeneration(name, 0L, registration, hash, 0L, join, false, false));
        });
    revision.setGenerations(generations);
    return revision;
  }

  /**
   * The revision that follows once every task has done what this one asks. State that was dropped
   * is now gone. A join that has caught up lets its model catch up in turn, and a generation that
   * has caught up drops the older ones of its name.
   */
  public static StoredRevision next(StoredRevision done, int tasks) {
    RevisionEditor editor = new RevisionEditor(done);
    editor.generations().removeIf(StoredGeneration::getDropped);
    Map<String, StoredGeneration> newest = Generations.newest(done);
    boolean settled = true;
    for (StoredGeneration stored : editor.generations()) {
      StoredGeneration successor = Objects.requireNonNull(newest.get(stored.getName()));
      if (awaitsJoin(stored)) {
        stored.getJoin().setCatchingUp(false);
        stored.setSince(editor.number());
        settled = false;
      } else if (stored.getGeneration() < successor.getGeneration()
          && Generations.isRunning(successor)
          && !awaitsJoin(successor)) {
        RevisionEditor.drop(stored);
        settled = false;
      }
    }
    StoredRevision next = editor.build(tasks);
    next.setSettled(settled);
    next.setCaughtUp(done.getNumber());
    return next;
  }

  /** Whether a running generation must not publish yet, since its join may lack events. */
  public static boolean awaitsJoin(StoredGeneration stored) {
    return Generations.isRunning(stored)
        && stored.getJoin() != null
        && stored.getJoin().getCatchingUp();
  }
}
