package io.gramstream.internal.aggregate;

import io.gramstream.family.Family;
import io.gramstream.internal.features.formula.FeatureKey;
import io.gramstream.internal.features.formula.Row;
import io.gramstream.internal.features.formula.RowAttributes;
import io.gramstream.internal.solver.data.Blend;
import io.gramstream.internal.solver.data.ColumnSummaries;
import io.gramstream.internal.solver.data.CondensedRows;
import io.gramstream.internal.solver.data.GlmData;
import io.gramstream.internal.solver.data.QuadraticApproximation;
import io.gramstream.internal.solver.loss.Loss;
import io.gramstream.moments.Moments;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.function.Consumer;
import java.util.function.ToDoubleFunction;
import java.util.function.ToLongFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What a GLM keeps of the rows that it has discarded: their moments, their quadratics, and a
 * sample. All merge, decay and leave the window as gaussian moments do.
 */
public final class CondensedCells {
  /** A sample corrects up to this many features, or one for so many of its rows if that is more. */
  private static final int MAX_FEATURES = 100;

  private static final int MIN_ROWS_A_FEATURE = 50;

  /** Rows wait until they are this fraction of the sample, since thinning reads all of that. */
  private static final int BLOCKS_A_SAMPLE = 10;

  /** The column of the plain moments that has each row's squared Pearson residual. */
  private static final FeatureKey PEARSON = Expansion.note("pearson");

  private static final double MAX_PEARSON = 1e100;

  private final AggregationSpec spec;
  private final GaussianStatistics plain;
  private final QuadraticCells unsampled;
  private WeightedSample sample;
  private Anchors anchors;

  CondensedCells(AggregationSpec spec) {
    this(
        spec,
        new GaussianStatistics(spec.ofMoments()),
        new QuadraticCells(spec),
        null,
        Anchors.NONE);
  }

  /** Takes ownership of the parts. */
  public CondensedCells(
      AggregationSpec spec,
      GaussianStatistics plain,
      QuadraticCells unsampled,
      @Nullable WeightedSample sample,
      Anchors anchors) {
    this.spec = spec;
    this.plain = plain;
    this.unsampled = unsampled;
    this.sample = sample == null ? new WeightedSample(spec) : sample;
    this.anchors = anchors;
  }

  /** The moments of all the rows as they came, with a column for each class. */
  public GaussianStatistics plain() {
    return plain;
  }

  /** The quadratic of the rows that could not be sampled. */
  public QuadraticCells unsampled() {
    return unsampled;
  }

  public WeightedSample sample() {
    return sample;
  }

  /** The last points of expansion. */
  public Anchors anchors() {
    return anchors;
  }

  boolean isEmpty() {
    return plain.cells().isEmpty();
  }

  /** Whether a model of so many features keeps a sample. If not, any that it has is dropped. */
  boolean limitSample(int features) {
    int size = spec.sampleRows();
    boolean samples =
        spec.family() == Family.COX
            || (size > 0 && features <= Math.max(MAX_FEATURES, size / MIN_ROWS_A_FEATURE));
    if (!samples && !sample.isEmpty()) {
      unsampled.combine(sample.quadratics().get(0));
      sample = new WeightedSample(spec);
    }
    return samples;
  }

  /** Whether so many retained rows overflow the sample, and make a block. */
  boolean isWorthThinning(long waiting, long newest) {
    return waiting * BLOCKS_A_SAMPLE >= spec.sampleRows()
        && waiting + sample.rows().countAt(newest) > spec.sampleRows();
  }

  /** Condenses the retained rows of some data, about points that were fitted to all of that. */
  void add(
      RetainedRows rows,
      long newest,
      GlmLayout layout,
      GlmData data,
      ColumnSummaries summaries,
      Anchors about) {
    anchors = about;
    boolean samples = about.points().size() == Anchors.COUNT;
    Loss loss = spec.loss();
    double scale = loss.scale(summaries.targetMean());
    Expansion expansion = Expansion.of(spec, scale);
    List<Consumer<Row>> annotators =
        IntStream.range(0, about.points().size())
            .mapToObj(
                a -> expansion.annotator(Anchors.noteName(a), about.points().get(a), layout, data))
            .toList();
    String estimate = Anchors.noteName(0);
    ToDoubleFunction<Row> leverage = leverage(layout, summaries);
    // Seeded by the state, so that the same rows in the same blocks give the same fit.
    SplittableRandom random = new SplittableRandom(31 * newest + data.rows());
    long[] added = {0};
    rows.forEachRowAt(
        newest,
        row -> {
          annotators.forEach(annotator -> annotator.accept(row));
          Row asItCame = row.copy(key -> key.isFeature() || key.term() == RowAttributes.CLASS);
          if (loss.hasDispersion()) {
            double link = row.valueOf(Expansion.note(estimate)) + row.offset();
            asItCame
                .sparse()
                .add(PEARSON, Math.min(MAX_PEARSON, loss.pearson(row.dense()[0], link)));
          }
          plain.accept(asItCame);
          if (!samples) {
            expansion.expand(row, estimate, unsampled);
            return;
          }
          sample.add(row, expansion, scale);
          // A backfill has any number of rows.
          if (++added[0] % (2L * Math.max(1, spec.sampleRows())) == 0) {
            sample.thin(newest, leverage, random);
          }
        });
    sample.thin(newest, leverage, random);
    advanceTo(newest);
  }

