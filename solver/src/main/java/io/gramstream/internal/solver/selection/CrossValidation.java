package io.gramstream.internal.solver.selection;

import io.gramstream.internal.solver.kernel.Vectors;
import io.gramstream.internal.solver.result.PathBuilder;
import io.gramstream.internal.solver.selection.Folds.FoldScore;
import io.gramstream.path.Criterion;
import io.gramstream.path.FitOptions;
import io.gramstream.path.MultiTarget;
import io.gramstream.path.RegressionPath;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.IntToDoubleFunction;

/** K-fold cross-validation: the curve of errors, and the point that it selects. */
final class CrossValidation {
  private CrossValidation() {}

  /** Whether the options' rule needs folds. */
  static boolean selects(FitOptions options) {
    return options.criterion().filter(CrossValidation::needsFolds).isPresent();
  }

  /** The full data's paths, with their errors and selected again if the data is in folds. */
  static List<RegressionPath> apply(Folds folds, FitOptions options, List<RegressionPath> paths) {
    if (folds.count() == 0) {
      return paths;
    }
    double[] weights = folds.weights();
    Optional<Criterion> criterion = options.criterion().filter(CrossValidation::needsFolds);
    if (weights.length < 2) {
      String warning =
          "only one fold has rows, so cv_error and cv_se are undefined"
              + (criterion.isPresent() ? " and ebic selects" : "");
      return paths.stream().map(path -> PathBuilder.withWarnings(path, List.of(warning))).toList();
    }
    List<List<FoldScore>> byFold = folds.score(paths);
    List<RegressionPath> scored = new ArrayList<>();
    for (int t = 0; t < paths.size(); t++) {
      List<String> warnings = warnings(byFold, folds.count(), t);
      warnings.addAll(folds.warnings(paths.get(t)));
      RegressionPath path = PathBuilder.withWarnings(paths.get(t), warnings);
      CvCurve own = curve(byFold, weights, t, t + 1, target -> 1);
      PathBuilder builder = PathBuilder.from(path).points(own.annotate(path.points()));
      // A joint fit is one model, so its targets agree on a point.
      CvCurve deciding =
          options.multiTarget() == MultiTarget.JOINT
              ? curve(byFold, weights, 0, paths.size(), target -> unit(paths.get(target), options))
              : own;
      criterion.ifPresent(rule -> builder.selected(deciding.select(rule, path.points())));
      scored.add(builder.build());
    }
    return scored;
  }

  /** What a joint target's error is divided by, so that standardised targets have an equal say. */
  private static double unit(RegressionPath path, FitOptions options) {
    double deviance = path.nullDeviance().orElse(0);
    return options.standardizeResponse() && deviance > 0 ? deviance : 1;
  }

  /** The curve of the summed errors of a range of targets, each in its unit. */
  private static CvCurve curve(
      List<List<FoldScore>> byFold, double[] weights, int from, int to, IntToDoubleFunction unit) {
    List<double[]> sums = new ArrayList<>();
    for (List<FoldScore> scores : byFold) {
      double[] sum = new double[scores.get(from).errors().length];
      for (int t = from; t < to; t++) {
        Vectors.axpy(1 / unit.applyAsDouble(t), scores.get(t).errors(), sum);
      }
      sums.add(sum);
    }
    double weight = Arrays.stream(weights).sum();
    return new CvCurve(sums, Arrays.stream(weights).map(fold -> fold / weight).toArray());
  }

  private static List<String> warnings(List<List<FoldScore>> byFold, int folds, int target) {
    List<String> warnings = new ArrayList<>();
    if (byFold.size() < folds) {
      warnings.add(
          "only %s of %s folds have rows, and cross-validation uses those"
              .formatted(byFold.size(), folds));
    }
    long unconverged = byFold.stream().filter(scores -> !scores.get(target).converged()).count();
    if (unconverged > 0) {
      warnings.add(
          "the fits of %s of %s folds did not converge at every point, so cv_error is approximate"
              .formatted(unconverged, byFold.size()));
    }
    return warnings;
  }

  private static boolean needsFolds(Criterion criterion) {
    return criterion == Criterion.CV_MIN || criterion == Criterion.CV_1SE;
  }
}
