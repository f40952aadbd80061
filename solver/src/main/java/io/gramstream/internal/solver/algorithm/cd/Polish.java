package io.gramstream.internal.solver.algorithm.cd;

import io.gramstream.internal.solver.problem.Problem;
import io.gramstream.internal.solver.problem.Solution;
import io.gramstream.path.FitOptions;
import io.gramstream.path.RegressionPath;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Lends {@link CoordinateDescent}'s warm starts and exact finish to another solver along one path.
 * At each lambda that solver takes {@link #bestStart}, and hands its approximation to {@link
 * #finish} or {@link #leave}.
 */
public final class Polish {
  private final Iterate at;
  private final CoordinateDescent descent;
  private final Map<String, Double> start;
  private final @Nullable RegressionPath previous;

  /** Starts at the null model, with an earlier path of the same target if there is one. */
  public Polish(Problem problem, FitOptions options, @Nullable RegressionPath previous) {
    at = new Iterate(problem, problem.newPenalty(), options, problem.nullModel());
    descent = new CoordinateDescent(at, 0, Map.of(), null);
    start = options.start();
    this.previous = previous;
  }

  /**
   * Moves to a lambda, and gives the best there of the last point, the user's and the old path's.
   */
  public double[] bestStart(double lambda) {
    at.moveTo(lambda);
    if (!start.isEmpty()) {
      WarmStart.jump(at, start);
    }
    if (previous != null) {
      WarmStart.jump(at, previous);
    }
    return at.coefficients.clone();
  }

  /** Reports coefficients as they are, or their start if that has the lower objective. */
  public Solution leave(double[] coefficients, int iterations) {
    double[] before = at.coefficients.clone();
    double objective = at.objective();
    take(coefficients, iterations);
    if (at.objective() > objective) {
      take(before, 0);
    }
    return at.solution();
  }

  /** Takes coefficients on to the optimum, with the iterations that they have left over. */
  public Solution finish(double[] coefficients, int iterations) {
    take(coefficients, iterations);
    return at.exhausted() ? at.solution() : descent.finishFromHere();
  }

  private void take(double[] coefficients, int iterations) {
    System.arraycopy(coefficients, 0, at.coefficients, 0, at.size);
    at.refresh();
    for (int k = 0; k < iterations; k++) {
      at.spendIteration();
    }
  }
}
