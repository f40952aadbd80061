package io.gramstream.internal.solver.selection;

import io.gramstream.family.Family;
import io.gramstream.internal.solver.loss.FamilyLosses;
import io.gramstream.internal.solver.problem.LambdaGrid;
import io.gramstream.internal.solver.result.PathBuilder;
import io.gramstream.path.Criterion;
import io.gramstream.path.FitOptions;
import io.gramstream.path.Method;
import io.gramstream.path.PathPoint;
import io.gramstream.path.RegressionPath;
import java.util.Arrays;
import java.util.Comparator;
import java.util.DoubleSummaryStatistics;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.IntStream;

/**
 * Warns if the best lambda is at an end of the grid. With many rows it is often the last, and as
 * good as any beyond. Nor does the curve's slope tell: it can be flat for decades, and then fall.
 * So a few points past that end are fitted, and the warning comes if one of them is better.
 */
public final class GridEnds {
  private static final int TRIAL_POINTS = 5;

  /** A gain matters if it is this share of the error, and the next share of the null model's. */
  private static final double MIN_GAIN = 0.01;

  private static final double MIN_GAIN_OF_NULL = 1e-3;

  /** The weight of a ridge term that shrinks a standardised coefficient by about a tenth. */
  private static final double HEAVY_RIDGE = 0.1;

  /** Past this share of a binomial deviance, what is left to gain is separation. */
  private static final double NEARLY_SEPARATED = 0.98;

  /** Errors within this share of each other are those of one fit, but for the tolerance. */
  private static final double SAME_ERROR = 1e-9;

  private final FitOptions options;
  private final Family family;
  private final long rows;

  /** For resolved options that name their rule. */
  public GridEnds(FitOptions options, Family family, long rows) {
    this.options = options;
    this.family = family;
    this.rows = rows;
  }

  /** The paths with their warnings, given a way to fit the same data with other options. */
  public List<RegressionPath> check(
      List<RegressionPath> paths, Function<FitOptions, List<RegressionPath>> fit) {
    // A list of lambdas is wanted for its own sake, unless there are folds to choose among them.
    boolean searches =
        (options.method() == Method.CD || options.method() == Method.ADMM)
            && options.criterion().orElse(Criterion.LAST) != Criterion.LAST
            && (options.lambda().isEmpty() || CrossValidation.selects(options));
    if (!searches) {
      return paths;
    }
    List<Boolean> early = paths.stream().map(this::mayEndEarly).toList();
    List<RegressionPath> doubtful =
        IntStream.range(0, paths.size()).filter(early::get).mapToObj(paths::get).toList();
    List<RegressionPath> trials = doubtful.isEmpty() ? List.of() : fit.apply(trial(doubtful));
    return IntStream.range(0, paths.size())
        .mapToObj(
            t -> {
              RegressionPath path = paths.get(t);
              Optional<String> warning =
                  early.get(t) ? endWarning(path, trials.get(t)) : Optional.empty();
              warning = warning.or(() -> startWarning(path));
              return PathBuilder.withWarnings(path, warning.stream().toList());
            })
        .toList();
  }

  private Optional<String> startWarning(RegressionPath path) {
    List<PathPoint> falling = byFallingLambda(path);
    PathPoint first = falling.get(0);
    boolean startsAtNull =
        options.lambda().isEmpty() && options.lambdaMax().isEmpty() && options.alpha() > 0;
    if (startsAtNull
        || falling.size() == 1
        || best(path).lambda() < first.lambda()
        || ExtendedBic.cannotRank(path, options)
        || first.coefficients().keySet().stream().noneMatch(this::isPenalised)) {
      return Optional.empty();
    }
    return Optional.of(
        format(
            "the best lambda is at the start of the grid (%.3g), so a larger one may be better; %s",
            first.lambda(),
            options.lambda().isEmpty() ? "set lambda_max above that" : "add some to 'lambda'"));
  }

  private boolean isPenalised(String feature) {
    return options.penaltyFactor().getOrDefault(feature, 1.0) > 0;
  }

  private boolean mayEndEarly(RegressionPath path) {
    // A limit that ends the path has a warning of its own.
    boolean limited = options.maxNonzero().isPresent() || options.maxEntered().isPresent();
    PathPoint best = best(path);
    if (path.points().size() == 1
        || end(path) == 0
        || (!isAtEnd(path, best) && (best.cvError().isPresent() || !isOverShrunk(path)))
        || (limited && path.points().size() < gridLength())
        || ExtendedBic.cannotRank(path, options)
        || nearlyInterpolates(path, best)
        || ((family == Family.BINOMIAL || family == Family.MULTINOMIAL)
            && best.devianceExplained().orElse(1) > NEARLY_SEPARATED)) {
      return false;
    }
    return matters(path, possibleGain(path));
  }

  /** Whether a point is the last, or as good: MCP and SCAD stand still until a feature enters. */
  private boolean isAtEnd(RegressionPath path, PathPoint point) {
    PathPoint last = byFallingLambda(path).get(path.points().size() - 1);
    return point.lambda() == last.lambda()
        || (options.penalty().isConcave()
            && Math.abs(error(point) - error(last)) <= SAME_ERROR * error(last));
  }

  /**
   * Whether only the deviance speaks for a point, and so few rows are left that it means little.
   */
  private boolean nearlyInterpolates(RegressionPath path, PathPoint point) {
    return point.cvError().isEmpty() && 2 * point.df() > sampleSize(path);
  }

