package io.gramstream.internal.solver.selection;

import io.gramstream.internal.solver.algorithm.TargetProblems;
import io.gramstream.path.Criterion;
import io.gramstream.path.Dataset;
import io.gramstream.path.FitOptions;
import io.gramstream.path.Method;
import io.gramstream.path.PathPoint;
import io.gramstream.path.RegressionPath;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/**
 * Fits a training set, the complement of a fold, at the lambdas of the full data's paths. The
 * limits on a path's length have done their work on those paths, and are lifted here so that every
 * point gets a score. No fit starts from the full data's, which has seen the fold.
 */
final class FoldFit {
  private static final int MAX_STEPS = 1_000_000;

  private final FitOptions unlimited;
  private final List<double[]> grids;
  private final boolean limited;

  FoldFit(FitOptions options, List<RegressionPath> full) {
    Map<String, Object> keys = new HashMap<>(options.toMap());
    limited = keys.keySet().removeAll(List.of("max_nonzero", "max_entered", "max_steps"));
    keys.put("select", Criterion.LAST);
    unlimited = FitOptions.fromMap(keys);
    grids =
        full.stream()
            .map(path -> path.points().stream().mapToDouble(PathPoint::lambda).toArray())
            .toList();
  }

  /** For each target, a fit for each point of its full path. */
  List<List<PathPoint>> of(Dataset complement) {
    if (unlimited.method() != Method.LARS) {
      return solve(complement, unlimited).stream().map(RegressionPath::points).toList();
    }
    List<RegressionPath> paths =
        limited ? solveUntilGridsCovered(complement) : solve(complement, unlimited);
    return IntStream.range(0, grids.size())
        .mapToObj(t -> Arrays.stream(grids.get(t)).mapToObj(paths.get(t)::atLambda).toList())
        .toList();
  }

  /** A limit is there to save work, so LARS is given more steps only until it spans the grids. */
  private List<RegressionPath> solveUntilGridsCovered(Dataset complement) {
    int longest = grids.stream().mapToInt(grid -> grid.length).max().orElseThrow();
    for (int steps = 2 * longest; steps <= MAX_STEPS; steps *= 2) {
      List<RegressionPath> paths = solve(complement, unlimited.with(Map.of("max_steps", steps)));
      boolean spanned = true;
      for (int t = 0; t < grids.size(); t++) {
        List<PathPoint> knots = paths.get(t).points();
        double last = grids.get(t)[grids.get(t).length - 1];
        spanned &= knots.size() <= steps || knots.get(knots.size() - 1).lambda() <= last;
      }
      if (spanned) {
        return paths;
      }
    }
    return solve(complement, unlimited);
  }

  private List<RegressionPath> solve(Dataset complement, FitOptions options) {
    return new TargetProblems(complement, options).solve(grids, List.of());
  }
}
