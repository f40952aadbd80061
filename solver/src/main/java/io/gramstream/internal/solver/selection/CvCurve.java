package io.gramstream.internal.solver.selection;

import io.gramstream.internal.solver.result.PointBuilder;
import io.gramstream.path.Criterion;
import io.gramstream.path.PathPoint;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;

/** The cross-validated error along a path, with its standard error. */
final class CvCurve {
  private final double[] errors;
  private final double[] standardErrors;

  /** Averages the errors of two or more folds by their shares of the weight, which sum to 1. */
  CvCurve(List<double[]> byFold, double[] shares) {
    errors = new double[byFold.get(0).length];
    standardErrors = new double[errors.length];
    for (int k = 0; k < errors.length; k++) {
      for (int fold = 0; fold < shares.length; fold++) {
        errors[k] += shares[fold] * byFold.get(fold)[k];
      }
      // Relative to the mean, as the square of a squared error can overflow.
      double variance = 0;
      for (int fold = 0; errors[k] > 0 && fold < shares.length; fold++) {
        double gap = (byFold.get(fold)[k] - errors[k]) / errors[k];
        variance += shares[fold] * gap * gap;
      }
      standardErrors[k] = errors[k] * Math.sqrt(variance / (shares.length - 1));
    }
  }

  List<PathPoint> annotate(List<PathPoint> points) {
    return IntStream.range(0, errors.length)
        .mapToObj(
            k ->
                PointBuilder.from(points.get(k)).cvError(errors[k]).cvSe(standardErrors[k]).build())
        .toList();
  }

  /** The index of the point that cv_min or cv_1se chooses. Of equals, the most penalised wins. */
  int select(Criterion criterion, List<PathPoint> points) {
    List<Integer> byFallingLambda =
        IntStream.range(0, errors.length)
            .boxed()
            .sorted(Comparator.comparingDouble(k -> -points.get(k).lambda()))
            .toList();
    int best =
        byFallingLambda.stream().min(Comparator.comparingDouble(k -> errors[k])).orElseThrow();
    double limit = errors[best] + (criterion == Criterion.CV_1SE ? standardErrors[best] : 0);
    return byFallingLambda.stream().filter(k -> errors[k] <= limit).findFirst().orElse(best);
  }
}
