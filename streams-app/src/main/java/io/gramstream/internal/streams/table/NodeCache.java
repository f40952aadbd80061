package io.gramstream.internal.streams.table;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import io.gramstream.internal.aggregate.AggregationSpec;
import io.gramstream.internal.aggregate.GaussianStatistics;
import io.gramstream.internal.aggregate.MomentsCell;
import io.gramstream.internal.features.formula.FeatureKey;
import io.gramstream.moments.EffectiveCount;
import io.gramstream.moments.Moments;
import io.gramstream.moments.MomentsState;
import java.util.List;
import java.util.function.LongFunction;
import org.jspecify.annotations.Nullable;

/**
 * The nodes of one table's trees that are on the heap. Siblings are cached together, each as a few
 * flat arrays: they are read together, and a large table has very many.
 */
final class NodeCache {
  static final int FAN_OUT = 16;

  private static final int WEIGHT_BYTES = 256;

  /** An entry belongs to one run of one task: another run may have rolled its store back. */
  private record ParentKey(NodeCache owner, long cell, int level, long parent) {}

  private record FlatNode(
      long epoch,
      List<FeatureKey> columns,
      MomentsState moments,
      EffectiveCount count,
      long bytes) {
    static FlatNode of(MomentsCell node) {
      MomentsState state = node.moments().state();
      List<FeatureKey> columns = node.columns();
      long bytes = node.moments().stateBytes() + WEIGHT_BYTES * (columns.size() + 1L);
      return new FlatNode(node.epoch(), columns, state, node.moments().effectiveCount(), bytes);
    }
  }

  /** Those of all the process's tables, in a fifth of the heap. */
  private static final Cache<ParentKey, @Nullable FlatNode[]> CACHE =
      Caffeine.newBuilder()
          .executor(Runnable::run)
          .maximumWeight(Runtime.getRuntime().maxMemory() / 5 / WEIGHT_BYTES)
          .weigher(NodeCache::weight)
          .build();

  private final AggregationSpec spec;

  NodeCache(AggregationSpec spec) {
    this.spec = spec;
  }

  /** Adds the siblings from one index to before another, and loads those that it lacks. */
  void addTo(
      GaussianStatistics sum,
      CellRows cell,
      int level,
      long from,
      long to,
      LongFunction<MomentsCell> load) {
    ParentKey key = keyOf(cell, level, from);
    @Nullable FlatNode[] siblings = siblings(key);
    boolean loaded = false;
    for (long index = from; index < to; index++) {
      FlatNode node = siblings[(int) (index % FAN_OUT)];
      if (node == null) {
        node = FlatNode.of(load.apply(index));
        siblings[(int) (index % FAN_OUT)] = node;
        loaded = true;
      }
      sum.combine(
          new MomentsCell(
              spec,
              cell.bucket(),
              cell.fold(),
              node.epoch(),
              node.columns(),
              Moments.of(node.moments(), node.count())));
    }
    if (loaded) {
      CACHE.put(key, siblings);
    }
  }

  /** Whether it has the siblings of this node, which are mostly all there or all gone. */
  boolean hasSiblings(CellRows cell, int level, long index) {
    return CACHE.getIfPresent(keyOf(cell, level, index)) != null;
  }

  /** Null deletes the node. */
  void put(CellRows cell, int level, long index, @Nullable MomentsCell node) {
    ParentKey key = keyOf(cell, level, index);
    @Nullable FlatNode[] siblings = siblings(key);
    siblings[(int) (index % FAN_OUT)] = node == null ? null : FlatNode.of(node);
    CACHE.put(key, siblings);
  }

  void close() {
    CACHE.asMap().keySet().removeIf(key -> key.owner().equals(this));
  }

  private ParentKey keyOf(CellRows cell, int level, long index) {
    return new ParentKey(this, cell.id(), level, index / FAN_OUT);
  }

  private static @Nullable FlatNode[] siblings(ParentKey key) {
    @Nullable FlatNode[] cached = CACHE.getIfPresent(key);
    return cached == null ? new FlatNode[FAN_OUT] : cached;
  }

  private static int weight(ParentKey unused, @Nullable FlatNode[] siblings) {
    long bytes = WEIGHT_BYTES;
    for (FlatNode node : siblings) {
      bytes += node == null ? 0 : node.bytes();
    }
    return (int) (bytes / WEIGHT_BYTES);
  }
}
