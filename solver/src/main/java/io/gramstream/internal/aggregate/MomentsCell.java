package io.gramstream.internal.aggregate;

import io.gramstream.internal.features.expression.KeyedValues;
import io.gramstream.internal.features.formula.FeatureKey;
import io.gramstream.internal.features.formula.Row;
import io.gramstream.moments.Moments;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntFunction;
import java.util.function.ToIntFunction;

/**
 * The moments of one window bucket and fold. The formula's dense columns come first, then the
 * sparse ones in order of first appearance, so two cells are merged by column key.
 */
public final class MomentsCell {
  private static final int[] NO_COLUMNS = {};
  static final int BYTES_PER_COLUMN = 200;

  private final AggregationSpec spec;
  private final long bucket;
  private final int fold;
  private final int denseWidth;
  private final Map<FeatureKey, Integer> indices = new LinkedHashMap<>();
  private final Moments moments;
  private long epoch;
  private int[] sparseIndices = NO_COLUMNS;

  /**
   * Takes ownership of the moments, whose last columns are the sparse ones listed.
   *
   * @param epoch the time, in half-lives since 1970, to which the moments' weights are relative
   */
  public MomentsCell(
      AggregationSpec spec,
      long bucket,
      int fold,
      long epoch,
      List<FeatureKey> columns,
      Moments moments) {
    this.spec = spec;
    this.bucket = bucket;
    this.fold = fold;
    this.epoch = epoch;
    this.moments = moments;
    denseWidth = moments.width() - columns.size();
    columns.forEach(column -> indices.put(column, denseWidth + indices.size()));
  }

  static MomentsCell empty(AggregationSpec spec, long bucket, int fold, long epoch) {
    Moments moments = new Moments(spec.formula().denseWidth());
    MomentsCell cell = new MomentsCell(spec, bucket, fold, epoch, List.of(), moments);
    cell.requireWidth(moments.width());
    return cell;
  }

  public long bucket() {
    return bucket;
  }

  public int fold() {
    return fold;
  }

  public long epoch() {
    return epoch;
  }

  /** The sparse columns. */
  public List<FeatureKey> columns() {
    return List.copyOf(indices.keySet());
  }

  public Moments moments() {
    return moments;
  }

  void accept(Row row) {
    KeyedValues<FeatureKey> sparse = row.sparse();
    if (sparseIndices.length < sparse.size()) {
      sparseIndices = new int[sparse.size()];
    }
    assignIndices(sparse::key, sparse.size(), sparseIndices, 0);
    advanceTo(spec.decayAndWindow().epochFor(row.time(), epoch));
    // A row still counts if its decayed weight underflows.
    double weight =
        Math.max(
            row.weight() * spec.decayAndWindow().decay(row.time(), epoch),
            Math.min(row.weight(), Double.MIN_NORMAL));
    moments.accept(row.dense(), sparseIndices, sparse.values(), sparse.size(), weight);
  }

  void combine(MomentsCell other) {
    int[] to = new int[other.moments.width()];
    for (int column = 0; column < denseWidth; column++) {
      to[column] = column;
    }
    assignIndices(other.columns()::get, other.indices.size(), to, denseWidth);
    advanceTo(other.epoch);
    moments.combine(other.moments, to, DecayAndWindow.halfToThe(epoch - other.epoch));
  }

  /**
   * Merges this cell into moments with another layout, with weights decayed to {@code newest}.
   *
   * @param dense where each dense column goes, or -1 to drop it
   * @param sparse the same for the sparse columns
   */
  void addTo(Moments sum, int[] dense, ToIntFunction<FeatureKey> sparse, long newest) {
    int[] to = Arrays.copyOf(dense, moments.width());
    indices.forEach((column, index) -> to[index] = sparse.applyAsInt(column));
    sum.combine(moments, to, spec.decayAndWindow().rescaling(newest, epoch));
  }

  long heapBytes() {
    return moments.heapBytes() + BYTES_PER_COLUMN * (indices.size() + 1L);
  }

  /** Writes each column's index from {@code at} on, and grows the moments for new columns. */
  private void assignIndices(IntFunction<FeatureKey> columns, int count, int[] into, int at) {
    int width = moments.width();
    for (int i = 0; i < count; i++) {
      Integer known = indices.get(columns.apply(i));
      into[at + i] = known == null ? width++ : known;
    }
    if (width == moments.width()) {
      return;
    }
    requireWidth(width);
    for (int i = 0; i < count; i++) {
      if (into[at + i] >= moments.width()) {
        indices.put(columns.apply(i), into[at + i]);
      }
    }
    moments.grow(width);
  }

  /** Checks the width limit, first switching to retained rows if the spec asks for it. */
  private void requireWidth(int width) {
    boolean retainsRows =
        switch (spec.retention()) {
          case NEVER -> false;
          case IF_TOO_WIDE -> width > spec.maxGramColumns() && moments.keepRows();
          case ALWAYS -> moments.keepRows();
        };
    spec.requireWidth(width, retainsRows);
  }

  private void advanceTo(long later) {
    if (later > epoch) {
      moments.scale(DecayAndWindow.halfToThe(later - epoch));
      epoch = later;
    }
  }
}
