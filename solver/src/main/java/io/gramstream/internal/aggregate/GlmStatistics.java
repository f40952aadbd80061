package io.gramstream.internal.aggregate;

import io.gramstream.family.Family;
import io.gramstream.internal.features.formula.FeatureKey;
import io.gramstream.internal.features.formula.Row;
import io.gramstream.internal.features.formula.RowAttributes;
import io.gramstream.internal.solver.algorithm.glm.Likelihood;
import io.gramstream.internal.solver.data.ColumnSummaries;
import io.gramstream.internal.solver.data.CondensedRows;
import io.gramstream.internal.solver.data.GlmData;
import io.gramstream.internal.solver.data.RowBlock;
import io.gramstream.internal.solver.kernel.Vectors;
import io.gramstream.internal.solver.loss.Loss;
import io.gramstream.path.Dataset;
import io.gramstream.path.Ties;
import java.util.Arrays;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;

/**
 * The statistics of any family but the gaussian. Rows are retained, and fits exact, until {@link
 * #condense} replaces them by {@link CondensedCells}.
 */
public final class GlmStatistics extends SufficientStatistics {
  /** A class that a fit lacks is scored as this much less likely, in logs, than its mean class. */
  private static final double UNKNOWN_CLASS = Math.log(Loss.MIN_MEAN);

  private final CondensedCells condensed;
  private RetainedRows retained;

  GlmStatistics(AggregationSpec spec) {
    this(spec, NO_TIME, new RetainedRows(spec), new CondensedCells(spec));
  }

  /** Takes ownership of the rows and the cells. */
  public GlmStatistics(
      AggregationSpec spec, long newest, RetainedRows retained, CondensedCells condensed) {
    super(spec, newest);
    this.retained = retained;
    this.condensed = condensed;
  }

  /** The rows not yet condensed. */
  public RetainedRows retained() {
    return retained;
  }

  public CondensedCells condensed() {
    return condensed;
  }

  @Override
  public boolean accept(Row row) {
    if (row.weight() > 0
        && (newest == NO_TIME || spec.decayAndWindow().isInWindow(row.time(), newest))) {
      retained.add(row);
      advanceTo(row.time());
    }
    return row.weight() > 0;
  }

  @Override
  public void combine(SufficientStatistics statistics) {
    GlmStatistics other = (GlmStatistics) statistics;
    advanceTo(other.newest);
    condensed.combine(other.condensed);
    other.retained.forEachRow(this::accept);
  }

  @Override
  public void condense() {
    retained = retained.inWindow(newest);
    condensed.sample().dropExpired(newest);
    boolean samples =
        condensed.limitSample(spec.formula().denseColumns().size() + sparseColumns().size());
    long waiting = retained.countAt(newest);
    boolean due =
        condensed.isEmpty()
            ? waiting > spec.sampleRows() && RenewableEstimator.canBegin(this)
            : !samples || condensed.isWorthThinning(waiting, newest);
    if (due && waiting > 0) {
      GlmLayout layout = layout(classes(), 1);
      GlmData data = glmData(layout);
      ColumnSummaries summaries = ColumnSummaries.of(data, fold -> true);
      Anchors anchors = RenewableEstimator.anchors(this, layout, data, summaries, samples);
      condensed.add(retained, newest, layout, data, summaries, anchors);
      retained = new RetainedRows(spec);
    }
  }

  @Override
  public boolean isExact() {
    return condensed.isEmpty();
  }

  @Override
  public long rows() {
    return condensed.plain().rows() + retained.countAt(newest);
  }

  @Override
  public double weight() {
    double sum = condensed.plain().weight();
    for (RowBlock block : retained.blocksAt(newest)) {
      sum += Arrays.stream(block.weights()).sum();
    }
    return sum;
  }

  @Override
  public Set<FeatureKey> sparseColumns() {
    return columns(FeatureKey::isFeature);
  }

  @Override
  public List<String> classes() {
    return spec.family() != Family.MULTINOMIAL
        ? List.of()
        : columns(column -> column.term() == RowAttributes.CLASS).stream()
            .sorted()
            .map(column -> column.parts().get(0))
            .toList();
  }

