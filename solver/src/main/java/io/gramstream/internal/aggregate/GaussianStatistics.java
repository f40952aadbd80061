package io.gramstream.internal.aggregate;

import io.gramstream.internal.features.formula.FeatureKey;
import io.gramstream.internal.features.formula.Row;
import io.gramstream.path.Dataset;
import java.util.Collection;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Set;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * The sufficient statistics of a gaussian model: centred moments, in a cell for each bucket and
 * fold. They do not depend on the order of rows and merges.
 */
public final class GaussianStatistics extends SufficientStatistics {

  private static final int BYTES_PER_STORED_CELL = 16;

  private final NavigableMap<Long, MomentsCell> cells = new TreeMap<>();
  private @Nullable MomentsCell lastUsed;

  public GaussianStatistics(AggregationSpec spec) {
    this(spec, NO_TIME, List.of());
  }

  /** Takes ownership of the cells. */
  public GaussianStatistics(AggregationSpec spec, long newest, List<MomentsCell> cells) {
    super(spec, newest);
    cells.forEach(cell -> this.cells.put(spec.cellKey(cell.bucket(), cell.fold()), cell));
  }

  @Override
  public boolean accept(Row row) {
    if (row.weight() <= 0) {
      return false;
    }
    long bucket = spec.decayAndWindow().bucket(row.time());
    if (isInWindow(bucket)) {
      MomentsCell cell = lastUsed;
      boolean same = cell != null && cell.bucket() == bucket && cell.fold() == row.fold();
      cell = same ? cell : cells.get(spec.cellKey(bucket, row.fold()));
      if (cell == null) {
        long epoch = spec.decayAndWindow().epochFor(row.time(), NO_TIME);
        cell = MomentsCell.empty(spec, bucket, row.fold(), epoch);
        cell.accept(row);
        cells.put(spec.cellKey(bucket, row.fold()), cell);
      } else {
        cell.accept(row);
      }
      lastUsed = cell;
      advanceTo(row.time());
    }
    return true;
  }

  @Override
  public void combine(SufficientStatistics statistics) {
    GaussianStatistics other = (GaussianStatistics) statistics;
    advanceTo(other.newest);
    other.cells.values().forEach(this::combine);
  }

  /** Adds the rows of one cell, without moving event time. */
  public void combine(MomentsCell cell) {
    if (isInWindow(cell.bucket())) {
      cells
          .computeIfAbsent(
              spec.cellKey(cell.bucket(), cell.fold()),
              key -> MomentsCell.empty(spec, cell.bucket(), cell.fold(), cell.epoch()))
          .combine(cell);
    }
  }

  /** Drops the rows of the cell with this {@linkplain AggregationSpec#cellKey key}. */
  public void remove(long cellKey) {
    cells.remove(cellKey);
    lastUsed = null;
  }

  /** The cells that have rows, oldest first. */
  public Collection<MomentsCell> cells() {
    return Collections.unmodifiableCollection(cells.values());
  }

  @Override
  public long rows() {
    return cells.values().stream().mapToLong(cell -> cell.moments().count()).sum();
  }

  @Override
  public double weight() {
    return cells.values().stream()
        .mapToDouble(
            cell -> cell.moments().weight() * spec.decayAndWindow().rescaling(newest, cell.epoch()))
        .sum();
  }

  @Override
  public long heapBytes() {
    return cells.values().stream().mapToLong(MomentsCell::heapBytes).sum();
  }

  @Override
  public long storedBytes() {
    return cells.values().stream()
        .mapToLong(cell -> BYTES_PER_STORED_CELL + cell.moments().stateBytes())
        .sum();
  }

  @Override
  public Dataset dataset() {
    return new FeatureLayout(this).dataset();
  }

  @Override
  public Set<FeatureKey> sparseColumns() {
    Set<FeatureKey> columns = new HashSet<>();
    cells.values().forEach(cell -> columns.addAll(cell.columns()));
    return columns;
  }

  @Override
  public double meanDeviance(int target, double intercept, Map<String, Double> coefficients) {
    return new FeatureLayout(this).meanSquaredError(target, intercept, coefficients);
  }

  @Override
  GaussianStatistics plain() {
    return this;
  }

  private boolean isInWindow(long bucket) {
    return newest == NO_TIME || bucket >= spec.decayAndWindow().oldestBucket(newest);
  }

  @Override
  public void advanceTo(long time) {
    if (time > newest) {
      newest = time;
      while (spec.decayAndWindow().step() > 0
          && !cells.isEmpty()
          && !isInWindow(cells.firstEntry().getValue().bucket())) {
        cells.pollFirstEntry();
      }
    }
  }
}
