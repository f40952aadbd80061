package io.gramstream.internal.aggregate;

import io.gramstream.family.Family;
import io.gramstream.internal.features.formula.FeatureKey;
import io.gramstream.internal.features.formula.Row;
import io.gramstream.internal.features.formula.RowAttributes;
import io.gramstream.internal.solver.data.CondensedRows;
import io.gramstream.internal.solver.data.QuadraticApproximation;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.function.ToDoubleFunction;
import java.util.function.ToLongFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * A sample of condensed rows, and the quadratics of all the rows that it was drawn from: one about
 * each of the {@link Anchors}. {@link CondensedRows} says how they are used.
 *
 * <p>Every row enters, and the sample is then thinned. A row's chance is in proportion to how wrong
 * its quadratic can be: to its decayed weight, its misfit and its leverage. So the rows of a rare
 * level, and those with large counts, are mostly kept. Each row notes its own chance, by which it
 * is weighted (Horvitz and Thompson, 1952), so samples merge by concatenation, and a window drops
 * rows as it drops any others.
 */
public final class WeightedSample {
  private static final FeatureKey CHANCE = Expansion.note("chance");
  private static final FeatureKey MISFIT = Expansion.note("misfit");

  /** The weight of a change of curvature against the curvature itself. */
  private static final double CHANGE = 5;

  /** As a share of the typical one. A change below it is of no account. */
  private static final double MIN_CURVATURE = 0.01;

  /** The rows over their chances and without their notes, and their own quadratics. */
  private record Weighted(RetainedRows rows, List<QuadraticCells> quadratics) {}

  private final AggregationSpec spec;
  private final List<QuadraticCells> quadratics;
  private RetainedRows rows;

  /** The sample, and its replicate. They are kept from fit to fit, until the rows change. */
  private final Map<Boolean, Weighted> weighted = new HashMap<>();

  WeightedSample(AggregationSpec spec) {
    this(spec, new RetainedRows(spec), emptyQuadratics(spec));
  }

  /** Takes ownership of the parts. */
  public WeightedSample(AggregationSpec spec, RetainedRows rows, List<QuadraticCells> quadratics) {
    if (quadratics.size() != Anchors.COUNT) {
      throw new IllegalArgumentException("its sample has " + quadratics.size() + " quadratics");
    }
    this.spec = spec;
    this.rows = rows;
    this.quadratics = quadratics;
  }

  /** The sampled rows, with their notes. */
  public RetainedRows rows() {
    return rows;
  }

  /** The quadratic of all the rows about each anchor. */
  public List<QuadraticCells> quadratics() {
    return quadratics;
  }

  /** Whether it stands for no row. */
  public boolean isEmpty() {
    return quadratics.get(0).isEmpty();
  }

  /** Adds a row that has notes on every anchor. Its misfit and its chance become its last two. */
  void add(Row row, Expansion expansion, double scale) {
    row.sparse().add(MISFIT, misfit(expand(row, expansion, quadratics), scale));
    row.sparse().add(CHANCE, 1);
    rows.add(row);
    weighted.clear();
  }

  void combine(WeightedSample other) {
    for (int a = 0; a < Anchors.COUNT; a++) {
      quadratics.get(a).combine(other.quadratics.get(a));
    }
    other.rows.forEachRow(rows::add);
    if (!other.isEmpty()) {
      weighted.clear();
    }
  }

  /**
   * Drops the rows that have left the window. A fit would pass over them, but they are raw data.
   */
  void dropExpired(long newest) {
    rows = rows.inWindow(newest);
  }

  void advanceTo(long time) {
    quadratics.forEach(quadratic -> quadratic.advanceTo(time));
    rows.advanceTo(time);
  }

  /**
   * Drops rows at random, down to the spec's number. They are spread over the misfits, since most
   * of what a quadratic misses is a function of the link.
   */
  void thin(long newest, ToDoubleFunction<Row> leverage, SplittableRandom random) {
    DoubleStream.Builder claims = DoubleStream.builder();
    DoubleStream.Builder misfits = DoubleStream.builder();
    rows.forEachRow(
        row -> {
          DecayAndWindow decay = spec.decayAndWindow();
          double weight =
              decay.isInWindow(row.time(), newest)
                  ? row.weight() * decay.decayBetween(row.time(), newest)
                  : 0;
          double misfit = row.sparse().value(row.sparse().size() - 2);
          claims.add(
              weight * (1 + Math.abs(misfit)) * (1 + leverage.applyAsDouble(row)) / chance(row));
          misfits.add(misfit);
        });
    rows =
        rows.thinned(
            Thinning.pick(
                claims.build().toArray(),
                misfits.build().toArray(),
                spec.sampleRows(),
                random.nextDouble()));
    weighted.clear();
  }

