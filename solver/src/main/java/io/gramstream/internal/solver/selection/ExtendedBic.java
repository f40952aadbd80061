package io.gramstream.internal.solver.selection;

import io.gramstream.family.Family;
import io.gramstream.internal.solver.result.InformationCriteria;
import io.gramstream.internal.solver.result.PathBuilder;
import io.gramstream.path.FitOptions;
import io.gramstream.path.MultiTarget;
import io.gramstream.path.PathPoint;
import io.gramstream.path.RegressionPath;
import io.gramstream.path.WeightType;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Selects by the extended BIC (Chen and Chen, 2008), for a sample size n and a choice of k out of p
 * penalised features:
 *
 * <pre>−2 log-likelihood + c df log n + 2γ log C(p, k)</pre>
 *
 * <p>γ = 1 − log n / (2 log p) is the paper's threshold of consistency. It is held to ½ log₁₀(10 p
 * / n), and to 0 or more, since on tall data it only costs weak features. The likelihood grows
 * without bound as df nears n, which c = max(1, n / (2 (n − df))) outweighs. So from ten rows a
 * feature on, this is the BIC.
 */
final class ExtendedBic {
  /** The rows a feature from which the BIC, or the least penalised ridge fit, is a safe choice. */
  private static final double TALL = 10;

  /** The share of the deviance that a fit explains when it separates classes or orders events. */
  private static final double SEPARATED = 0.999;

  private final SampleSize sample;
  private final FitOptions options;
  private final double n;

  private ExtendedBic(SampleSize sample, FitOptions options, WeightType type) {
    this.sample = sample;
    this.options = options;
    n = sample.size(type);
  }

  static List<RegressionPath> select(
      List<RegressionPath> paths, SampleSize sample, FitOptions options) {
    ExtendedBic criterion =
        new ExtendedBic(sample, options, options.weightType().orElse(WeightType.RELATIVE));
    return options.multiTarget() == MultiTarget.JOINT || sample.family() == Family.MULTINOMIAL
        ? criterion.selectTogether(paths)
        : paths.stream().flatMap(path -> criterion.selectTogether(List.of(path)).stream()).toList();
  }

  /** Whether a criterion, to which all of a ridge path's points have one df, is unsafe on it. */
  static boolean cannotRank(RegressionPath path, FitOptions options) {
    return options.alpha() == 0
        && path.effectiveRows().orElse(Double.POSITIVE_INFINITY)
            < TALL * (path.selectedPoint().df() - path.nullDf());
  }

  /** Selects one point for paths that share their lambdas and their support. */
  private List<RegressionPath> selectTogether(List<RegressionPath> paths) {
    if (paths.get(0).points().size() == 1) {
      return paths;
    }
    int best = best(paths);
    List<RegressionPath> selected = new ArrayList<>();
    for (RegressionPath path : paths) {
      RegressionPath own = PathBuilder.from(path).selected(best).effectiveRows(n).build();
      selected.add(PathBuilder.withWarnings(own, warnings(own, paths)));
    }
    return selected;
  }

  private int best(List<RegressionPath> all) {
    // A constant target is fitted exactly at every point, and has no say.
    List<RegressionPath> varying =
        all.stream().filter(path -> path.nullDeviance().orElse(0) > 0).toList();
    // Each class's path has the whole model's figures, and a feature has one free coefficient
    // fewer.
    boolean classes = sample.family() == Family.MULTINOMIAL;
    int copies = classes ? all.size() - 1 : 1;
    List<RegressionPath> paths = classes ? all.subList(0, 1) : varying.isEmpty() ? all : varying;
    RegressionPath first = paths.get(0);
    double[] lengths = first.featureLengths();
    int[] usable = IntStream.range(0, lengths.length).filter(j -> lengths[j] > 0).toArray();
    int penalised = (int) IntStream.of(usable).filter(j -> isPenalised(first, j)).count();
    int fixed = first.nullDf() + copies * (usable.length - penalised);
    double[] searchCosts = searchCosts(copies * penalised);
    double[] scores = new double[first.points().size()];
    for (int k = 0; k < scores.length; k++) {
      int chosen = Math.max(0, first.points().get(k).df() - fixed);
      scores[k] =
          mayFitNoise(first, first.points().get(k))
              ? Double.NaN
              : searchCosts[Math.min(chosen, searchCosts.length - 1)];
      for (RegressionPath path : paths) {
        scores[k] += bic(path.points().get(k));
      }
    }
    int best = InformationCriteria.argMin(scores);
    // With too few rows for any point, the sparsest is the safest. A ridge path has none.
    int towardsEnd = options.alpha() == 0 ? 1 : -1;
    return best >= 0
        ? best
        : InformationCriteria.argMin(
            first.points().stream().mapToDouble(point -> towardsEnd * point.lambda()).toArray());
  }