  /** A criterion charges a ridge path nothing for its freedom, so this charges it as AIC would. */
  private boolean isChanceGain(RegressionPath path, PathPoint better) {
    if (options.alpha() > 0 || better.cvError().isPresent()) {
      return false;
    }
    double before = error(best(path));
    double gain =
        FamilyLosses.of(family).hasDispersion()
            ? sampleSize(path) * Math.log(before / error(better))
            : before - error(better);
    return gain < 2 * better.df();
  }

  private double sampleSize(RegressionPath path) {
    return path.effectiveRows().orElse((double) rows);
  }

  /**
   * Whether a ridge term still shrinks the last point much, as it does for a target in large units.
   * A criterion then finds no feature worth its degree of freedom, and stops short of the end. A
   * {@code lambda_min} is taken as the shrinkage that the user wants.
   */
  private boolean isOverShrunk(RegressionPath path) {
    return family == Family.GAUSSIAN
        && !options.scaleResponse()
        && options.lambdaMin().isEmpty()
        && end(path) * (1 - options.alpha()) > HEAVY_RIDGE;
  }

  private int gridLength() {
    return options.lambda().isEmpty() ? options.nlambda() : options.lambda().size();
  }

  /**
   * The share of the last deviance that a longer grid could remove: all of it, unless the lasso has
   * every feature. Its deviance then exceeds the unpenalised fit's by a multiple of λ².
   */
  private double possibleGain(RegressionPath path) {
    List<PathPoint> falling = byFallingLambda(path);
    PathPoint last = falling.get(falling.size() - 1);
    PathPoint before = falling.get(falling.size() - 2);
    double[] now = last.coefficientArray();
    double[] then = before.coefficientArray();
    if (options.alpha() < 1
        || IntStream.range(0, now.length).anyMatch(j -> now[j] * then[j] <= 0)) {
      return 1;
    }
    double fall = before.deviance().orElse(0) / last.deviance().orElse(0) - 1;
    return Math.min(1, fall / (Math.pow(before.lambda() / last.lambda(), 2) - 1));
  }

  private static boolean matters(RegressionPath path, double gain) {
    double unexplained = 1 - best(path).devianceExplained().orElse(1);
    return gain > MIN_GAIN && gain * unexplained > MIN_GAIN_OF_NULL;
  }

  /** The options for the best lambda, and a grid that goes on as far again as a default one. */
  private FitOptions trial(List<RegressionPath> paths) {
    Map<String, Object> keys = new HashMap<>(options.toMap());
    keys.keySet()
        .removeAll(
            List.of(
                "method",
                "support_stability",
                "relax",
                "nlambda",
                "lambda_max",
                "lambda_min",
                "lambda_min_ratio"));
    DoubleSummaryStatistics ends = paths.stream().mapToDouble(GridEnds::end).summaryStatistics();
    double from =
        paths.stream().anyMatch(this::isOverShrunk) ? Math.min(1, ends.getMin()) : ends.getMin();
    double last = from * LambdaGrid.defaultRatio(rows < paths.get(0).features().size());
    double[] grid = LambdaGrid.geometric(ends.getMax(), last, TRIAL_POINTS);
    grid[0] = paths.stream().mapToDouble(path -> best(path).lambda()).max().orElseThrow();
    keys.put("lambda", Arrays.stream(grid).boxed().toList());
    return FitOptions.fromMap(keys);
  }

  private Optional<String> endWarning(RegressionPath path, RegressionPath trial) {
    PathPoint best = best(path);
    PathPoint better = best(trial);
    if (better.lambda() >= end(path)
        || nearlyInterpolates(path, better)
        || isChanceGain(path, better)
        || !matters(path, 1 - error(better) / error(best))) {
      return Optional.empty();
    }
    double reach = better.lambda() / 10;
    String remedy = format("set lambda_min_ratio: %.0e", reach / path.points().get(0).lambda());
    if (!options.lambda().isEmpty()) {
      remedy = "add smaller ones to 'lambda'";
    } else if (options.lambdaMin().isPresent()) {
      remedy = format("set lambda_min: %.0e", reach);
    }
    return Optional.of(
        format(
            "the best lambda is past the end of the grid (%.3g): %s falls from %.4g to %.4g at %.3g; %s",
            end(path),
            best.cvError().isPresent() ? "cv_error" : "the deviance",
            error(best),
            error(better),
            better.lambda(),
            remedy));
  }

  private static double error(PathPoint point) {
    return point.cvError().orElse(point.deviance().orElse(Double.NaN));
  }

  /** The point of the least cross-validated error, if there is one, and else the selected point. */
  private static PathPoint best(RegressionPath path) {
    return path.selectedPoint().cvError().isEmpty()
        ? path.selectedPoint()
        : byFallingLambda(path).stream()
            .min(Comparator.comparingDouble(GridEnds::error))
            .orElseThrow();
  }

  private static double end(RegressionPath path) {
    return path.points().stream().mapToDouble(PathPoint::lambda).min().orElseThrow();
  }

  private static List<PathPoint> byFallingLambda(RegressionPath path) {
    return path.points().stream()
        .sorted(Comparator.comparingDouble(point -> -point.lambda()))
        .toList();
  }

  @SuppressWarnings("AnnotateFormatMethod") // The solver has no annotations but JSpecify's.
  private static String format(String pattern, Object... values) {
    return String.format(Locale.ROOT, pattern, values);
  }
}
