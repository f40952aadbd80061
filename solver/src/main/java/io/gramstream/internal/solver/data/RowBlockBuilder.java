package io.gramstream.internal.solver.data;

import java.util.Arrays;

/** Packs rows into a {@link RowBlock}. Its memory grows with the rows, from none. */
public final class RowBlockBuilder {
  private static final int FULL_BYTES = 256 << 10;

  private final int denseWidth;
  private int size;
  private int entries;
  private double[] targets = {};
  private double[] offsets = {};
  private double[] weights = {};
  private long[] times = {};
  private int[] folds = {};
  private double[] dense = {};
  private int[] starts = {0};
  private int[] columns = {};
  private double[] values = {};

  public RowBlockBuilder(int denseWidth) {
    this.denseWidth = denseWidth;
  }

  /** Begins a row, whose dense columns are the last values of {@code features}. */
  public void add(
      double target, double offset, double weight, long time, int fold, double[] features) {
    if (size == targets.length) {
      int capacity = 2 * size + 1;
      targets = Arrays.copyOf(targets, capacity);
      offsets = Arrays.copyOf(offsets, capacity);
      weights = Arrays.copyOf(weights, capacity);
      times = Arrays.copyOf(times, capacity);
      folds = Arrays.copyOf(folds, capacity);
      dense = Arrays.copyOf(dense, capacity * denseWidth);
      starts = Arrays.copyOf(starts, capacity + 1);
    }
    targets[size] = target;
    offsets[size] = offset;
    weights[size] = weight;
    times[size] = time;
    folds[size] = fold;
    System.arraycopy(features, features.length - denseWidth, dense, size * denseWidth, denseWidth);
    starts[++size] = entries;
  }

  /** Gives the last row a sparse entry. */
  public void addEntry(int column, double value) {
    if (entries == columns.length) {
      columns = Arrays.copyOf(columns, 2 * entries + 1);
      values = Arrays.copyOf(values, 2 * entries + 1);
    }
    columns[entries] = column;
    values[entries] = value;
    starts[size] = ++entries;
  }

  public int size() {
    return size;
  }

  public long bytes() {
    return RowBlock.bytes(size, denseWidth, entries);
  }

  /** Whether the next row should go to another block. */
  public boolean isFull() {
    return bytes() >= FULL_BYTES;
  }

  /** A copy of the rows so far. */
  public RowBlock build() {
    return new RowBlock(
        Arrays.copyOf(targets, size),
        Arrays.copyOf(offsets, size),
        Arrays.copyOf(weights, size),
        Arrays.copyOf(times, size),
        Arrays.copyOf(folds, size),
        denseWidth,
        Arrays.copyOf(dense, size * denseWidth),
        Arrays.copyOf(starts, size + 1),
        Arrays.copyOf(columns, entries),
        Arrays.copyOf(values, entries));
  }
}
