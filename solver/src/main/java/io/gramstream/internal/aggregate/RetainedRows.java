package io.gramstream.internal.aggregate;

import io.gramstream.internal.features.expression.KeyedValues;
import io.gramstream.internal.features.formula.FeatureKey;
import io.gramstream.internal.features.formula.Row;
import io.gramstream.internal.features.formula.RowAttributes;
import io.gramstream.internal.solver.data.RowBlock;
import io.gramstream.internal.solver.data.RowBlockBuilder;
import io.gramstream.internal.solver.data.RowBlockStore;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import java.util.stream.DoubleStream;

/**
 * The raw rows of a GLM, in blocks. The formula's dense columns come first, then the sparse ones in
 * order of first appearance.
 */
public final class RetainedRows {

  private record StoredBlock(Supplier<RowBlock> block, long newest, long bytes) {}

  private final AggregationSpec spec;
  private final int denseWidth;
  private final List<FeatureKey> columns = new ArrayList<>();
  private final Map<FeatureKey, Integer> indices = new HashMap<>();
  private final List<StoredBlock> full = new ArrayList<>();
  private RowBlockBuilder open;
  private int sparseFeatures;
  private int classes;

  RetainedRows(AggregationSpec spec) {
    this(spec, List.of(), List.of());
  }

  /** Restores these blocks, whose sparse columns are those listed. */
  public RetainedRows(AggregationSpec spec, List<FeatureKey> columns, List<RowBlock> blocks) {
    this.spec = spec;
    denseWidth = spec.formula().denseColumns().size();
    open = new RowBlockBuilder(denseWidth);
    columns.forEach(this::indexOf);
    blocks.forEach(this::store);
  }

  /** The sparse columns. */
  public List<FeatureKey> columns() {
    return Collections.unmodifiableList(columns);
  }

  /** The rows so far. A pass over them fetches one block at a time. */
  public Iterable<RowBlock> blocks() {
    return blocks(UnaryOperator.identity());
  }

  /** The same, with weights decayed to {@code newest}, and 0 outside the window. */
  Iterable<RowBlock> blocksAt(long newest) {
    DecayAndWindow decay = spec.decayAndWindow();
    return decay.equals(DecayAndWindow.NONE)
        ? blocks()
        : blocks(block -> decayed(block, decay, newest));
  }

  /** Adds a row, or throws {@link StateLimitException} with nothing changed. */
  void add(Row row) {
    KeyedValues<FeatureKey> sparse = row.sparse();
    int width = 1 + denseWidth + sparseFeatures;
    for (int e = 0; e < sparse.size(); e++) {
      FeatureKey column = sparse.key(e);
      if (column.isFeature()) {
        width += indices.containsKey(column) ? 0 : 1;
      } else if (column.term() == RowAttributes.CLASS && !indices.containsKey(column)) {
        AggregationSpec.requireClasses(classes + 1);
      }
    }
    spec.requireWidth(width, spec.retention() != AggregationSpec.RowRetention.NEVER);
    open.add(row.dense()[0], row.offset(), row.weight(), row.time(), row.fold(), row.dense());
    for (int e = 0; e < sparse.size(); e++) {
      open.addEntry(indexOf(sparse.key(e)), sparse.value(e));
    }
    closeIfFull();
  }

  /**
   * The blocks of other rows as {@link #blocksAt} gives them, in these columns, which gain theirs.
   */
  List<RowBlock> adopt(RetainedRows other, long newest) {
    int[] own = other.columns.stream().mapToInt(this::indexOf).toArray();
    List<RowBlock> blocks = new ArrayList<>();
    for (RowBlock block : other.blocksAt(newest)) {
      blocks.add(
          block.withColumns(
              Arrays.stream(block.columns()).map(c -> own[c - denseWidth]).toArray()));
    }
    return blocks;
  }

  /**
   * These rows without those that have left the window, and without the columns that only those
   * had.
   */
  RetainedRows inWindow(long newest) {
    if (spec.decayAndWindow().step() == 0) {
      return this;
    }
    DoubleStream.Builder factors = DoubleStream.builder();
    for (RowBlock block : blocks()) {
      Arrays.stream(block.times())
          .forEach(time -> factors.add(spec.decayAndWindow().isInWindow(time, newest) ? 1 : 0));
    }
    double[] all = factors.build().toArray();
    return all.length > 0 && Arrays.stream(all).allMatch(factor -> factor > 0)
        ? this
        : thinned(all);
  }

