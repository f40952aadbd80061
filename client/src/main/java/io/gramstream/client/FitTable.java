package io.gramstream.client;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * The latest fit under each record key of one model: a materialised view of the coefficients topic.
 * One thread writes; any thread reads, with no lock.
 */
@SuppressWarnings("ReferenceEquality") // Each fit is one object.
final class FitTable {
  private record PartitionedFit(FittedModel fit, int partition, long publishedAt) {}

  private final Map<String, PartitionedFit> byKey = new HashMap<>();

  /** A model that was redefined can leave fits that are grouped by other fields. */
  private final Map<List<String>, GroupIndex> byGroupFields = new HashMap<>();

  private boolean newestRemoved;
  private volatile @Nullable GroupIndex current;
  private volatile @Nullable FittedModel newest;

  /**
   * Stores a fit, or returns false if it is stale: keys move when a topic gains partitions. That
   * goes by the record's time, since a pin publishes an old fit anew.
   */
  boolean put(String key, int partition, long publishedAt, FittedModel fit) {
    PartitionedFit previous = byKey.get(key);
    if (previous != null
        && previous.partition() != partition
        && publishedAt < previous.publishedAt()) {
      return false;
    }
    byKey.put(key, new PartitionedFit(fit, partition, publishedAt));
    GroupIndex groups = indexOf(fit);
    groups.put(fit, previous == null ? null : previous.fit());
    if (previous != null && !previous.fit().group().equals(fit.group())) {
      indexOf(previous.fit()).remove(previous.fit());
    }
    FittedModel latest = newest;
    if (latest == null
        || !fit.isOlderThan(latest)
        || (previous != null && previous.fit() == latest)) {
      newest = fit;
      current = groups;
    }
    return true;
  }

  /** Removes the fit under a key, and returns it. {@link #refreshNewest} must follow. */
  @Nullable FittedModel remove(String key) {
    PartitionedFit entry = byKey.remove(key);
    if (entry == null) {
      return null;
    }
    indexOf(entry.fit()).remove(entry.fit());
    newestRemoved |= entry.fit() == newest;
    return entry.fit();
  }

  /** Finds the newest fit again if it was removed. That is a scan, so call it once per poll. */
  void refreshNewest() {
    if (!newestRemoved) {
      return;
    }
    newestRemoved = false;
    FittedModel latest = null;
    for (PartitionedFit entry : byKey.values()) {
      latest = latest == null || latest.isOlderThan(entry.fit()) ? entry.fit() : latest;
    }
    newest = latest;
    current = latest == null ? null : indexOf(latest);
  }

  /** The fits that are grouped as the newest is; null if there is none. */
  @Nullable GroupIndex current() {
    return current;
  }

  Optional<FittedModel> newest() {
    return Optional.ofNullable(newest);
  }

  List<FittedModel> all() {
    GroupIndex groups = current;
    return groups == null ? List.of() : groups.all();
  }

  private GroupIndex indexOf(FittedModel fit) {
    return byGroupFields.computeIfAbsent(
        fit.group().keySet().stream().sorted().toList(), GroupIndex::new);
  }
}
