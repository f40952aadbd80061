package io.gramstream.internal.streams.merge;

import static io.gramstream.internal.solver.text.Spelling.quote;
import static java.util.Objects.requireNonNull;

import io.gramstream.internal.engine.catalog.Catalog;
import io.gramstream.internal.engine.catalog.Generation;
import io.gramstream.internal.engine.catalog.Generations;
import io.gramstream.internal.engine.config.ModelConfig;
import io.gramstream.internal.engine.config.ModelFile;
import io.gramstream.internal.engine.config.ModelIds;
import io.gramstream.internal.schemas.CountsReport;
import io.gramstream.internal.schemas.StoredGeneration;
import io.gramstream.internal.solver.text.Spelling;
import io.gramstream.internal.streams.state.CaughtUpMarks;
import io.gramstream.streams.errors.ModelException;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import org.apache.kafka.streams.state.KeyValueStore;
import org.jspecify.annotations.Nullable;

/**
 * The generations of one merge task, and which of them publishes under each name.
 *
 * <p>A new generation merges its deltas, but fits nothing until it has caught up: until every
 * pre-aggregation task has said so, behind its last replayed delta. That is stored in one write.
 * From then on it serves, and the older generations of its name are retired.
 */
final class ModelRoster {
  private final KeyValueStore<String, byte[]> store;
  private final MergeOutput output;
  private final ModelFile.Output format;
  private final CaughtUpMarks marks;
  private final Map<String, MergedCounts> counts = new HashMap<>();
  private Map<String, ActiveModel> active = Map.of();
  private Map<String, ActiveModel> serving = Map.of();
  private Map<String, StoredGeneration> retired = Map.of();
  private Catalog catalog;

  /** It is empty until the first {@link #update}. */
  ModelRoster(
      KeyValueStore<String, byte[]> store,
      MergeOutput output,
      ModelFile.Output format,
      Catalog catalog) {
    this.store = store;
    this.output = output;
    this.format = format;
    this.catalog = catalog;
    marks = CaughtUpMarks.ofModels(store);
  }

  Catalog catalog() {
    return catalog;
  }

  /** Takes up these models, and returns the ids of those whose groups must be scheduled afresh. */
  Set<String> update(Catalog latest) {
    catalog = latest;
    Map<String, Long> newestCaughtUp = new HashMap<>();
    for (Generation each : catalog.running()) {
      if (marks.has(each.model().id(), each.stored().getSince())) {
        newestCaughtUp.put(each.model().name(), each.model().generation());
      }
    }
    retired = new LinkedHashMap<>();
    for (StoredGeneration stored : catalog.revision().getGenerations()) {
      if (stored.getDropped()
          || stored.getGeneration() < newestCaughtUp.getOrDefault(stored.getName(), 0L)) {
        retired.put(Generations.id(stored), stored);
      }
    }
    Map<String, ActiveModel> before = active;
    active = new HashMap<>();
    serving = new HashMap<>();
    for (Generation each : catalog.running()) {
      ModelConfig model = each.model();
      if (!retired.containsKey(model.id())) {
        boolean serves = model.generation() == newestCaughtUp.getOrDefault(model.name(), -1L);
        active.put(model.id(), ActiveModel.of(model, format, serves));
        counts.computeIfAbsent(model.id(), id -> new MergedCounts(store, output, each));
        if (serves) {
          serving.put(model.name(), active.get(model.id()));
        }
      }
    }
    counts.keySet().retainAll(active.keySet());
    Set<String> changed = new HashSet<>(before.keySet());
    changed.addAll(active.keySet());
    changed.removeIf(id -> active.containsKey(id) && active.get(id).isScheduledAs(before.get(id)));
    return changed;
  }

  /** The running generation with this id, unless it is retired. */
  @Nullable ActiveModel find(String id) {
    return active.get(id);
  }

  @Nullable ActiveModel findServing(String name) {
    return serving.get(name);
  }

  /**
   * The generation that publishes under a name.
   *
   * @throws ModelException if there is none
   */
  ActiveModel serving(String name) {
    ActiveModel found = serving.get(name);
    if (found != null) {
      return found;
    }
    Set<String> names = active.keySet().stream().map(ModelIds::name).collect(Collectors.toSet());
    throw new ModelException(
        names.contains(name)
            ? "model " + quote(name) + " has not caught up with its topic yet"
            : "there is no model " + quote(name) + Spelling.suggest(name, names));
  }

  /** The generations that wait to catch up. */
  List<Generation> building() {
    return catalog.running().stream()
        .filter(
            each ->
                active.containsKey(each.model().id())
                    && !requireNonNull(active.get(each.model().id())).serving())
        .toList();
  }

  /** Lets a generation serve from the next {@link #update} on. */
  void markCaughtUp(Generation generation) {
    marks.add(generation.model().id(), generation.stored().getSince());
  }

  /** The generations whose state this task must delete. */
  Collection<StoredGeneration> retired() {
    return retired.values();
  }

  /** Whether this task wants nothing more of a generation. */
  boolean isRetired(String id) {
    return !active.containsKey(id) && (retired.containsKey(id) || catalog.hasDeleted(id));
  }

  MergedCounts counts(String id) {
    return requireNonNull(counts.get(id));
  }

  /** The ids of the generations whose counts include this report. A join can serve several. */
  List<String> countedBy(CountsReport report) {
    if (report.getPartition() >= 0) {
      return counts.containsKey(report.getModel()) ? List.of(report.getModel()) : List.of();
    }
    return catalog.running().stream()
        .filter(each -> report.getModel().equals(Generations.joinId(each.stored())))
        .map(each -> each.model().id())
        .filter(counts::containsKey)
        .toList();
  }
}
