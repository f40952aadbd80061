package io.gramstream.internal.solver.algorithm.cd;

import io.gramstream.path.RegressionPath;
import java.util.Comparator;
import java.util.List;
import java.util.Map;

/** Starts a lambda from the user's values or an earlier fit, whose features may differ. */
public final class WarmStart {
  private WarmStart() {}

  /**
   * Moves the iterate to the earlier path's nearest point if that has the lower objective, so that
   * a stale or unrelated path does no harm.
   *
   * @return whether it moved
   */
  static boolean jump(Iterate at, RegressionPath previous) {
    return jump(at, nearest(previous, at.lambda()));
  }

  /** The coefficients of the point whose lambda is nearest. */
  public static Map<String, Double> nearest(RegressionPath path, double lambda) {
    return path.points().stream()
        .min(Comparator.comparingDouble(point -> Math.abs(point.lambda() - lambda)))
        .orElseThrow()
        .coefficients();
  }

  /** Moves likewise to coefficients in the data's units, or as near as the bounds allow. */
  static boolean jump(Iterate at, Map<String, Double> named) {
    double objective = at.objective();
    double[] before = at.coefficients.clone();
    List<String> features = at.problem.design().features();
    for (int j = 0; j < at.size; j++) {
      at.coefficients[j] =
          at.penalty.clamp(
              j, at.problem.fromOriginalScale(j, named.getOrDefault(features.get(j), 0.0)));
    }
    at.refresh();
    // The objective is never negative; a wild start can round it so.
    double reached = at.objective();
    if (reached >= 0 && reached < objective) {
      return true;
    }
    System.arraycopy(before, 0, at.coefficients, 0, at.size);
    at.refresh();
    return false;
  }
}
