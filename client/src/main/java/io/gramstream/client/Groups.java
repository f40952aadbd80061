package io.gramstream.client;

import static io.gramstream.internal.solver.text.Spelling.quote;

import io.gramstream.internal.client.ObjectReader;
import io.gramstream.internal.features.encoding.GroupReader;
import io.gramstream.internal.features.expression.Event;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The fits that are grouped by the same fields. One thread writes; any reads, with no lock. */
final class Groups {
  /** A group's values. Comparable, so that the map copes with values that collide. */
  private static final class Key implements Comparable<Key> {
    final String[] values;

    Key(String[] values) {
      this.values = values;
    }

    @Override
    public boolean equals(@Nullable Object other) {
      return other instanceof Key key && Arrays.equals(values, key.values);
    }

    @Override
    public int hashCode() {
      return Arrays.hashCode(values);
    }

    @Override
    public int compareTo(Key other) {
      return Arrays.compare(values, other.values);
    }
  }

  private record Workspace(ObjectReader reader, GroupReader group, Key probe) {}

  private final List<String> fields;

  /** The fit of each target, the one that came last in front. */
  private final Map<Key, List<FittedModel>> fits = new ConcurrentHashMap<>();

  @SuppressWarnings("ThreadLocalUsage") // One for each subscription.
  private final ThreadLocal<Workspace> workspaces;

  Groups(List<String> fields) {
    this.fields = fields;
    workspaces =
        ThreadLocal.withInitial(
            () -> {
              Event event = new Event();
              GroupReader group = new GroupReader(fields, event);
              return new Workspace(
                  new ObjectReader(event), group, new Key(new String[fields.size()]));
            });
  }

  void put(FittedModel fit) {
    Key key = key(fit);
    fits.put(key, Stream.concat(Stream.of(fit), others(key, fit).stream()).toList());
  }

  void remove(FittedModel fit) {
    Key key = key(fit);
    List<FittedModel> left = others(key, fit);
    if (left.isEmpty()) {
      fits.remove(key);
    } else {
      fits.put(key, left);
    }
  }

  List<FittedModel> all() {
    return fits.values().stream().flatMap(List::stream).toList();
  }

  /** The fit for an event's group, of this target or else of the only one. */
  FittedModel find(Object event, @Nullable String target) {
    Workspace own = workspaces.get();
    own.reader().read(event);
    PredictionException.require(own.group().read(own.probe().values));
    List<FittedModel> targets = fits.getOrDefault(own.probe(), List.of());
    if (!targets.isEmpty()) {
      List<String> names = targets.get(0).targets();
      if (target == null ? names.size() > 1 : !names.contains(target)) {
        String fault = target == null ? "name a target" : "there is no target " + quote(target);
        throw new IllegalArgumentException(fault + "; the model has " + String.join(", ", names));
      }
    }
    for (int k = 0; k < targets.size(); k++) {
      if (target == null || target.equals(targets.get(k).target())) {
        return targets.get(k);
      }
    }
    String of = target == null ? "" : " of " + quote(target);
    String group =
        fields.isEmpty() ? "" : " for the group " + quote(String.join("/", own.probe().values));
    throw new PredictionException(
        PredictionException.Reason.NO_FIT, "there is no fit" + of + group);
  }

  private List<FittedModel> others(Key key, FittedModel fit) {
    return fits.getOrDefault(key, List.of()).stream()
        .filter(other -> !other.target().equals(fit.target()))
        .toList();
  }

  private Key key(FittedModel fit) {
    return new Key(fields.stream().map(fit.group()::get).toArray(String[]::new));
  }
}