  void combine(CondensedCells other) {
    plain.combine(other.plain);
    unsampled.combine(other.unsampled);
    sample.combine(other.sample);
    anchors = anchors.points().size() < other.anchors.points().size() ? other.anchors : anchors;
  }

  void advanceTo(long time) {
    plain.advanceTo(time);
    unsampled.advanceTo(time);
    sample.advanceTo(time);
  }

  /**
   * The solver's view of these cells.
   *
   * @param columns gains the columns of the sample's blocks
   * @param withReplicate whether a fit should measure the sample's noise
   */
  CondensedRows rows(GlmLayout layout, RetainedRows columns, long newest, boolean withReplicate) {
    if (isEmpty()) {
      return CondensedRows.NONE;
    }
    List<CondensedRows.Totals> totals = totals(layout);
    List<QuadraticApproximation> ofAll =
        new ArrayList<>(unsampled.quadratics(layout, QuadraticApproximation.UNSAMPLED, 1));
    if (sample.isEmpty()) {
      return new CondensedRows(
          totals, ofAll, CondensedRows.Sample.NONE, CondensedRows.Sample.NONE, Blend.NONE);
    }
    ofAll.addAll(sample.ofAll(layout));
    List<Moments> folds = totals.stream().map(CondensedRows.Totals::plain).toList();
    double mean =
        folds.stream().mapToDouble(fold -> fold.weight() * fold.mean(0)).sum() / plain.weight();
    Expansion expansion = Expansion.of(spec, spec.loss().scale(mean));
    return new CondensedRows(
        totals,
        ofAll,
        sample.view(false, columns, newest, layout, expansion),
        withReplicate
            ? sample.view(true, columns, newest, layout, expansion)
            : CondensedRows.Sample.NONE,
        anchors.blend(layout, folds));
  }

  long sum(ToLongFunction<GaussianStatistics> ofCells, ToLongFunction<WeightedSample> ofRows) {
    return ofCells.applyAsLong(plain)
        + unsampled.sum(ofCells)
        + (sample.isEmpty() ? 0 : sample.sum(ofCells) + ofRows.applyAsLong(sample));
  }

  private List<CondensedRows.Totals> totals(GlmLayout layout) {
    List<Moments> folds = layout.moments(plain);
    List<FeatureKey> summed =
        Stream.concat(layout.classes().stream().map(RowAttributes::ofClass), Stream.of(PEARSON))
            .toList();
    List<CondensedRows.Totals> totals = new ArrayList<>();
    for (double[] sums :
        new FeatureLayout(plain, Set.copyOf(summed)).sums(summed, layout.folds())) {
      totals.add(
          new CondensedRows.Totals(
              folds.get(totals.size()),
              Arrays.copyOf(sums, sums.length - 1),
              sums[sums.length - 1]));
    }
    return totals;
  }

  /** A row's mean squared distance from the features' means, in their standard deviations. */
  private static ToDoubleFunction<Row> leverage(GlmLayout layout, ColumnSummaries summaries) {
    Map<FeatureKey, Integer> features = new HashMap<>();
    layout.columns().forEach(column -> features.put(column, features.size()));
    int[] dense = layout.featureOfColumn(List.of());
    double[] scales =
        IntStream.range(0, features.size())
            .mapToDouble(j -> summaries.deviation(j) > 0 ? 1 / summaries.deviation(j) : 0)
            .toArray();
    return row -> {
      double sum = 0;
      for (int c = 0; c < dense.length; c++) {
        double z = (row.dense()[1 + c] - summaries.mean(dense[c])) * scales[dense[c]];
        sum += z * z;
      }
      for (int e = 0; e < row.sparse().size(); e++) {
        Integer j = row.sparse().key(e).isFeature() ? features.get(row.sparse().key(e)) : null;
        double z = j == null ? 0 : (row.sparse().value(e) - summaries.mean(j)) * scales[j];
        sum += z * z;
      }
      return sum / Math.max(1, scales.length);
    };
  }
}
