package io.gramstream.internal.engine.aggregate;

import io.gramstream.internal.aggregate.AggregationSpec;
import io.gramstream.internal.aggregate.GaussianStatistics;
import io.gramstream.internal.aggregate.SufficientStatistics;
import io.gramstream.internal.schemas.PackedArrays;
import io.gramstream.internal.schemas.StoredCell;
import io.gramstream.internal.schemas.StoredTally;
import io.gramstream.internal.schemas.StoredValueCodec;
import io.gramstream.internal.schemas.TableDelta;
import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * The deltas of a table. Each input partition keeps an aggregate of its own, so that a delta can
 * replace the cells in which a row has changed. Nothing is subtracted.
 */
public final class TableDeltas implements MergedDeltas {
  private final AggregationSpec spec;
  private final Map<Integer, GroupAggregate> partitions = new TreeMap<>();
  private @Nullable GroupAggregate total;

  TableDeltas(AggregationSpec spec) {
    this.spec = spec;
  }

  /**
   * One partition's delta.
   *
   * @param added the rows written since the last delta, covering that partition alone
   * @param replaced by their keys, all the rows of the cells that have lost one since
   */
  public static DeltaCodec.Delta delta(
      GroupAggregate added, Map<Long, GaussianStatistics> replaced) {
    List<StoredCell> cells =
        replaced.values().stream()
            .flatMap(rows -> rows.cells().stream())
            .map(AggregateCodec::store)
            .toList();
    long[] keys = replaced.keySet().stream().mapToLong(Long::longValue).toArray();
    return new DeltaCodec.Delta(added, write(List.of(added), keys, cells));
  }

  @Override
  public void add(List<byte[]> chunks, Consumer<SufficientStatistics> newRows) {
    TableDelta delta = StoredValueCodec.TABLE_DELTA.readChunks(chunks);
    for (StoredTally stored : delta.getAdded()) {
      GroupAggregate added = AggregateCodec.restore(stored, spec);
      newRows.accept(added.statistics());
      total = null;
      GroupAggregate own =
          partitions.computeIfAbsent(
              stored.getCoverage().get(0).getPartition(),
              unused -> new GroupAggregate(added.group(), spec));
      own.combine(added);
      GaussianStatistics cells = (GaussianStatistics) own.statistics();
      Arrays.stream(PackedArrays.longs(delta.getReplaced())).forEach(cells::remove);
      delta.getCells().forEach(cell -> cells.combine(AggregateCodec.restore(cell, spec)));
    }
  }

  @Override
  public GroupAggregate total() {
    if (total == null) {
      GroupAggregate sum = new GroupAggregate(partitions.values().iterator().next().group(), spec);
      partitions.values().forEach(sum::combine);
      partitions.values().forEach(own -> own.statistics().advanceTo(sum.statistics().newest()));
      total = sum;
    }
    return total;
  }

  @Override
  public List<byte[]> snapshot() {
    return write(partitions.values(), new long[0], List.of());
  }

  @Override
  public long heapBytes() {
    return total().heapBytes()
        + partitions.values().stream().mapToLong(GroupAggregate::heapBytes).sum();
  }

  private static List<byte[]> write(
      Collection<GroupAggregate> added, long[] replaced, List<StoredCell> cells) {
    return StoredValueCodec.TABLE_DELTA.writeChunks(
        new TableDelta(
            added.stream().map(AggregateCodec::store).toList(), PackedArrays.of(replaced), cells));
  }
}
