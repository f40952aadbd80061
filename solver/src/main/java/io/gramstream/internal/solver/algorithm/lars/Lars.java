package io.gramstream.internal.solver.algorithm.lars;

import io.gramstream.internal.solver.problem.LeastSquaresProblem;
import io.gramstream.internal.solver.problem.PathLimit;
import io.gramstream.internal.solver.problem.PathSink;
import io.gramstream.internal.solver.problem.Solution;
import io.gramstream.path.FitOptions;
import io.gramstream.path.LarsType;
import java.util.Arrays;

/**
 * Least angle regression and its lasso, positive lasso and forward stagewise modifications (Efron,
 * Hastie, Johnstone and Tibshirani, 2004). This class reports the knots that a {@link Homotopy}
 * visits.
 */
public final class Lars {
  private Lars() {}

  /** Gives the fit with no penalised feature, then every knot down to lambda 0 or a limit. */
  public static void solve(LeastSquaresProblem problem, FitOptions options, PathSink sink) {
    int maxSteps = options.maxSteps().orElse(defaultMaxSteps(problem, options.larsType()));
    PathLimit limit = new PathLimit(options);
    Homotopy homotopy = new Homotopy(problem, options.larsType());
    Solution knot = homotopy.knot(0);
    if (limit.admits(knot.coefficients(), sink::warn)) {
      sink.add(knot);
    }
    for (int steps = 0; knot.lambda() > 0; steps++) {
      if (steps == maxSteps) {
        sink.warn("the path ends at max_steps (" + maxSteps + "), before the least-squares fit");
        return;
      }
      Solution next = homotopy.step();
      if (!limit.admits(magnitudesOnStep(knot, next), sink::warn)) {
        return;
      }
      sink.add(next);
      knot = next;
    }
  }

  /**
   * A path can be exponentially long, though real ones are little longer than their rank. Stagewise
   * stops and restarts features far more often than the lasso drops them.
   */
  private static int defaultMaxSteps(LeastSquaresProblem problem, LarsType type) {
    int rank = (int) Math.min(problem.size(), problem.design().rows());
    return 100 + (type == LarsType.STAGEWISE ? 40 : 8) * rank;
  }

  /** Limits hold between knots too, where a coefficient that ends the step at 0 still counts. */
  private static double[] magnitudesOnStep(Solution from, Solution to) {
    double[] magnitudes = new double[to.coefficients().length];
    Arrays.setAll(
        magnitudes, j -> Math.abs(from.coefficients()[j]) + Math.abs(to.coefficients()[j]));
    return magnitudes;
  }
}
