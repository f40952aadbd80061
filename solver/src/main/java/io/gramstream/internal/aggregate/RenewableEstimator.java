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
 * the new rows and the quadratic of the old ones, and then the new rows' quadratic about it.
 *
 * <p>A quadratic about a wild estimate has almost no curvature, so its rows would be forgotten. The
 * estimate is therefore tamed by a weak prior. The prior is no part of the quadratic, and so of no
 * published fit.
 */
final class RenewableEstimator {
  /** The first estimate waits for so many rows, and for so many of the rarer class a feature. */
  private static final int MIN_ROWS = 500;

  private static final int EVENTS_A_FEATURE = 10;

  /** Unless the rows take this much. */
  private static final int MAX_BYTES = 4 << 20;

  /** The estimate's own error enters the quadratic only at second order. */
  private static final double TOLERANCE = 1e-7;

  /** A fit that explains so much of the deviance has all but separated the classes. */
  private static final double SEPARATED = 0.999;

  private RenewableEstimator() {}

  /** The point about which the rows in the log are to be expanded. */
  static PathPoint estimate(GlmStatistics statistics, Map<String, Double> start) {
    Formula formula = statistics.scheme().formula();

    List<FeatureKey> columns = statistics.columns();
    RowBlock sample = statistics.log().blocks().iterator().next();
    double rowWeight = Arrays.stream(sample.weights()).average().orElseThrow();
    GlmData cases = withHalfAnEvent(statistics.cases(columns, 1), rowWeight, statistics.newest());
    Dataset data = statistics.named(cases, columns);
    Set<FeatureKey> dense = Set.copyOf(formula.denseColumns());
    Map<String, Object> keys =
        prior(
            data.features(),
            ColumnSummaries.of(cases, fold -> true),
            j -> !dense.contains(columns.get(j)),
            rowWeight);
    Map<String, Double> known = new HashMap<>(start);
    known.keySet().retainAll(Set.copyOf(data.features()));
    keys.put("start", known.isEmpty() ? null : known);
    return Regression.fit(data, FitOptions.defaults().with(keys)).get(0).points().get(0);
  }

  /** Whether rows with no quadratic before them give an estimate that is worth one. */
  static boolean canBegin(GlmStatistics statistics) {
    AggregationSpec scheme = statistics.scheme();
    RetainedRows log = statistics.log();
    long rows = 0;
    long events = 0;
    for (RowBlock block : log.blocksAt(statistics.newest())) {
      for (int i = 0; i < block.size(); i++) {
        rows += block.weights()[i] > 0 ? 1 : 0;
        events += block.weights()[i] > 0 && block.targets()[i] > 0 ? 1 : 0;
      }
    }
    long rarer =
        FamilyLosses.of(scheme.family()).isBinary() ? Math.min(events, rows - events) : events;
    long width = scheme.formula().denseWidth() + (long) log.columns().size();
    return log.bytes() >= MAX_BYTES
        || (rows >= MIN_ROWS && rarer >= EVENTS_A_FEATURE * width && !isSeparated(statistics));
  }

  /** No quadratic is near the likelihood of separated classes. */
  private static boolean isSeparated(GlmStatistics statistics) {
    if (!FamilyLosses.of(statistics.scheme().family()).isBinary()) {
      return false;
    }
    List<FeatureKey> columns = statistics.columns();
    Dataset data = statistics.named(statistics.cases(columns, 1), columns);
    FitOptions newton = FitOptions.builder().method(Method.NEWTON).build();
    return Regression.fit(data, newton).get(0).selectedPoint().devianceExplained().orElse(0)
        > SEPARATED;
  }

  /**
   * A ridge as strong as a standard normal prior on the effect of one standard deviation; for a
   * level or a flag, which may be rare, on the effect of its presence.
   */
  private static Map<String, Object> prior(
      List<String> features, ColumnSummaries margins, IntPredicate isSparse, double rowWeight) {
    Map<String, Double> factors = new HashMap<>();
    for (int j = 0; j < features.size(); j++) {
      double variance = margins.deviation(j) * margins.deviation(j);

      factors.put(
          features.get(j),
          variance > 0 && (margins.isFlag(j) || isSparse.test(j))
              ? Math.max(1, Math.min(1 / variance, 1e12))
              : 1);
    }
    double meanFactor = factors.values().stream().mapToDouble(f -> f).average().orElse(1);
    Map<String, Object> keys = new HashMap<>();
    keys.put("alpha", 0);
    keys.put("lambda", List.of(meanFactor * rowWeight / margins.weight()));
    keys.put("penalty_factor", factors.isEmpty() ? null : factors);
    keys.put("tolerance", TOLERANCE);
    keys.put("select", Criterion.LAST);
    return keys;
  }

  /** One more row, with a target of ½, keeps the intercept finite while there is one class. */
  private static GlmData withHalfAnEvent(GlmData cases, double weight, long time) {
    ColumnSummaries margins = ColumnSummaries.of(cases, fold -> true);
    RowBlock like = cases.blocks().iterator().next();
    double[] centre = new double[like.denseWidth()];
    Arrays.setAll(centre, c -> margins.mean(cases.featureOfColumn()[c]));
    RowBlockBuilder row = new RowBlockBuilder(centre.length);
    row.add(0.5, Arrays.stream(like.offsets()).average().orElseThrow(), weight, time, 0, centre);
    for (int e = like.starts()[0]; e < like.starts()[1]; e++) {
      row.addEntry(like.columns()[e], like.values()[e]);
    }
    Iterable<RowBlock> blocks =
        () ->
            Stream.concat(
                    StreamSupport.stream(cases.blocks().spliterator(), false),
                    Stream.of(row.build()))
                .iterator();
    return new GlmData(
        cases.family(),
        cases.features(),
        1,
        cases.rows() + 1,
        cases.featureOfColumn(),
        blocks,
        cases.past());
  }
}