  /**
   * Whether a point is passed over. MCP and SCAD do not shrink the features that they pick, so from
   * many they can fit noise more cheaply than the criterion allows for. So the model's size is
   * bounded. Classes are separated by chance at a smaller size still.
   */
  private boolean mayFitNoise(RegressionPath path, PathPoint point) {
    if (!options.penalty().isConcave()) {
      return false;
    }
    int df = point.df() - path.nullDf();
    boolean separated =
        List.of(Family.BINOMIAL, Family.MULTINOMIAL, Family.COX).contains(sample.family())
            && point.devianceExplained().orElse(0) > SEPARATED;
    return (2 * path.features().size() > n && df > n / logN()) || (separated && TALL * df > n);
  }

  private boolean isPenalised(RegressionPath path, int feature) {
    return options.penaltyFactor().getOrDefault(path.features().get(feature), 1.0) > 0;
  }

  /** 2γ log C(p, k) for k up to p / 2. Past that it stays, or a larger model would cost less. */
  private double[] searchCosts(int p) {
    double consistent = 1 - logN() / (2 * Math.log(p));
    double gamma = Math.max(0, Math.min(consistent, Math.log10(TALL * p / n) / 2));
    double[] costs = new double[p / 2 + 1];
    for (int k = 1; k < costs.length; k++) {
      costs[k] = costs[k - 1] + 2 * gamma * Math.log((p - k + 1.0) / k);
    }
    return costs;
  }

  /** NaN if the point leaves no degrees of freedom, and −∞ if it is an exact gaussian fit. */
  private double bic(PathPoint point) {
    int df = point.df();
    boolean gaussian = sample.family() == Family.GAUSSIAN;
    if (df >= n || (gaussian && df >= sample.rows())) {
      return Double.NaN;
    }
    double meanDeviance = point.deviance().orElse(Double.NaN) / sample.weight();
    return n * (gaussian ? Math.log(meanDeviance) : meanDeviance / sample.dispersion())
        + Math.max(1, n / (2 * (n - df))) * df * logN();
  }

  private double logN() {
    return Math.log(Math.max(1, n * sample.informativeShare()));
  }

  private List<String> warnings(RegressionPath path, List<RegressionPath> all) {
    List<String> warnings = new ArrayList<>();
    if (options.weightType().orElse(WeightType.RELATIVE) == WeightType.RELATIVE
        && !sample.effective().isReliable()) {
      warnings.add(
          Selection.COUNTS_ROWS
              + ", and may keep too many features, since some were stored without their squared weights, as release 0.1.0 did; read them again ('apply --rebuild', or 'fit --save-stats')");
    }
    if (options.weightType().isEmpty()
        && sample.looksAggregated()
        && sample.weight() > n
        && new ExtendedBic(sample, options, WeightType.FREQUENCY).selectsMore(path, all)) {
      warnings.add(
          "the weights were taken as relative, which selects fewer features, but they look like trials or exposures; if so, set weight_type: frequency");
    }
    List<PathPoint> larger =
        path.points().stream().filter(point -> point.df() > path.selectedPoint().df()).toList();
    if (!larger.isEmpty() && larger.stream().allMatch(point -> mayFitNoise(all.get(0), point))) {
      warnings.add(
          "ebic selects the largest %s fit that it can judge with so few rows, and a larger one may be better; give 'folds'"
              .formatted(options.penalty()));
    }
    if (cannotRank(path, options)) {
      warnings.add(
          "ridge regression keeps every feature, so ebic cannot choose its lambda with so few rows; give 'folds'");
    }
    return warnings;
  }

  private boolean selectsMore(RegressionPath path, List<RegressionPath> all) {
    return path.points().get(best(all)).df() > path.selectedPoint().df();
  }
}
