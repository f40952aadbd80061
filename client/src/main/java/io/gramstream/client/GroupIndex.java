package io.gramstream.client;

import static io.gramstream.internal.solver.text.Spelling.quote;

import io.gramstream.internal.client.ObjectReader;
import io.gramstream.internal.features.encoding.GroupReader;
import io.gramstream.internal.features.expression.Event;
import io.gramstream.internal.features.formula.RowAttributes;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Fits with the same {@code group_by} fields, by group. One thread writes; reads take no lock. */
final class GroupIndex {
  /** A group's values. Comparable, so that lookups stay fast when hash codes collide. */
  @SuppressWarnings("ArrayRecordComponent") // Compared by content; a list would allocate.
  private record GroupValues(String[] values) implements Comparable<GroupValues> {
    @Override
    public boolean equals(@Nullable Object other) {
      return other instanceof GroupValues key && Arrays.equals(values, key.values);
    }

    @Override
    public int hashCode() {
      return Arrays.hashCode(values);
    }

    @Override
    public int compareTo(GroupValues other) {
      return Arrays.compare(values, other.values);
    }
  }

  private record Workspace(ObjectReader reader, GroupReader group, GroupValues probe) {}

  private final List<String> fields;

  /**
   * Each group's fits, the most recently received first. A target has two only while its model
   * changes to or from multinomial, whose keys differ.
   */
  private final Map<GroupValues, List<FittedModel>> fits = new ConcurrentHashMap<>();

  @SuppressWarnings("ThreadLocalUsage") // One for each subscription.
  private final ThreadLocal<Workspace> workspaces;

  GroupIndex(List<String> fields) {
    this.fields = fields;
    workspaces =
        ThreadLocal.withInitial(
            () -> {
              Event event = new Event();
              GroupReader group = new GroupReader(fields, event);
              return new Workspace(
                  new ObjectReader(event), group, new GroupValues(new String[fields.size()]));
            });
  }

  /** Adds a fit, in place of the one that its key had. */
  void put(FittedModel fit, @Nullable FittedModel replaced) {
    GroupValues key = key(fit);
    fits.put(key, Stream.concat(Stream.of(fit), others(key, replaced).stream()).toList());
  }

  void remove(FittedModel fit) {
    GroupValues key = key(fit);
    List<FittedModel> remaining = others(key, fit);
    if (remaining.isEmpty()) {
      fits.remove(key);
    } else {
      fits.put(key, remaining);
    }
  }

  List<FittedModel> all() {
    return fits.values().stream().flatMap(List::stream).toList();
  }

  /** The fit for an event's group and this target; a null target means the model's only one. */
  FittedModel find(Object event, @Nullable String target) {
    Workspace workspace = workspaces.get();
    workspace.reader().read(event);
    PredictionException.require(workspace.group().read(workspace.probe().values));
    List<FittedModel> targets = fits.getOrDefault(workspace.probe(), List.of());
    if (!targets.isEmpty()) {
      FittedModel newest = targets.get(0);
      List<String> names = newest.targets();
      if (target != null && !newest.classes().isEmpty()) {
        String prefix = RowAttributes.classTarget(newest.target(), "");
        if (target.startsWith(prefix)) {
          return ofClass(newest, target.substring(prefix.length()));
        }
      }
      if (target == null ? names.size() > 1 : !names.contains(target)) {
        String problem = target == null ? "name a target" : "there is no target " + quote(target);
        throw new IllegalArgumentException(problem + "; the model has " + String.join(", ", names));
      }
    }
    for (int k = 0; k < targets.size(); k++) {
      if (target == null || target.equals(targets.get(k).target())) {
        return targets.get(k);
      }
    }
    String targetText = target == null ? "" : " of " + quote(target);
    String group =
        fields.isEmpty()
            ? ""
            : " for the group " + quote(String.join("/", workspace.probe().values));
    throw new PredictionException(
        PredictionException.Reason.NO_FIT, "there is no fit" + targetText + group);
  }

  /** Classes come and go with the rows, so the lack of one is no mistake of the caller's. */
  private static FittedModel ofClass(FittedModel fit, String level) {
    if (!fit.classes().contains(level)) {
      throw new PredictionException(
          PredictionException.Reason.NO_FIT, fit + " has no class " + quote(level));
    }
    return fit.forClass(level);
  }

  private List<FittedModel> others(GroupValues key, @Nullable FittedModel fit) {
    return fits.getOrDefault(key, List.of()).stream().filter(other -> !other.equals(fit)).toList();
  }

  private GroupValues key(FittedModel fit) {
    return new GroupValues(fields.stream().map(fit.group()::get).toArray(String[]::new));
  }
}
