package io.gramstream.internal.solver.algorithm.cd;

import io.gramstream.path.RegressionPath;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Starts a lambda from the user's values or an earlier fit, whose features may differ. */
public final class WarmStart {
  private WarmStart() {}

  /**
   * Moves the iterate to the earlier path's nearest point, if any, where that has the lower
   * objective, so that a stale or unrelated path does no harm.
   *
   * @return whether it moved
   */
  static boolean tryStart(Iterate iterate, @Nullable RegressionPath previous) {
    return previous != null && tryStart(iterate, nearest(previous, iterate.lambda()));
  }

  /** The coefficients of the point whose lambda is nearest. */
  public static Map<String, Double> nearest(RegressionPath path, double lambda) {
    return path.points().stream()
        .min(Comparator.comparingDouble(point -> Math.abs(point.lambda() - lambda)))
        .orElseThrow()
        .coefficients();
  }

  /** Moves likewise to coefficients in the data's units, or as near as the bounds allow. */
  static boolean tryStart(Iterate iterate, Map<String, Double> named) {
    double objective = iterate.objective();
    double[] before = iterate.coefficients.clone();
    List<String> features = iterate.problem.design().features();
    for (int j = 0; j < iterate.size; j++) {
      iterate.coefficients[j] =
          iterate.penalty.clamp(
              j, iterate.problem.fromOriginalScale(j, named.getOrDefault(features.get(j), 0.0)));
    }
    iterate.refresh();
    // The objective is never negative; a wild start can round it so.
    double reached = iterate.objective();
    if (reached >= 0 && reached < objective) {
      return true;
    }
    iterate.setCoefficients(before);
    return false;
  }
}
