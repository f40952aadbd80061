package io.gramstream.internal.aggregate;

import io.gramstream.Regression;
import io.gramstream.family.Family;
import io.gramstream.internal.solver.data.ColumnSummaries;
import io.gramstream.internal.solver.data.GlmData;
import io.gramstream.internal.solver.data.RowBlock;
import io.gramstream.internal.solver.data.RowBlockBuilder;
import io.gramstream.internal.solver.loss.Loss;
import io.gramstream.path.Criterion;
import io.gramstream.path.Dataset;
import io.gramstream.path.FitOptions;
import io.gramstream.path.Method;
import io.gramstream.path.RegressionPath;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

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

  /** An effect of more than this many of the prior's standard deviations widens it. */
  private static final double WITHIN_PRIOR = 1.5;

  /** An estimate with none before it is made this often, so that the prior can widen. */
  private static final int FIRST_ROUNDS = 4;

  /** The share of deviance explained that counts as separation of the classes. */
  private static final double SEPARATED = 0.999;

  /**
   * The null model, and the point of the lasso path that is about as far from it as from the end.
   */
  private static final FitOptions TWO_POINTS =
      FitOptions.builder()
          .nlambda(2)
          .lambdaMinRatio(0.2)
          .tolerance(1e-4)
          .select(Criterion.LAST)
          .build();

  private RenewableEstimator() {}

  /** The points about which to expand the retained rows: more than one if they will be sampled. */
  static Anchors anchors(
      GlmStatistics statistics,
      GlmLayout layout,
      GlmData rows,
      ColumnSummaries summaries,
      boolean samples) {
    double rowWeight = priorWeight(statistics, summaries);
    Loss loss = rows.loss();
    boolean counts = rows.family() == Family.BINOMIAL || rows.family() == Family.POISSON;
    GlmData glmData =
        counts
            ? rows.withBlock(pseudoObservation(rows, summaries, rowWeight, statistics.newest()))
            : rows;
    Dataset data = layout.dataset(glmData);
    ColumnSummaries all = ColumnSummaries.of(glmData, fold -> true);
    double strength =
        loss.hasDispersion() ? rowWeight * loss.scale(summaries.targetMean()) : rowWeight;
    List<FittedTarget> estimate = statistics.condensed().anchors().estimate();
    for (int round = estimate.isEmpty() ? 0 : FIRST_ROUNDS - 1; round < FIRST_ROUNDS; round++) {
      estimate =
          pointOf(Regression.fit(data, prior(layout, data.features(), all, strength, estimate)), 0);
    }
    List<List<FittedTarget>> points = new ArrayList<>(List.of(estimate));
    if (samples) {
      List<RegressionPath> lasso = Regression.fit(data, TWO_POINTS);
      points.add(pointOf(lasso, lasso.get(0).points().size() - 1));
      points.add(pointOf(lasso, 0));
    }
    return new Anchors(points);
  }

  private static List<FittedTarget> pointOf(List<RegressionPath> paths, int index) {
    return paths.stream()
        .map(path -> FittedTarget.of(path.target(), path.points().get(index)))
        .toList();
  }

  /**
   * The weight of the prior: that of a row. But a row can stand for very many trials, with few
   * events among them. Then it is that of one event, or of a thousandth of all.
   */
  private static double priorWeight(GlmStatistics statistics, ColumnSummaries summaries) {
    RowBlock sample = statistics.retained().blocks().iterator().next();
    double row = Arrays.stream(sample.weights()).average().orElseThrow();
    if (statistics.spec().loss().hasDispersion()) {
      return row;
    }
    double mean = summaries.targetMean();
    double rarer = statistics.spec().loss().isBinary() ? Math.min(mean, 1 - mean) : mean;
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
    long rarer = spec.loss().isBinary() ? Math.min(events, failures) : events;
    long width = spec.formula().denseWidth() + (long) statistics.sparseColumns().size();
    // A row with a share has both classes, so no feature separates them.
    boolean hasShares = events + failures > rows;
    return retained.bytes() >= MAX_BYTES
        || (rows >= MIN_ROWS
            && rarer >= MIN_EVENTS_PER_FEATURE * width
            && (hasShares || !isSeparated(statistics)));
  }

  /** Under separation, no quadratic approximates the likelihood. */
  private static boolean isSeparated(GlmStatistics statistics) {
    Family family = statistics.spec().family();
    if (family != Family.BINOMIAL && family != Family.MULTINOMIAL) {
      return false;
    }
    GlmLayout layout = statistics.layout(statistics.classes(), 1);
    Dataset data = layout.dataset(statistics.glmData(layout));
    FitOptions newton = FitOptions.builder().method(Method.NEWTON).build();
    return Regression.fit(data, newton).get(0).selectedPoint().devianceExplained().orElse(1)
        > SEPARATED;
  }

  /**
   * A ridge penalty equal to a standard normal prior on the effect of one standard deviation; for a
   * level or an indicator, which may be rare, on the effect of its presence. A number's prior
   * widens to take in its last estimate, or rows would be expanded far short of a strong effect.
   */
  private static FitOptions prior(
      GlmLayout layout,
      List<String> features,
      ColumnSummaries summaries,
      double rowWeight,
      List<FittedTarget> last) {
    Map<String, Double> factors = new HashMap<>();
    Map<String, Double> start = new HashMap<>();
    for (int j = 0; j < features.size(); j++) {
      String name = features.get(j);
      double variance = summaries.deviation(j) * summaries.deviation(j);
      double[] known =
          last.stream().mapToDouble(own -> own.coefficients().getOrDefault(name, 0.0)).toArray();
      double effect = summaries.deviation(j) * Arrays.stream(known).map(Math::abs).max().orElse(0);
      boolean isLevel =
          summaries.isIndicator(j) || layout.sparse().contains(layout.columns().get(j));
      factors.put(
          name,
          variance > 0 && isLevel
              ? Math.max(1, Math.min(1 / variance, 1e12))
              : 1 / Math.max(1, Math.pow(effect / WITHIN_PRIOR, 2)));
      if (known.length == 1 && known[0] != 0) {
        start.put(name, known[0]);
      }
    }
    double meanFactor = factors.values().stream().mapToDouble(f -> f).average().orElse(1);
    Map<String, Object> options = new HashMap<>();
    options.put("alpha", 0);
    options.put("lambda", List.of(meanFactor * rowWeight / summaries.weight()));
    options.put("penalty_factor", factors.isEmpty() ? null : factors);
    options.put("start", start.isEmpty() ? null : start);
    options.put("tolerance", TOLERANCE);
    options.put("select", Criterion.LAST);
    return FitOptions.defaults().with(options);
  }

  /** A pseudo-observation of ½, which keeps the intercept finite while there is one class. */
  private static RowBlock pseudoObservation(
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
    return row.build();
  }
}
