package io.gramstream;

import io.gramstream.family.Family;
import io.gramstream.internal.solver.algorithm.FeatureResolver;
import io.gramstream.internal.solver.algorithm.FeatureSubset;
import io.gramstream.internal.solver.algorithm.PlaceholderSums;
import io.gramstream.internal.solver.algorithm.TargetProblems;
import io.gramstream.internal.solver.algorithm.glm.Glm;
import io.gramstream.internal.solver.data.GlmData;
import io.gramstream.internal.solver.loss.Softmax;
import io.gramstream.internal.solver.problem.Datasets;
import io.gramstream.internal.solver.result.PathBuilder;
import io.gramstream.internal.solver.selection.GridEnds;
import io.gramstream.internal.solver.selection.MomentFolds;
import io.gramstream.internal.solver.selection.RelaxedLasso;
import io.gramstream.internal.solver.selection.SampleSize;
import io.gramstream.internal.solver.selection.Selection;
import io.gramstream.path.CrossProducts;
import io.gramstream.path.Dataset;
import io.gramstream.path.FitOptionException;
import io.gramstream.path.FitOptions;
import io.gramstream.path.Iteration;
import io.gramstream.path.PathPoint;
import io.gramstream.path.PenaltyType;
import io.gramstream.path.RegressionPath;
import io.gramstream.path.RelaxedFit;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.IntStream;

/**
 * Fits regularisation paths: gaussian ones from moments, and those of other families from rows.
 *
 * <p>A fit runs on the calling thread, helped by spare cores where it has several targets or folds
 * and is large enough to gain. It throws {@link java.util.concurrent.CancellationException} soon
 * after the calling thread is interrupted. It may settle the dataset's moments, and otherwise only
 * reads them.
 */
public final class Regression {
  private Regression() {}

  /** {@link #fit(Dataset, FitOptions)} with the {@linkplain FitOptions#defaults defaults}. */
  public static List<RegressionPath> fit(Dataset data) {
    return fit(data, FitOptions.defaults());
  }

  /**
   * One path for each target, in the dataset's order. The classes of a multinomial model are its
   * targets: their paths share their lambdas, figures and selected point.
   *
   * @throws FitOptionException if the options need something that the dataset lacks, such as folds
   * @throws IllegalArgumentException if the dataset has no rows
   */
  public static List<RegressionPath> fit(Dataset data, FitOptions options) {
    return fit(data, options, List.of());
  }

  /**
   * The same paths as {@link #fit(Dataset, FitOptions)}, started from earlier ones where that saves
   * work.
   *
   * @param previous matched by the names of targets and features; either may have come or gone
   */
  public static List<RegressionPath> fit(
      Dataset data, FitOptions options, List<RegressionPath> previous) {
    return fit(data, options, previous, iteration -> {});
  }

  /**
   * The same, with a report of each iteration on the calling thread. A gaussian fit has none, and
   * neither have the fits of folds.
   */
  public static List<RegressionPath> fit(
      Dataset data, FitOptions options, List<RegressionPath> previous, Consumer<Iteration> trace) {
    options.requireSuitable(data.family());
    requireTerms(data, options);
    FitOptions asked = Selection.withDefaultCriterion(data, options);
    CrossProducts given = data.crossProducts().orElse(null);
    FeatureResolver names =
        new FeatureResolver(data, given == null ? asked : PlaceholderSums.restrict(asked, given));
    FitOptions resolved = names.resolved();
    FeatureSubset subset = new FeatureSubset(data, names.kept());
    Dataset kept = subset.dataset();
    List<String> unknown = names.unknown();
    List<RegressionPath> paths = select(kept, resolved, previous, trace);
    long rows = Datasets.glmData(kept).map(GlmData::rows).orElseGet(() -> kept.moments().count());
    return new GridEnds(resolved, kept.family(), rows)
        .check(paths, trial -> select(kept, trial, paths, iteration -> {})).stream()
            .map(subset::expand)
            .map(path -> given == null ? path : PlaceholderSums.clearUndefined(path, given, asked))
            .map(path -> PathBuilder.withWarnings(path, unknown))
            .toList();
  }

