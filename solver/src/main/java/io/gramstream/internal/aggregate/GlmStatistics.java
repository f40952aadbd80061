package io.gramstream.internal.aggregate;

import io.gramstream.internal.features.formula.FeatureKey;
import io.gramstream.internal.features.formula.Formula;
import io.gramstream.internal.features.formula.Row;
import io.gramstream.internal.solver.data.ColumnSummaries;
import io.gramstream.internal.solver.data.GlmData;
import io.gramstream.internal.solver.data.QuadraticApproximation;
import io.gramstream.internal.solver.data.RowBlock;
import io.gramstream.internal.solver.problem.Datasets;
import io.gramstream.path.Dataset;
import io.gramstream.path.PathPoint;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.DoubleUnaryOperator;
import java.util.function.ToDoubleFunction;
import java.util.stream.Stream;

/**
 * The statistics of a binomial or Poisson GLM. Rows are retained, and fits exact, until {@link
 * #condense} replaces them by a {@link QuadraticApproximation}. That merges, decays and leaves the
 * window as gaussian moments do.
 */
public final class GlmStatistics extends SufficientStatistics {
  private final QuadraticCells quadratic;
  private RetainedRows retained;

  /** The last expansion point: the warm start of the next estimate. */
  private Map<String, Double> estimate = Map.of();

  GlmStatistics(AggregationSpec spec) {
    this(spec, NO_TIME, new RetainedRows(spec), new QuadraticCells(spec));
  }

  /** Takes ownership of the rows and the quadratic. */
  public GlmStatistics(
      AggregationSpec spec, long newest, RetainedRows retained, QuadraticCells quadratic) {
    super(spec, newest);
    this.retained = retained;
    this.quadratic = quadratic;
  }

  /** The rows not yet condensed into the quadratic. */
  public RetainedRows retained() {
    return retained;
  }

  public QuadraticCells quadratics() {
    return quadratic;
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
    quadratic.combine(other.quadratic);
    other.retained.forEachRow(this::accept);
  }

  @Override
  public void condense() {
    if (retained.isEmpty() || (quadratic.isEmpty() && !RenewableEstimator.canBegin(this))) {
      return;
    }
    List<FeatureKey> columns = columns();
    GlmData data = glmData(columns, 1);
    ColumnSummaries summaries = ColumnSummaries.of(data, fold -> true);
    PathPoint point = RenewableEstimator.estimate(this, columns, data, summaries, estimate);
    double scale = data.loss().scale(summaries.targetMean());
    ToDoubleFunction<Row> linearPredictor =
        spec.formula().linearPredictor(point.intercept(), point.coefficients());
    retained.forEachRow(
        row -> quadratic.add(row, spec.family(), linearPredictor.applyAsDouble(row), scale));
    retained = new RetainedRows(spec);
    estimate = point.coefficients();
  }

  @Override
  public long rows() {
    return quadratic.plain().rows() + (long) sumOfWeights(Math::signum);
  }

  @Override
  public double weight() {
    return quadratic.plain().weight() + sumOfWeights(DoubleUnaryOperator.identity());
  }

  @Override
  public Set<FeatureKey> sparseColumns() {
    Set<FeatureKey> columns = quadratic.plain().sparseColumns();
    if (spec.decayAndWindow().step() == 0) {
      columns.addAll(retained.columns());
      return columns;
    }
    retained.forEachRow(
        row -> {
          boolean inWindow = spec.decayAndWindow().isInWindow(row.time(), newest);
          for (int e = 0; inWindow && e < row.sparse().size(); e++) {
            columns.add(row.sparse().key(e));
          }
        });
    return columns;
  }

  @Override
  public Dataset dataset() {
    List<FeatureKey> columns = columns();
    return toDataset(glmData(columns, spec.folds()), columns);
  }

  /** Exact on the retained rows, and to second order on the condensed ones. */
  @Override
  public double meanDeviance(int target, double intercept, Map<String, Double> coefficients) {
    DoubleSummaryStatistics deviances = new DoubleSummaryStatistics();
    ToDoubleFunction<Row> linearPredictor = spec.formula().linearPredictor(intercept, coefficients);
    DecayAndWindow decay = spec.decayAndWindow();
    retained.forEachRow(
        row -> {
          if (decay.isInWindow(row.time(), newest)) {
            double deviance =
                spec.family()
                    .deviance(row.dense()[0], linearPredictor.applyAsDouble(row) + row.offset());
            deviances.accept(row.weight() * decay.decayBetween(row.time(), newest) * deviance);
          }
        });
    return (quadratic.deviance(intercept, coefficients) + deviances.getSum()) / weight();
  }

  @Override
  public long heapBytes() {
    return retained.heapBytes() + quadratic.sum(GaussianStatistics::heapBytes);
  }

  @Override
  public long storedBytes() {
    return retained.bytes() + quadratic.sum(GaussianStatistics::storedBytes);
  }

  @Override
  GaussianStatistics plain() {
    GaussianStatistics all = new GaussianStatistics(quadratic.plain().spec());
    all.combine(quadratic.plain());
    retained.forEachRow(all::accept);
    return all;
  }

  List<FeatureKey> columns() {
    return new FeatureLayout(quadratic.plain(), sparseColumns()).columns();
  }

  GlmData glmData(List<FeatureKey> columns, int folds) {
    Map<FeatureKey, Integer> features = new HashMap<>();
    columns.forEach(column -> features.put(column, features.size()));
    int[] featureOfColumn =
        Stream.concat(spec.formula().denseColumns().stream(), retained.columns().stream())
            .mapToInt(column -> features.getOrDefault(column, -1))
            .toArray();
    return new GlmData(
        spec.family(),
        columns.size(),
        folds,
        rows(),
        featureOfColumn,
        retained.blocksAt(newest),
        quadratic.quadratics(sparseColumns(), folds));
  }

  Dataset toDataset(GlmData data, List<FeatureKey> columns) {
    Formula formula = spec.formula();
    return Datasets.of(
            formula.columnNames(columns),
            formula.targetNames().get(0),
            formula.hasIntercept(),
            data)
        .withTerms(formula.termNames(columns));
  }

  private double sumOfWeights(DoubleUnaryOperator term) {
    double sum = 0;
    for (RowBlock block : retained.blocksAt(newest)) {
      sum += Arrays.stream(block.weights()).map(term).sum();
    }
    return sum;
  }

  @Override
  public void advanceTo(long time) {
    if (time > newest) {
      boolean newBucket =
          newest == NO_TIME
              || spec.decayAndWindow().bucket(time) > spec.decayAndWindow().bucket(newest);
      newest = time;
      quadratic.advanceTo(time);
      if (newBucket) {
        retained.advanceTo(time);
      }
    }
  }
}
