package io.gramstream.internal.solver.algorithm.cd;

import io.gramstream.internal.solver.problem.LeastSquaresProblem;
import io.gramstream.internal.solver.problem.Solution;
import io.gramstream.path.FitOptions;
import io.gramstream.path.RegressionPath;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Solution polishing for another solver, by {@link CoordinateDescent}'s exact finish. At each
 * lambda that solver takes {@link #bestStart}, and hands its approximation to {@link #finish} or
 * {@link #stopEarly}.
 */
public final class Polish {
  private final Iterate iterate;
  private final CoordinateDescent descent;
  private final Map<String, Double> start;
  private final @Nullable RegressionPath previous;

  /** Starts at the null model, with an earlier path of the same target if there is one. */
  public Polish(
      LeastSquaresProblem problem, FitOptions options, @Nullable RegressionPath previous) {
    iterate = new Iterate(problem, problem.newPenalty(), options, problem.nullModel());
    descent = new CoordinateDescent(iterate, 0, Map.of(), null);
    start = options.start();
    this.previous = previous;
  }

  /** Moves to a lambda; returns the best of the last point, the user's start and the old path. */
  public double[] bestStart(double lambda) {
    iterate.setLambda(lambda);
    if (!start.isEmpty()) {
      WarmStart.tryStart(iterate, start);
    }
    WarmStart.tryStart(iterate, previous);
    return iterate.coefficients.clone();
  }

  /** Reports coefficients as they are, or their start if that has the lower objective. */
  public Solution stopEarly(double[] coefficients, int iterations) {
    double[] before = iterate.coefficients.clone();
    double objective = iterate.objective();
    iterate.iterations = iterations;
    iterate.setCoefficients(coefficients);
    if (iterate.objective() > objective) {
      iterate.setCoefficients(before);
    }
    return iterate.solution();
  }

  /** Solves exactly from these coefficients, within the iterations that are left. */
  public Solution finish(double[] coefficients, int iterations) {
    iterate.iterations = iterations;
    iterate.setCoefficients(coefficients);
    return iterate.isOutOfIterations() ? iterate.solution() : descent.finishFromHere();
  }
}
