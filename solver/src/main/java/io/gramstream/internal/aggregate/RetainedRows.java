package io.gramstream.internal.aggregate;

import io.gramstream.internal.features.expression.KeyedValues;
import io.gramstream.internal.features.formula.FeatureKey;
import io.gramstream.internal.features.formula.Row;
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

/**
 * Rows with one target, kept as they came. Their columns are the formula's dense ones, then the
 * others in the order in which these rows brought them.
 */
public final class RetainedRows {
  

  private record Shelved(Supplier<RowBlock> block, long newest, long bytes) {}

  private final AggregationSpec scheme;
  private final int denseWidth;
  private final List<FeatureKey> columns = new ArrayList<>();
  private final Map<FeatureKey, Integer> places = new HashMap<>();
  private final List<Shelved> full = new ArrayList<>();
  private RowBlockBuilder open;

   RetainedRows(AggregationSpec scheme) {
    this(scheme, List.of(), List.of());
  }

  /** A log of these blocks, whose columns after the dense ones are those listed. */
  public RetainedRows(AggregationSpec scheme, List<FeatureKey> columns, List<RowBlock> blocks) {
    this.scheme = scheme;
    denseWidth = scheme.formula().denseColumns().size();
    open = new RowBlockBuilder(denseWidth);
    columns.forEach(this::place);
    blocks.forEach(this::shelve);
  }

  /** The columns after the dense ones. */
  public List<FeatureKey> columns() {
    return Collections.unmodifiableList(columns);
  }

  /** The rows so far. A pass over them fetches one block at a time. */
  public Iterable<RowBlock> blocks() {
    return blocks(UnaryOperator.identity());
  }

  /** The same, with weights as they are at the newest time: 0 outside the window. */
  Iterable<RowBlock> blocksAt(long newest) {
    DecayAndWindow ageing = scheme.ageing();
    return ageing.equals(DecayAndWindow.NONE)
        ? blocks()
        : blocks(block -> aged(block, ageing, newest));
  }

  /** Adds a row, or throws {@link StateLimitException} with nothing changed. */
  void add(Row row) {
    KeyedValues<FeatureKey> sparse = row.sparse();
    int width = 1 + denseWidth + columns.size();
    for (int e = 0; e < sparse.size(); e++) {
      width += places.containsKey(sparse.key(e)) ? 0 : 1;
    }
    if (scheme.rows() == AggregationSpec.Rows.FOLDED) {
      scheme.requireFoldable(width);
    } else {
 AggregationSpec.requireRetainable(width);
}
    open.add(row.dense()[0], row.shift(), row.weight(), row.time(), row.fold(), row.dense());
    for (int e = 0; e < sparse.size(); e++) {
      open.addEntry(place(sparse.key(e)), sparse.value(e));
    }
    if (open.isFull()) {
      shelve(open.build());
      open = new RowBlockBuilder(denseWidth);
    }
  }

  /** Shows each row, in one instance that the action may change. */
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
        row.setShift(block.offsets()[i]);
        row.setWeight(block.weights()[i]);
        row.place(List.of(), block.times()[i], block.folds()[i]);
        action.accept(row);
      }
    }
  }

  /** Drops the full blocks that have left the window. */
  void advanceTo(long newest) {
    full.removeIf(shelved -> !scheme.ageing().holds(shelved.newest(), newest));
  }

  boolean isEmpty() {
    return full.isEmpty() && open.size() == 0;
  }

  long bytes() {
    return open.bytes() + full.stream().mapToLong(Shelved::bytes).sum();
  }

  long heapBytes() {
    // A shelf that spills has a budget of its own.
    long shelved = scheme.shelf().equals(RowBlockStore.HEAP) ? bytes() : open.bytes();
    return shelved + open.bytes() + (long) MomentsCell.BYTES_A_COLUMN * (columns.size() + 1);
  }

  private Iterable<RowBlock> blocks(UnaryOperator<RowBlock> view) {
    List<Supplier<RowBlock>> all = new ArrayList<>(full.stream().map(Shelved::block).toList());
    if (open.size() > 0) {
      all.add(RowBlockStore.HEAP.keep(open.build()));
    }
    return () -> all.stream().map(Supplier::get).map(view).iterator();
  }

  private static RowBlock aged(RowBlock block, DecayAndWindow ageing, long newest) {
    double[] weights = new double[block.size()];
    for (int i = 0; i < weights.length; i++) {
      long time = block.times()[i];
      if (ageing.holds(time, newest)) {
        // A row so old that its weight underflows is a row all the same.
        weights[i] = Math.max(block.weights()[i] * ageing.between(time, newest), Double.MIN_VALUE);
      }
    }
    return block.withWeights(weights);
  }

  private int place(FeatureKey column) {
    Integer known = places.putIfAbsent(column, denseWidth + columns.size());
    if (known != null) {
      return known;
    }
    columns.add(column);
    return denseWidth + columns.size() - 1;
  }

  private void shelve(RowBlock block) {
    long newest = Arrays.stream(block.times()).max().orElse(SufficientStatistics.NO_TIME);
    full.add(new Shelved(scheme.shelf().keep(block), newest, block.bytes()));
  }
}
