package io.gramstream.internal.aggregate;

import io.gramstream.internal.features.formula.FeatureKey;
import io.gramstream.internal.features.formula.Formula;
import io.gramstream.internal.features.formula.Row;
import io.gramstream.internal.features.predict.Predictor;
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
 * The statistics of a binomial or Poisson model. They are its rows, and so exact, until {@link
 * #condense} lets a {@link QuadraticApproximation} stand for those. Quadratics merge, age and leave
 * the window as gaussian moments do.
 */
public final class GlmStatistics implements SufficientStatistics {
  private final AggregationSpec scheme;
  private final QuadraticCells past;
  private RetainedRows log;
  private long newest;

  /** Where the last quadratic was taken, to start the next estimate from. */
  private Map<String, Double> estimate = Map.of();

  GlmStatistics(AggregationSpec scheme) {
    this(scheme, NO_TIME, new RetainedRows(scheme), new QuadraticCells(scheme));
  }

  /** Statistics that own these rows and expansions. */
  public GlmStatistics(AggregationSpec scheme, long newest, RetainedRows log, QuadraticCells past) {
    this.scheme = scheme;
    this.newest = newest;
    this.log = log;
    this.past = past;
  }

  /** The rows that no quadratic stands for. */
  public RetainedRows log() {
    return log;
  }

  public QuadraticCells past() {
    return past;
  }

  @Override
  public boolean accept(Row row) {
    if (row.weight() > 0 && (newest == NO_TIME || scheme.ageing().holds(row.time(), newest))) {
      log.add(row);
      advanceTo(row.time());
    }
    return row.weight() > 0;
  }

  @Override
  public void combine(SufficientStatistics statistics) {
    GlmStatistics other = (GlmStatistics) statistics;
    advanceTo(other.newest);
    past.combine(other.past);
    other.log.forEachRow(this::accept);
  }

  @Override
  public void condense() {
    if (log.isEmpty() || (past.isEmpty() && !RenewableEstimator.canBegin(this))) {
      return;
    }
    PathPoint point = RenewableEstimator.estimate(this, estimate);
    ToDoubleFunction<Row> link =
        Predictor.linkOfRows(scheme.formula(), point.intercept(), point.coefficients());
    log.forEachRow(row -> past.add(row, scheme.family(), link.applyAsDouble(row)));
    log = new RetainedRows(scheme);
    estimate = point.coefficients();
  }

  @Override
  public AggregationSpec scheme() {
    return scheme;
  }

  @Override
  public long newest() {
    return newest;
  }

  @Override
  public long rows() {
    return past.plain().rows() + (long) sumOfWeights(Math::signum);
  }

  @Override
  public double weight() {
    return past.plain().weight() + sumOfWeights(DoubleUnaryOperator.identity());
  }

  @Override
  public Set<FeatureKey> sparseColumns() {
    Set<FeatureKey> columns = past.plain().sparseColumns();
    if (scheme.ageing().step() == 0) {
      columns.addAll(log.columns());
      return columns;
    }
    log.forEachRow(
        row -> {
          for (int e = 0;
              scheme.ageing().holds(row.time(), newest) && e < row.sparse().size();
              e++) {
            columns.add(row.sparse().key(e));
          }
        });
    return columns;
  }

  @Override
  public Dataset dataset() {
    List<FeatureKey> columns = columns();
    return named(cases(columns, scheme.folds()), columns);
  }

  /** Exact on the rows that are kept, and to second order on the others. */
  @Override
  public double meanDeviance(int target, double intercept, Map<String, Double> coefficients) {
    DoubleSummaryStatistics deviances = new DoubleSummaryStatistics();
    ToDoubleFunction<Row> link = Predictor.linkOfRows(scheme.formula(), intercept, coefficients);
    DecayAndWindow ageing = scheme.ageing();
    log.forEachRow(
        row -> {
          if (ageing.holds(row.time(), newest)) {
            double deviance =
                scheme.family().deviance(row.dense()[0], link.applyAsDouble(row) + row.shift());
            deviances.accept(row.weight() * ageing.between(row.time(), newest) * deviance);
          }
        });
    return (past.deviance(intercept, coefficients) + deviances.getSum()) / weight();
  }

  @Override
  public long heapBytes() {
    return log.heapBytes() + past.sum(GaussianStatistics::heapBytes);
  }

  @Override
  public long storedBytes() {
    return log.bytes() + past.sum(GaussianStatistics::storedBytes);
  }

  /** The column of each feature. */
  List<FeatureKey> columns() {
    return new FeatureLayout(past.plain(), sparseColumns()).columns();
  }

  GlmData cases(List<FeatureKey> columns, int folds) {
    Map<FeatureKey, Integer> features = new HashMap<>();
    columns.forEach(column -> features.put(column, features.size()));
    int[] featureOfColumn =
        Stream.concat(scheme.formula().denseColumns().stream(), log.columns().stream())
            .mapToInt(column -> features.getOrDefault(column, -1))
            .toArray();
    return new GlmData(
        scheme.family(),
        columns.size(),
        folds,
        rows(),
        featureOfColumn,
        log.blocksAt(newest),
        past.quadratics(sparseColumns(), folds));
  }

  Dataset named(GlmData cases, List<FeatureKey> columns) {
    Formula formula = scheme.formula();
    return Datasets.of(
            formula.names(columns), formula.targetNames().get(0), formula.hasIntercept(), cases)
        .withTerms(formula.termNames(columns));
  }

  private double sumOfWeights(DoubleUnaryOperator term) {
    double sum = 0;
    for (RowBlock block : log.blocksAt(newest)) {
      sum += Arrays.stream(block.weights()).map(term).sum();
    }
    return sum;
  }

  private void advanceTo(long time) {
    if (time > newest) {
      boolean newBucket =
          newest == NO_TIME || scheme.ageing().bucket(time) > scheme.ageing().bucket(newest);
      newest = time;
      past.advanceTo(time);
      if (newBucket) {
        log.advanceTo(time);
      }
    }
  }
}
