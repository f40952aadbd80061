package io.gramstream.internal.aggregate;

import io.gramstream.Regression;
import io.gramstream.internal.features.formula.FeatureKey;
import io.gramstream.internal.features.formula.Formula;
import io.gramstream.internal.solver.data.ColumnSummaries;
import io.gramstream.internal.solver.data.GlmData;
import io.gramstream.internal.solver.data.RowBlock;
import io.gramstream.internal.solver.data.RowBlockBuilder;
import io.gramstream.internal.solver.loss.FamilyLosses;
import io.gramstream.path.Criterion;
import io.gramstream.path.Dataset;
import io.gramstream.path.FitOptions;
import io.gramstream.path.Method;
import io.gramstream.path.PathPoint;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.IntPredicate;
import java.util.stream.Stream;
import java.util.stream.StreamSupport;

/**
 * One step of renewable estimation (Luo and Song, 2020): an estimate from the exact likelihood of
 * the new rows and the quadratic approximation of the old ones. The new rows are then expanded
 * about it.
 *
 * <p>A quadratic about an extreme estimate has almost no curvature, so its rows would be forgotten.
 * A weak prior therefore regularises the estimate. It enters no quadratic, and so no published fit.
 */
final class RenewableEstimator {
  /** The first estimate needs this many rows, and this many of the rarer class per feature. */
  private static final int MIN_ROWS = 500;

  private static final int MIN_EVENTS_PER_FEATURE = 10;

  /** Retained rows of this size are condensed regardless. */
  private static final int MAX_BYTES = 4 << 20;

  /** The estimate's own error enters the quadratic only at second order. */
  private static final double TOLERANCE = 1e-7;

  /** The share of deviance explained that counts as separation of the classes. */
  private static final double SEPARATED = 0.999;

  private RenewableEstimator() {}

  /** The point about which to expand the retained rows. */
  static PathPoint estimate(
      GlmStatistics statistics,
      List<FeatureKey> columns,
      GlmData rows,
      ColumnSummaries summaries,
      Map<String, Double> start) {
    Formula formula = statistics.spec().formula();

    double rowWeight = priorWeight(statistics, summaries);
    GlmData glmData = withPseudoObservation(rows, summaries, rowWeight, statistics.newest());
    Dataset data = statistics.toDataset(glmData, columns);
    Set<FeatureKey> dense = Set.copyOf(formula.denseColumns());
    Map<String, Object> options =
        prior(
            data.features(),
            ColumnSummaries.of(glmData, fold -> true),
            j -> !dense.contains(columns.get(j)),
            rowWeight);
    Map<String, Double> warmStart = new HashMap<>(start);
    warmStart.keySet().retainAll(Set.copyOf(data.features()));
    options.put("start", warmStart.isEmpty() ? null : warmStart);
    return Regression.fit(data, FitOptions.defaults().with(options)).get(0).points().get(0);
  }

  /**
   * The weight of the prior: that of a row. But a row can stand for very many trials, with few
   * events among them. Then it is that of one event, or of a thousandth of all.
   */
  private static double priorWeight(GlmStatistics statistics, ColumnSummaries summaries) {
    RowBlock sample = statistics.retained().blocks().iterator().next();
    double row = Arrays.stream(sample.weights()).average().orElseThrow();
    double mean = summaries.targetMean();
    double rarer =
        FamilyLosses.of(statistics.spec().family()).isBinary() ? Math.min(mean, 1 - mean) : mean;
    double event = Math.min(1, summaries.typicalTarget());
    return Math.min(row, Math.max(event, rarer * summaries.weight() / 1000));
  }

  /** Whether the retained rows support an estimate good enough for the first quadratic. */
  static boolean canBegin(GlmStatistics statistics) {
    AggregationSpec spec = statistics.spec();
    RetainedRows retained = statistics.retained();
    long rows = 0;
    long events = 0;
    long failures = 0;
    for (RowBlock block : retained.blocksAt(statistics.newest())) {
      for (int i = 0; i < block.size(); i++) {
        rows += block.weights()[i] > 0 ? 1 : 0;
        events += block.weights()[i] > 0 && block.targets()[i] > 0 ? 1 : 0;
        failures += block.weights()[i] > 0 && block.targets()[i] < 1 ? 1 : 0;
      }
    }
    long rarer = FamilyLosses.of(spec.family()).isBinary() ? Math.min(events, failures) : events;
    long width = spec.formula().denseWidth() + (long) retained.columns().size();
    // A row with a share has both classes, so no feature separates them.
    boolean hasShares = events + failures > rows;
    return retained.bytes() >= MAX_BYTES
        || (rows >= MIN_ROWS
            && rarer >= MIN_EVENTS_PER_FEATURE * width
            && (hasShares || !isSeparated(statistics)));
  }

  /** Under separation, no quadratic approximates the likelihood. */
  private static boolean isSeparated(GlmStatistics statistics) {
    if (!FamilyLosses.of(statistics.spec().family()).isBinary()) {
      return false;
    }
    List<FeatureKey> columns = statistics.columns();
    Dataset data = statistics.toDataset(statistics.glmData(columns, 1), columns);
    FitOptions newton = FitOptions.builder().method(Method.NEWTON).build();
    return Regression.fit(data, newton).get(0).selectedPoint().devianceExplained().orElse(0)
        > SEPARATED;
  }

  /**
   * A ridge penalty equal to a standard normal prior on the effect of one standard deviation; for a
   * level or an indicator, which may be rare, on the effect of its presence.
   */
  private static Map<String, Object> prior(
      List<String> features, ColumnSummaries summaries, IntPredicate isSparse, double rowWeight) {
    Map<String, Double> factors = new HashMap<>();
    for (int j = 0; j < features.size(); j++) {
      double variance = summaries.deviation(j) * summaries.deviation(j);

      factors.put(
          features.get(j),
          variance > 0 && (summaries.isIndicator(j) || isSparse.test(j))
              ? Math.max(1, Math.min(1 / variance, 1e12))
              : 1);
    }
    double meanFactor = factors.values().stream().mapToDouble(f -> f).average().orElse(1);
    Map<String, Object> options = new HashMap<>();
    options.put("alpha", 0);
    options.put("lambda", List.of(meanFactor * rowWeight / summaries.weight()));
    options.put("penalty_factor", factors.isEmpty() ? null : factors);
    options.put("tolerance", TOLERANCE);
    options.put("select", Criterion.LAST);
    return options;
  }

  /** Adds a pseudo-observation of ½, which keeps the intercept finite while there is one class. */
  private static GlmData withPseudoObservation(
      GlmData glmData, ColumnSummaries summaries, double weight, long time) {
    RowBlock template = glmData.blocks().iterator().next();
    double[] centre = new double[template.denseWidth()];
    Arrays.setAll(centre, c -> summaries.mean(glmData.featureOfColumn()[c]));
    RowBlockBuilder row = new RowBlockBuilder(centre.length);
    row.add(
        0.5, Arrays.stream(template.offsets()).average().orElseThrow(), weight, time, 0, centre);
    for (int e = template.starts()[0]; e < template.starts()[1]; e++) {
      row.addEntry(template.columns()[e], template.values()[e]);
    }
    Iterable<RowBlock> blocks =
        () ->
            Stream.concat(
                    StreamSupport.stream(glmData.blocks().spliterator(), false),
                    Stream.of(row.build()))
                .iterator();
    return new GlmData(
        glmData.family(),
        glmData.features(),
        1,
        glmData.rows() + 1,
        glmData.featureOfColumn(),
        blocks,
        glmData.quadratics());
  }
}