  /** A copy of the rows whose factor is not 0, each with its last entry multiplied by that. */
  RetainedRows thinned(double[] factors) {
    RetainedRows kept = new RetainedRows(spec);
    int[] keptColumns = new int[denseWidth + columns.size()];
    Arrays.fill(keptColumns, -1);
    double[] dense = new double[denseWidth];
    int row = 0;
    for (RowBlock block : blocks()) {
      for (int i = 0; i < block.size(); i++) {
        double factor = factors[row++];
        if (factor > 0) {
          System.arraycopy(block.dense(), i * denseWidth, dense, 0, denseWidth);
          kept.open.add(
              block.targets()[i],
              block.offsets()[i],
              block.weights()[i],
              block.times()[i],
              block.folds()[i],
              dense);
          int last = block.starts()[i + 1] - 1;
          for (int e = block.starts()[i]; e <= last; e++) {
            int column = block.columns()[e];
            if (keptColumns[column] < 0) {
              keptColumns[column] = kept.indexOf(columns.get(column - denseWidth));
            }
            kept.open.addEntry(keptColumns[column], block.values()[e] * (e == last ? factor : 1));
          }
          kept.closeIfFull();
        }
      }
    }
    return kept;
  }

  /** Visits each row, in one reused instance that the action may change. */
  void forEachRow(Consumer<Row> action) {
    Row row = new Row(new double[1 + denseWidth]);
    for (RowBlock block : blocks()) {
      for (int i = 0; i < block.size(); i++) {
        row.dense()[0] = block.targets()[i];
        System.arraycopy(block.dense(), i * denseWidth, row.dense(), 1, denseWidth);
        row.sparse().clear();
        for (int e = block.starts()[i]; e < block.starts()[i + 1]; e++) {
          row.sparse().add(columns.get(block.columns()[e] - denseWidth), block.values()[e]);
        }
        row.setOffset(block.offsets()[i]);
        row.setWeight(block.weights()[i]);
        row.setGroupTimeFold(List.of(), block.times()[i], block.folds()[i]);
        action.accept(row);
      }
    }
  }

  /** The same for the rows in the window that ends at {@code newest}. */
  void forEachRowAt(long newest, Consumer<Row> action) {
    forEachRow(
        row -> {
          if (spec.decayAndWindow().isInWindow(row.time(), newest)) {
            action.accept(row);
          }
        });
  }

  /** The number of those rows. */
  long countAt(long newest) {
    long count = 0;
    for (RowBlock block : blocks()) {
      count +=
          Arrays.stream(block.times())
              .filter(time -> spec.decayAndWindow().isInWindow(time, newest))
              .count();
    }
    return count;
  }

  /** Drops the full blocks that have left the window. */
  void advanceTo(long newest) {
    full.removeIf(stored -> !spec.decayAndWindow().isInWindow(stored.newest(), newest));
  }

  boolean isEmpty() {
    return full.isEmpty() && open.size() == 0;
  }

  long bytes() {
    return open.bytes() + full.stream().mapToLong(StoredBlock::bytes).sum();
  }

  long heapBytes() {
    // A store that spills to disk has a budget of its own.
    long stored = spec.blockStore().equals(RowBlockStore.HEAP) ? bytes() : open.bytes();
    return stored + open.bytes() + (long) MomentsCell.BYTES_PER_COLUMN * (columns.size() + 1);
  }

  private Iterable<RowBlock> blocks(UnaryOperator<RowBlock> view) {
    List<Supplier<RowBlock>> all = new ArrayList<>(full.stream().map(StoredBlock::block).toList());
    if (open.size() > 0) {
      all.add(RowBlockStore.HEAP.store(open.build()));
    }
    return () -> all.stream().map(Supplier::get).map(view).iterator();
  }

  private static RowBlock decayed(RowBlock block, DecayAndWindow decay, long newest) {
    double[] weights = new double[block.size()];
    for (int i = 0; i < weights.length; i++) {
      long time = block.times()[i];
      if (decay.isInWindow(time, newest)) {
        // A row still counts if its decayed weight underflows.
        weights[i] =
            Math.max(block.weights()[i] * decay.decayBetween(time, newest), Double.MIN_VALUE);
      }
    }
    return block.withWeights(weights);
  }

  private void closeIfFull() {
    if (open.isFull()) {
      store(open.build());
      open = new RowBlockBuilder(denseWidth);
    }
  }

  private int indexOf(FeatureKey column) {
    Integer known = indices.putIfAbsent(column, denseWidth + columns.size());
    if (known != null) {
      return known;
    }
    columns.add(column);
    sparseFeatures += column.isFeature() ? 1 : 0;
    classes += column.term() == RowAttributes.CLASS ? 1 : 0;
    return denseWidth + columns.size() - 1;
  }

  private void store(RowBlock block) {
    long newest = Arrays.stream(block.times()).max().orElse(SufficientStatistics.NO_TIME);
    full.add(new StoredBlock(spec.blockStore().store(block), newest, block.bytes()));
  }
}
