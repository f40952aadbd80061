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
 * The moments of some rows, in a cell for each bucket and fold. They are all that a gaussian fit
 * needs, and whatever the order of rows and merges, they end the same.
 */
public final class GaussianStatistics implements SufficientStatistics {

  private static final int BYTES_A_STORED_CELL = 16;

  private final AggregationSpec scheme;
  private final NavigableMap<Long, MomentsCell> cells = new TreeMap<>();
  private long newest;
  private @Nullable MomentsCell lastUsed;

   GaussianStatistics(AggregationSpec scheme) {
    this(scheme, NO_TIME, List.of());
  }

  /** Moments that own these cells. */
  public GaussianStatistics(AggregationSpec scheme, long newest, List<MomentsCell> cells) {
    this.scheme = scheme;
    this.newest = newest;
    cells.forEach(cell -> this.cells.put(key(cell.bucket(), cell.fold()), cell));
  }

  @Override
  public boolean accept(Row row) {
    if (row.weight() <= 0) {
      return false;
    }
    long bucket = scheme.ageing().bucket(row.time());
    if (holds(bucket)) {
      MomentsCell cell = lastUsed;
      boolean same = cell != null && cell.bucket() == bucket && cell.fold() == row.fold();
      cell = same ? cell : cells.get(key(bucket, row.fold()));
      if (cell == null) {
        cell =
            MomentsCell.empty(
                scheme, bucket, row.fold(), scheme.ageing().epochFor(row.time(), NO_TIME));
        cell.accept(row);
        cells.put(key(bucket, row.fold()), cell);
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
    other.cells.forEach(
        (key, cell) -> {
          if (holds(cell.bucket())) {
            cells
                .computeIfAbsent(
                    key, k -> MomentsCell.empty(scheme, cell.bucket(), cell.fold(), cell.epoch()))
                .combine(cell);
          }
        });
  }

  @Override
  public AggregationSpec scheme() {
    return scheme;
  }

  /** The cells that have rows, oldest first. */
  public Collection<MomentsCell> cells() {
    return Collections.unmodifiableCollection(cells.values());
  }

  @Override
  public long newest() {
    return newest;
  }

  @Override
  public long rows() {
    return cells.values().stream().mapToLong(cell -> cell.moments().count()).sum();
  }

  @Override
  public double weight() {
    return cells.values().stream()
        .mapToDouble(
            cell -> cell.moments().weight() * scheme.ageing().seenFrom(newest, cell.epoch()))
        .sum();
  }

  @Override
  public long heapBytes() {
    return cells.values().stream().mapToLong(MomentsCell::heapBytes).sum();
  }

  @Override
  public long storedBytes() {
    return cells.values().stream()
        .mapToLong(cell -> BYTES_A_STORED_CELL + cell.moments().stateBytes())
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
    return ResidualSumOfSquares.meanSquare(this, target, intercept, coefficients);
  }

  private long key(long bucket, int fold) {
    return bucket * scheme.folds() + fold;
  }

  private boolean holds(long bucket) {
    return newest == NO_TIME || bucket >= scheme.ageing().oldestBucket(newest);
  }

  /** Lets the window and the decay end at a later time. */
  void advanceTo(long time) {
    if (time > newest) {
      newest = time;
      while (scheme.ageing().step() > 0
          && !cells.isEmpty()
          && !holds(cells.firstEntry().getValue().bucket())) {
        cells.pollFirstEntry();
      }
    }
  }
}
