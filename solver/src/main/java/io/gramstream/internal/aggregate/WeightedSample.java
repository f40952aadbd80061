package io.gramstream.internal.aggregate;

import io.gramstream.family.Family;
import io.gramstream.internal.features.formula.FeatureKey;
import io.gramstream.internal.features.formula.Row;
import io.gramstream.internal.features.formula.RowAttributes;
import io.gramstream.internal.solver.data.CondensedRows;
import io.gramstream.internal.solver.data.QuadraticApproximation;
import io.gramstream.internal.solver.data.QuadraticApproximation.Anchor;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.ToDoubleFunction;
import java.util.function.ToLongFunction;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;

/**
 * A sample of condensed rows, and two quadratics of all the rows that it was drawn from: about the
 * estimate and about the null model. {@link CondensedRows} says how they are used.
 *
 * <p>Every row enters, and the sample is then thinned. A row's chance is in proportion to how wrong
 * its quadratic can be: to its decayed weight, its curvature and its leverage. So the rows of a
 * rare level, and those with large counts, are mostly kept. Each row notes its own chance, by which
 * it is weighted (Horvitz and Thompson, 1952), so samples merge by concatenation, and a window
 * drops rows as it drops any others.
 */
public final class WeightedSample {
  // The first parts of the keys of notes. They are stored.
  static final String ESTIMATE = "estimate";
  static final String NULL_MODEL = "null";
  private static final FeatureKey CHANCE = Expansion.note("chance");
  private static final FeatureKey CURVATURE = Expansion.note("curvature");

  private final AggregationSpec spec;
  private final QuadraticCells aboutEstimate;
  private final QuadraticCells aboutNull;
  private RetainedRows rows;

  WeightedSample(AggregationSpec spec) {
    this(spec, new RetainedRows(spec), new QuadraticCells(spec), new QuadraticCells(spec));
  }

  /** Takes ownership of the parts. */
  public WeightedSample(
      AggregationSpec spec,
      RetainedRows rows,
      QuadraticCells aboutEstimate,
      QuadraticCells aboutNull) {
    this.spec = spec;
    this.rows = rows;
    this.aboutEstimate = aboutEstimate;
    this.aboutNull = aboutNull;
  }

  /** The sampled rows, with their notes. */
  public RetainedRows rows() {
    return rows;
  }

  public QuadraticCells aboutEstimate() {
    return aboutEstimate;
  }

  public QuadraticCells aboutNull() {
    return aboutNull;
  }

  /** Whether it stands for no row. */
  public boolean isEmpty() {
    return aboutEstimate.isEmpty();
  }

  /** Adds a row that has notes on both anchors. */
  void add(Row row, Expansion expansion, double scale) {
    double curvature =
        expansion.expand(row, ESTIMATE, aboutEstimate)
            + expansion.expand(row, NULL_MODEL, aboutNull);
    row.sparse().add(CURVATURE, curvature / scale / 2);
    // Thinning finds it here, at the end.
    row.sparse().add(CHANCE, 1);
    rows.add(row);
  }

  void combine(WeightedSample other) {
    aboutEstimate.combine(other.aboutEstimate);
    aboutNull.combine(other.aboutNull);
    other.rows.forEachRow(rows::add);
  }

  void advanceTo(long time) {
    aboutEstimate.advanceTo(time);
    aboutNull.advanceTo(time);
    rows.advanceTo(time);
  }

  /** Drops rows at random, until the number expected is the spec's. */
  void thin(long newest, ToDoubleFunction<Row> leverage, SplittableRandom random) {
    DoubleStream.Builder claims = DoubleStream.builder();
    rows.forEachRowAt(
        newest,
        row -> {
          double weight = row.weight() * spec.decayAndWindow().decayBetween(row.time(), newest);
          claims.add(
              weight
                  * (1 + row.valueOf(CURVATURE))
                  * (1 + leverage.applyAsDouble(row))
                  / chance(row));
        });
    double[] keeps = chances(claims.build().toArray(), spec.sampleRows());
    RetainedRows kept = new RetainedRows(spec);
    int[] next = {0};
    rows.forEachRowAt(
        newest,
        row -> {
          double keep = keeps[next[0]++];
          if (random.nextDouble() < keep) {
            row.sparse().values()[row.sparse().size() - 1] *= keep;
            kept.add(row);
          }
        });
    rows = kept;
  }

  /**
   * Adds the rows, weighted and without their notes, to others.
   *
   * @return the quadratics of all the rows, and those of the sample, which are taken off
   */
  List<QuadraticApproximation> addTo(
      RetainedRows weighted, long newest, GlmLayout layout, Expansion expansion) {
    QuadraticCells ownEstimate = new QuadraticCells(spec);
    QuadraticCells ownNull = new QuadraticCells(spec);
    rows.forEachRowAt(
        newest,
        row -> {
          row.setWeight(row.weight() / chance(row));
          expansion.expand(row, ESTIMATE, ownEstimate);
          expansion.expand(row, NULL_MODEL, ownNull);
          Row bare = row.copy(key -> key.term() != RowAttributes.NOTE);
          bare.dense()[0] *= spec.family() == Family.COX ? chance(row) : 1;
          weighted.add(bare);
        });
    ownEstimate.advanceTo(newest);
    ownNull.advanceTo(newest);
    return Stream.of(
            aboutEstimate.quadratics(layout, Anchor.ESTIMATE, 1),
            aboutNull.quadratics(layout, Anchor.NULL_MODEL, 1),
            ownEstimate.quadratics(layout, Anchor.ESTIMATE, -1),
            ownNull.quadratics(layout, Anchor.NULL_MODEL, -1))
        .flatMap(List::stream)
        .toList();
  }

  /** The size of the quadratics. */
  long sum(ToLongFunction<GaussianStatistics> size) {
    return aboutEstimate.sum(size) + aboutNull.sum(size);
  }

  private static double chance(Row row) {
    return row.sparse().value(row.sparse().size() - 1);
  }

  /** Chances in proportion to some claims, but at most 1, that sum to a size. */
  private static double[] chances(double[] claims, int size) {
    double[] rising = claims.clone();
    Arrays.sort(rising);
    double[] sums = rising.clone();
    for (int i = 1; i < sums.length; i++) {
      sums[i] += sums[i - 1];
    }
    // The largest claims are certain, and the others share what is left.
    int others = claims.length;
    int left = size;
    while (others > 0 && left > 1 && rising[others - 1] * left >= sums[others - 1]) {
      others--;
      left--;
    }
    double threshold = claims.length <= size ? 0 : sums[others - 1] / left;
    return Arrays.stream(claims).map(claim -> claim >= threshold ? 1 : claim / threshold).toArray();
  }
}