  /**
   * A sentence for each name in the options that matches no feature or term. A fit only warns of
   * these, since a stream may yet bring the feature; a caller with all the data can refuse them.
   */
  public static List<String> unknownNames(Dataset data, FitOptions options) {
    return new FeatureResolver(data, options).unknown();
  }

  /**
   * The linear predictor of each row, less any offset. {@link Family#mean} gives its response.
   *
   * @param x a row for each case, with a value for every feature of the path
   * @throws IllegalArgumentException if a row has another length, or a value in use is not finite
   */
  public static double[] predict(PathPoint point, double[][] x) {
    return predict(point.intercept(), point.coefficientArray(), x);
  }

  /** {@link #predict(PathPoint, double[][])} with a relaxed fit. */
  public static double[] predict(RelaxedFit fit, double[][] x) {
    return predict(fit.intercept(), fit.coefficientArray(), x);
  }

  private static void requireTerms(Dataset data, FitOptions options) {
    int size = data.features().size();
    if (options.penalty() == PenaltyType.GROUP_LASSO
        && size > 1
        && IntStream.range(0, size).allMatch(j -> data.termNames(j).isEmpty())) {
      throw new FitOptionException(
          "penalty",
          "'penalty' is 'group_lasso', whose groups are terms, and these features have none; fit a formula, or in Java call Dataset.withTerms");
    }
  }

  /**
   * For each row, the probability of each class of a multinomial model.
   *
   * @param byClass the same point of each class's path
   * @throws IllegalArgumentException as {@link #predict(PathPoint, double[][])}, or if there is no
   *     class
   */
  public static double[][] probabilities(List<PathPoint> byClass, double[][] x) {
    if (byClass.isEmpty()) {
      throw new IllegalArgumentException("there is no class");
    }
    List<double[]> links = byClass.stream().map(point -> predict(point, x)).toList();
    double[][] probabilities = new double[x.length][];
    for (int i = 0; i < x.length; i++) {
      int row = i;
      probabilities[i] =
          Softmax.probabilities(links.stream().mapToDouble(own -> own[row]).toArray());
    }
    return probabilities;
  }

  private static double[] predict(double intercept, double[] coefficients, double[][] x) {
    int[] support =
        IntStream.range(0, coefficients.length).filter(j -> coefficients[j] != 0).toArray();
    double[] predictions = new double[x.length];
    for (int i = 0; i < x.length; i++) {
      if (x[i].length != coefficients.length) {
        throw new IllegalArgumentException(
            "x[%s] has %s values for %s features".formatted(i, x[i].length, coefficients.length));
      }
      predictions[i] = intercept;
      for (int j : support) {
        if (!Double.isFinite(x[i][j])) {
          throw new IllegalArgumentException(
              "x[%s][%s] is %s, but must be finite".formatted(i, j, x[i][j]));
        }
        predictions[i] += coefficients[j] * x[i][j];
      }
    }
    return predictions;
  }

  private static List<RegressionPath> select(
      Dataset data, FitOptions options, List<RegressionPath> previous, Consumer<Iteration> trace) {
    if (data.family() != Family.GAUSSIAN) {
      return Glm.fit(data, options, trace);
    }
    List<RegressionPath> paths = solve(data, options, previous);
    return Selection.apply(
        paths, new MomentFolds(data, options), SampleSize.of(data.moments()), options);
  }

  /** The design lives only here, so that its memory is free again for cross-validation. */
  private static List<RegressionPath> solve(
      Dataset data, FitOptions options, List<RegressionPath> previous) {
    TargetProblems targets = new TargetProblems(data, options);
    List<RegressionPath> paths = targets.solve(previous);
    return options.relax()
        ? targets.map(
            t -> new RelaxedLasso(data, t, targets.problem(t), options).apply(paths.get(t)))
        : paths;
  }
}