  /** The quadratics of all the rows. */
  List<QuadraticApproximation> ofAll(GlmLayout layout) {
    return quadratics(quadratics, layout, 1);
  }

  /**
   * The solver's view of the sample, or of a replicate.
   *
   * @param columns gains the columns of its blocks
   */
  CondensedRows.Sample view(
      boolean replicate, RetainedRows columns, long newest, GlmLayout layout, Expansion expansion) {
    Weighted own =
        weighted.computeIfAbsent(replicate, unused -> weigh(replicate, newest, expansion));
    own.quadratics().forEach(quadratic -> quadratic.advanceTo(newest));
    return new CondensedRows.Sample(
        columns.adopt(own.rows(), newest), quadratics(own.quadratics(), layout, -1));
  }

  /** An estimate of the heap that its rows hold, with what a fit derives from them. */
  long rowHeapBytes() {
    long bytes = rows.heapBytes();
    for (Weighted own : weighted.values()) {
      bytes += own.rows().heapBytes() + sum(own.quadratics(), GaussianStatistics::heapBytes);
    }
    return bytes;
  }

  private Weighted weigh(boolean replicate, long newest, Expansion expansion) {
    Weighted own = new Weighted(new RetainedRows(spec), emptyQuadratics(spec));
    SplittableRandom signs = new SplittableRandom(0);
    rows.forEachRowAt(
        newest,
        row -> {
          double chance = chance(row);
          double deviation = replicate ? Math.sqrt(1 - chance) : 0;
          row.setWeight(
              row.weight() / chance * (signs.nextBoolean() ? 1 + deviation : 1 - deviation));
          var unused = expand(row, expansion, own.quadratics());
          Row bare = row.copy(key -> key.term() != RowAttributes.NOTE);
          bare.dense()[0] *= spec.family() == Family.COX ? chance : 1;
          own.rows().add(bare);
        });
    return own;
  }

  private static List<QuadraticApproximation> quadratics(
      List<QuadraticCells> byAnchor, GlmLayout layout, double multiplier) {
    return IntStream.range(0, Anchors.COUNT)
        .mapToObj(a -> byAnchor.get(a).quadratics(layout, a, multiplier))
        .flatMap(List::stream)
        .toList();
  }

  /** The size of the quadratics. */
  long sum(ToLongFunction<GaussianStatistics> size) {
    return sum(quadratics, size);
  }

  private static long sum(List<QuadraticCells> byAnchor, ToLongFunction<GaussianStatistics> size) {
    return byAnchor.stream().mapToLong(quadratic -> quadratic.sum(size)).sum();
  }

  private static List<QuadraticCells> emptyQuadratics(AggregationSpec spec) {
    return Stream.generate(() -> new QuadraticCells(spec)).limit(Anchors.COUNT).toList();
  }

  /** Expands a row about each anchor, and returns its curvatures. */
  private static double[] expand(Row row, Expansion expansion, List<QuadraticCells> into) {
    return IntStream.range(0, Anchors.COUNT)
        .mapToDouble(a -> expansion.expand(row, Anchors.noteName(a), into.get(a)))
        .toArray();
  }

  /**
   * How wrong a row's quadratics can be, for a weight of 1: its mean curvature, and how fast that
   * changes from anchor to anchor. The sign says which way it changes.
   */
  private static double misfit(double[] curvatures, double scale) {
    double sum = Arrays.stream(curvatures).sum() / curvatures.length / scale;
    for (int a = 1; a < curvatures.length; a++) {
      double from = curvatures[a] / scale + MIN_CURVATURE;
      double to = curvatures[a - 1] / scale + MIN_CURVATURE;
      sum += CHANGE * (to - from) * Math.log(to / from);
    }
    return Math.copySign(sum, curvatures[0] - curvatures[curvatures.length - 1]);
  }

  private static double chance(Row row) {
    return row.sparse().value(row.sparse().size() - 1);
  }
}
