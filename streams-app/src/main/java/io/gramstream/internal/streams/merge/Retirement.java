package io.gramstream.internal.streams.merge;

import io.gramstream.internal.engine.aggregate.DeltaCodec;
import io.gramstream.internal.engine.catalog.Generations;
import io.gramstream.internal.engine.config.ModelIds;
import io.gramstream.internal.schemas.GroupHead;
import io.gramstream.internal.schemas.GroupVersions;
import io.gramstream.internal.schemas.LifecycleCodecs;
import io.gramstream.internal.schemas.StoredGeneration;
import io.gramstream.internal.schemas.StoredValueCodec;
import io.gramstream.internal.streams.state.CaughtUpMarks;
import io.gramstream.internal.streams.state.DeltaSequences;
import io.gramstream.internal.streams.state.PrefixCursor;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.ObjLongConsumer;
import org.apache.kafka.streams.KeyValue;
import org.apache.kafka.streams.state.KeyValueStore;

/**
 * Deletes the state of retired generations and dropped joins from one merge task, in batches. A
 * group's records stay on the output topics if the serving generation is about to replace them.
 * Each step can be repeated, so after a restart it simply begins again.
 */
final class Retirement {
  private record Step(PrefixCursor keys, ObjLongConsumer<KeyValue<String, byte[]>> action) {}

  private final KeyValueStore<String, byte[]> store;
  private final ModelRoster roster;
  private final Publisher publisher;
  private final MergeOutput output;
  private final DeltaSequences sequences;
  private final Deque<Step> steps = new ArrayDeque<>();
  private final Set<String> countsToDelete = new HashSet<>();

  Retirement(
      KeyValueStore<String, byte[]> store,
      ModelRoster roster,
      Publisher publisher,
      MergeOutput output,
      DeltaSequences sequences) {
    this.store = store;
    this.roster = roster;
    this.publisher = publisher;
    this.output = output;
    this.sequences = sequences;
  }

  /** Begins again, with the generations that the roster has retired now. */
  void restart() {
    steps.clear();
    for (StoredGeneration retired : roster.retired()) {
      String id = Generations.id(retired);
      String key = DeltaCodec.key(id, List.of());
      List<String> targets = Generations.targets(retired);
      add(
          List.of(GroupStore.HEAD + key),
          (head, now) -> retireGroup(retired, targets, head.key, head.value, now));
      List<String> rest = new ArrayList<>(GroupStore.prefixesOf(id));
      rest.addAll(MergedCounts.prefixesOf(id));
      rest.addAll(sequences.prefixesOf(id));
      rest.add(CaughtUpMarks.ofModels(store).key(id));
      addDeletion(rest);
      countsToDelete.add(id);
    }
    for (StoredGeneration retired : roster.retired()) {
      // A later model of this name serves only once this is done, and its versions are its own.
      if (retired.getPruned() && roster.findServing(retired.getName()) == null) {
        add(
            List.of(Publisher.PREFIX + DeltaCodec.key(retired.getName(), List.of())),
            this::deleteVersions);
      }
    }
    roster
        .catalog()
        .droppedJoins()
        .forEach(join -> addDeletion(List.of(MergedCounts.joinPrefix(join))));
  }

  boolean isDone() {
    return steps.isEmpty();
  }

  /** Does one batch. */
  void advance(long now) {
    countsToDelete.forEach(id -> output.publishCounts(id, null, now));
    countsToDelete.clear();
    Step step = steps.element();
    step.keys().advance((key, value) -> step.action().accept(KeyValue.pair(key, value), now));
    if (step.keys().isDone()) {
      steps.remove();
    }
  }

  /**
   * Retires a group's earlier generations out of turn, so that it takes over their last version.
   */
  void retireBefore(GroupHead successor, long now) {
    for (StoredGeneration retired : roster.retired()) {
      if (retired.getName().equals(ModelIds.name(successor.getModel()))) {
        String key =
            GroupStore.HEAD + DeltaCodec.key(Generations.id(retired), successor.getGroup());
        byte[] head = store.get(key);
        if (head != null) {
          retireGroup(retired, Generations.targets(retired), key, head, now);
        }
      }
    }
  }

  private void retireGroup(
      StoredGeneration retired, List<String> targets, String storeKey, byte[] value, long now) {
    GroupHead head = StoredValueCodec.GROUP_HEAD.read(value);
    GroupVersions group = publisher.read(head, Generations.groupFields(retired), targets);
    if (group.getVersion() > 0 && group.getGeneration() <= retired.getGeneration()) {
      if (hasSuccessor(retired.getName(), head.getGroup())) {
        publisher.save(Publisher.keyOf(head), group);
      } else {
        publisher.withdrawAndClear(Publisher.keyOf(head), group, now);
      }
    }
    store.put(storeKey, null);
  }

  private boolean hasSuccessor(String name, List<String> group) {
    ActiveModel serving = roster.findServing(name);
    if (serving == null) {
      return false;
    }
    byte[] head = store.get(GroupStore.HEAD + DeltaCodec.key(serving.model().id(), group));
    return head != null
        && StoredValueCodec.GROUP_HEAD.read(head).getRows() >= serving.model().limits().minRows();
  }

  private void deleteVersions(KeyValue<String, byte[]> entry, long now) {
    publisher.delete(
        entry.key.substring(Publisher.PREFIX.length()),
        LifecycleCodecs.GROUP_VERSIONS.read(entry.value),
        now);
  }

  private void addDeletion(List<String> prefixes) {
    add(prefixes, (entry, now) -> store.put(entry.key, null));
  }

  private void add(List<String> prefixes, ObjLongConsumer<KeyValue<String, byte[]>> action) {
    steps.add(new Step(new PrefixCursor(store, prefixes), action));
  }
}
