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
 * The moments of the rows of one bucket and fold. Their columns are the formula's dense ones, then
 * the others in the order in which these rows brought them, so two cells are merged by name.
 */
public final class MomentsCell {
  private static final int[] NO_COLUMNS = {};
  static final int BYTES_A_COLUMN = 200;

  private final AggregationSpec scheme;
  private final long bucket;
  private final int fold;
  private final int denseWidth;
  private final Map<FeatureKey, Integer> places = new LinkedHashMap<>();
  private final Moments moments;
  private long epoch;
  private int[] scratch = NO_COLUMNS;

  /**
   * A cell that owns these moments, whose last columns are the ones listed.
   *
   * @param epoch the time, in half-lives since 1970, from which the moments' weights are seen
   */
  public MomentsCell(
      AggregationSpec scheme,
      long bucket,
      int fold,
      long epoch,
      List<FeatureKey> columns,
      Moments moments) {
    this.scheme = scheme;
    this.bucket = bucket;
    this.fold = fold;
    this.epoch = epoch;
    this.moments = moments;
    denseWidth = moments.width() - columns.size();
    columns.forEach(column -> places.put(column, denseWidth + places.size()));
  }

  static MomentsCell empty(AggregationSpec scheme, long bucket, int fold, long epoch) {
    Moments moments = new Moments(scheme.formula().denseWidth());
    MomentsCell cell = new MomentsCell(scheme, bucket, fold, epoch, List.of(), moments);
    cell.allow(moments.width());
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

  /** The columns after the dense ones. */
  public List<FeatureKey> columns() {
    return List.copyOf(places.keySet());
  }

  public Moments moments() {
    return moments;
  }

  void accept(Row row) {
    KeyedValues<FeatureKey> sparse = row.sparse();
    if (scratch.length < sparse.size()) {
      scratch = new int[sparse.size()];
    }
    place(sparse::key, sparse.size(), scratch, 0);
    advanceTo(scheme.ageing().epochFor(row.time(), epoch));
    // A row so old that its weight underflows is a row all the same.
    double weight =
        Math.max(
            row.weight() * scheme.ageing().decay(row.time(), epoch),
            Math.min(row.weight(), Double.MIN_NORMAL));
    moments.accept(row.dense(), scratch, sparse.values(), sparse.size(), weight);
  }

  void combine(MomentsCell other) {
    int[] to = new int[other.moments.width()];
    for (int column = 0; column < denseWidth; column++) {
      to[column] = column;
    }
    place(other.columns()::get, other.places.size(), to, denseWidth);
    advanceTo(other.epoch);
    moments.combine(other.moments, to, DecayAndWindow.halved(epoch - other.epoch));
  }

  /**
   * Adds these rows to moments with other columns, their weights as they are at the newest time.
   *
   * @param dense where each dense column goes, or -1 to drop it
   * @param others the same for the other columns
   */
  void addTo(Moments sum, int[] dense, ToIntFunction<FeatureKey> others, long newest) {
    int[] to = Arrays.copyOf(dense, moments.width());
    places.forEach((column, place) -> to[place] = others.applyAsInt(column));
    sum.combine(moments, to, scheme.ageing().seenFrom(newest, epoch));
  }

  long heapBytes() {
    return moments.heapBytes() + BYTES_A_COLUMN * (places.size() + 1L);
  }

  /** Writes each column's place from {@code at} on, and makes room for the new ones. */
  private void place(IntFunction<FeatureKey> columns, int count, int[] into, int at) {
    int width = moments.width();
    for (int i = 0; i < count; i++) {
      Integer known = places.get(columns.apply(i));
      into[at + i] = known == null ? width++ : known;
    }
    if (width == moments.width()) {
      return;
    }
    allow(width);
    for (int i = 0; i < count; i++) {
      if (into[at + i] >= moments.width()) {
        places.put(columns.apply(i), into[at + i]);
      }
    }
    moments.grow(width);
  }

  /** Makes sure that the moments can be this wide, which may mean to keep their rows. */
  private void allow(int width) {
    boolean keeps =
        switch (scheme.rows()) {
          case FOLDED -> false;
          case KEPT_IF_TOO_WIDE -> width > scheme.mostColumns() && moments.keepRows();
          case KEPT -> moments.keepRows();
        };
    if (!keeps) {
      scheme.requireFoldable(width);
    } else {
 AggregationSpec.requireRetainable(width);
}
  }

  private void advanceTo(long later) {
    if (later > epoch) {
      moments.scale(DecayAndWindow.halved(later - epoch));
      epoch = later;
    }
  }
}
