package io.gramstream.internal.solver.selection;

import io.gramstream.internal.solver.algorithm.FeatureSubset;
import io.gramstream.internal.solver.algorithm.TargetProblems;
import io.gramstream.internal.solver.linalg.ActiveSet;
import io.gramstream.internal.solver.problem.LeastSquaresProblem;
import io.gramstream.internal.solver.result.PathBuilder;
import io.gramstream.internal.solver.result.PointBuilder;
import io.gramstream.internal.solver.result.SparseRefit;
import io.gramstream.path.Dataset;
import io.gramstream.path.FitOptions;
import io.gramstream.path.LarsType;
import io.gramstream.path.PathPoint;
import io.gramstream.path.RegressionPath;
import io.gramstream.path.RelaxedFit;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/**
 * The relaxed lasso: refits each point without the penalty, on the features that have a coefficient
 * there. One Cholesky factor follows the support along the path, so the whole path costs about one
 * factorisation. Of collinear features, the earliest get the coefficients.
 */
public final class RelaxedLasso {
  private final Dataset data;
  private final int target;
  private final LeastSquaresProblem problem;
  private final FitOptions bounds;
  private final ActiveSet basis;
  private boolean metCollinear;

  /** For the target at an index, whose problem this is. */
  public RelaxedLasso(Dataset data, int target, LeastSquaresProblem problem, FitOptions options) {
    this.data = data;
    this.target = target;
    this.problem = problem;
    basis = new ActiveSet(problem.design());
    Map<String, Object> keys = new HashMap<>(options.toMap());
    keys.keySet().retainAll(List.of("lower", "upper"));
    if (options.larsType() == LarsType.POSITIVE_LASSO) {
      keys.put("lower", 0.0);
    }
    keys.put("lambda", List.of(0.0));
    bounds = FitOptions.fromMap(keys);
  }

  /** The path with a relaxed fit at every point. */
  public RegressionPath apply(RegressionPath path) {
    List<PathPoint> points = new ArrayList<>();
    int[] lastSupport = {};
    RelaxedFit fit = refit(lastSupport);
    for (PathPoint point : path.points()) {
      double[] all = point.coefficientArray();
      int[] support = IntStream.range(0, all.length).filter(j -> all[j] != 0).toArray();
      if (!Arrays.equals(support, lastSupport)) {
        fit = refit(support);
        lastSupport = support;
      }
      points.add(PointBuilder.from(point).relaxed(fit).build());
    }
    String warning =
        "some points have collinear features, so their relaxed fit is one of many:"
            + " a feature that earlier ones determine gets 0";
    return PathBuilder.withWarnings(
        PathBuilder.from(path).points(points).build(), metCollinear ? List.of(warning) : List.of());
  }

  private RelaxedFit refit(int[] support) {
    updateBasis(support);
    metCollinear |= basis.size() < support.length;
    double[] free = problem.toOriginalScale(basis.solveByFeature(problem::targetProduct));
    boolean allowed = IntStream.of(support).allMatch(j -> isWithinBounds(j, free[j]));
    double[] fitted = allowed ? free : refitWithinBounds(support);
    return SparseRefit.of(problem.intercept(fitted), data.features(), fitted);
  }

  /** Makes the basis those features of the support that earlier ones do not determine. */
  private void updateBasis(int[] support) {
    long maxRank = problem.design().rows() - (data.intercept() ? 1 : 0);
    if (support.length > maxRank) {
      // Taken in order from nothing, the basis fills before most of a wide support is looked at.
      basis.clear();
    }
    for (int k = basis.size() - 1; k >= 0; k--) {
      if (Arrays.binarySearch(support, basis.member(k)) < 0) {
        basis.remove(basis.member(k));
      }
    }
    for (int feature : support) {
      if (basis.size() < maxRank && !basis.contains(feature) && !basis.add(feature, 0)) {
        displaceLater(feature);
      }
    }
  }

  /** Lets a feature that was just refused take the place of the last one that it depends on. */
  private void displaceLater(int feature) {
    double[] dependence = basis.linearCombination();
    int latest = feature;
    for (int k = 0; k < dependence.length; k++) {
      latest = dependence[k] == 0 ? latest : Math.max(latest, basis.member(k));
    }
    if (latest > feature) {
      basis.remove(latest);
      if (!basis.add(feature, 0)) {
        basis.add(latest, 0);
      }
    }
  }

  private boolean isWithinBounds(int feature, double coefficient) {
    String name = data.features().get(feature);
    return coefficient >= bounds.lower(name) && coefficient <= bounds.upper(name);
  }

  private double[] refitWithinBounds(int[] support) {
    FeatureSubset subset = new FeatureSubset(data, support);
    RegressionPath path = new TargetProblems(subset.pooled(), bounds).solve(List.of()).get(target);
    return subset.expand(path.selectedPoint().coefficientArray());
  }
}
