package io.gramstream.internal.solver.algorithm.group;

import io.gramstream.internal.solver.result.InformationCriteria;
import io.gramstream.internal.solver.result.PathBuilder;
import io.gramstream.path.Criterion;
import io.gramstream.path.FitOptions;
import io.gramstream.path.PathPoint;
import io.gramstream.path.RegressionPath;
import java.util.Arrays;
import java.util.List;
import java.util.OptionalDouble;

/**
 * Selects one point for all the targets of a joint fit: that with the least sum of their criteria,
 * which is the criterion of targets with independent noise, each of its own variance.
 */
public final class JointSelection {
  private JointSelection() {}

  /** The paths, which have the same lambdas, with the same point selected in each. */
  public static List<RegressionPath> select(
      List<RegressionPath> paths, FitOptions options, long rows) {
    Criterion criterion = options.criterion().orElse(Criterion.BIC);
    if (options.selectedLambda().isPresent() || criterion == Criterion.LAST) {
      return paths;
    }
    double[] sums = new double[paths.get(0).points().size()];
    for (RegressionPath path : paths) {
      // A target that the criterion never scores, such as a constant one, is left out.
      if (path.points().stream().anyMatch(point -> score(point, criterion).isPresent())) {
        Arrays.setAll(sums, k -> sums[k] + rank(path.points().get(k), criterion, rows));
      }
    }
    int least = InformationCriteria.argMin(sums);
    int best = least < 0 || Arrays.stream(sums).allMatch(sum -> sum == 0) ? sums.length - 1 : least;
    return paths.stream().map(path -> PathBuilder.from(path).selected(best).build()).toList();
  }

  /** An exact fit with degrees of freedom to spare has no score, and is as good as a fit gets. */
  private static double rank(PathPoint point, Criterion criterion, long rows) {
    return score(point, criterion)
        .orElse(point.df() < rows ? Double.NEGATIVE_INFINITY : Double.NaN);
  }

  private static OptionalDouble score(PathPoint point, Criterion criterion) {
    return switch (criterion) {
      case AIC -> point.aic();
      case CP -> point.cp();
      default -> point.bic();
    };
  }
}