  @Override
  public Dataset dataset() {
    GlmLayout layout = layout(classes(), spec.folds());
    return layout.dataset(glmData(layout, true));
  }

  @Override
  public double meanDeviance(int target, double intercept, Map<String, Double> coefficients) {
    return meanDeviance(
        List.of(new FittedTarget(spec.formula().targetNames().get(0), intercept, coefficients)));
  }

  /** Exact on the retained rows, and approximate on the condensed ones. */
  @Override
  public double meanDeviance(List<FittedTarget> fit) {
    Set<String> classes = new LinkedHashSet<>();
    if (spec.family() == Family.MULTINOMIAL) {
      int prefix = RowAttributes.classTarget(spec.formula().targetNames().get(0), "").length();
      fit.forEach(own -> classes.add(own.target().substring(prefix)));
      classes.addAll(classes());
    }
    GlmLayout layout = GlmLayout.of(spec.formula(), sparseColumns(), List.copyOf(classes), 1);
    double[][] byClass = new double[layout.targets().size()][];
    double[] unknown = new double[layout.columns().size() + 1];
    unknown[layout.columns().size()] = UNKNOWN_CLASS;
    Arrays.fill(byClass, unknown);
    for (int k = 0; k < fit.size(); k++) {
      byClass[k] = layout.coefficients(fit.get(k));
      Vectors.axpy(1.0 / fit.size(), byClass[k], unknown);
    }
    // Centred on these rows, a model with no intercept has one of 0.
    return new Likelihood(glmData(layout), true, fold -> true, Ties.EFRON).meanDeviance(byClass);
  }

  @Override
  public long heapBytes() {
    return retained.heapBytes()
        + condensed.sum(GaussianStatistics::heapBytes, WeightedSample::rowHeapBytes);
  }

  @Override
  public long storedBytes() {
    return retained.bytes()
        + condensed.sum(GaussianStatistics::storedBytes, sample -> sample.rows().bytes());
  }

  @Override
  GaussianStatistics plain() {
    GaussianStatistics all = new GaussianStatistics(condensed.plain().spec());
    all.combine(condensed.plain());
    retained.forEachRow(row -> all.accept(row.copy(FeatureKey::isFeature)));
    return all;
  }

  GlmLayout layout(List<String> classes, int folds) {
    AggregationSpec.requireClasses(classes.size());
    return GlmLayout.of(spec.formula(), sparseColumns(), classes, folds);
  }

  GlmData glmData(GlmLayout layout) {
    return glmData(layout, false);
  }

  private GlmData glmData(GlmLayout layout, boolean withReplicate) {
    // The sample's columns follow the retained rows', so that one table serves both.
    RetainedRows all = new RetainedRows(spec, retained.columns(), List.of());
    CondensedRows rest = condensed.rows(layout, all, newest, withReplicate);
    return new GlmData(
        spec.family(),
        spec.loss(),
        layout.columns().size(),
        layout.folds(),
        rows(),
        layout.featureOfColumn(all.columns()),
        layout.response(all.columns()),
        retained.blocksAt(newest),
        rest);
  }

  /** The sparse columns of one kind that the rows in the window have. */
  private Set<FeatureKey> columns(Predicate<FeatureKey> kind) {
    Set<FeatureKey> columns = condensed.plain().sparseColumns();
    if (spec.decayAndWindow().step() == 0) {
      columns.addAll(retained.columns());
    } else {
      retained.forEachRowAt(
          newest,
          row -> {
            for (int e = 0; e < row.sparse().size(); e++) {
              columns.add(row.sparse().key(e));
            }
          });
    }
    columns.removeIf(kind.negate());
    return columns;
  }

  @Override
  public void advanceTo(long time) {
    if (time > newest) {
      boolean newBucket =
          newest == NO_TIME
              || spec.decayAndWindow().bucket(time) > spec.decayAndWindow().bucket(newest);
      newest = time;
      if (newBucket) {
        retained.advanceTo(time);
      }
      condensed.advanceTo(time);
    }
  }
}
