package io.gramstream.internal.solver.algorithm.group;

import io.gramstream.internal.solver.problem.LeastSquaresProblem;
import io.gramstream.internal.solver.problem.RoundingError;
import io.gramstream.internal.solver.problem.Solution;
import io.gramstream.path.FitOptions;
import java.util.List;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;

/**
 * Descends to a stationary point of a {@link GroupProblem}. {@link BlockCoordinateDescent} finds
 * which groups are not 0, and {@link NewtonStep}s finish on them, in turn until every condition
 * holds.
 */
public final class GroupDescent {
  /** After this many rounds without progress, rounding error is taken to be the limit. */
  private static final int MAX_STALLED_ROUNDS = 8;

  final GroupIterate iterate;
  private final BlockCoordinateDescent sweeps;
  private final SupportFactor factor;

  GroupDescent(GroupProblem problem, FitOptions options) {
    iterate = new GroupIterate(problem, options);
    sweeps = new BlockCoordinateDescent(iterate);
    factor = new SupportFactor(problem.design());
  }

  /** Solves one target's problem at a lambda, from coefficients in the data's units. */
  public static Solution solve(
      LeastSquaresProblem target, double lambda, IntToDoubleFunction start, FitOptions options) {
    GroupProblem problem = new GroupProblem(List.of(target), options);
    GroupDescent descent = new GroupDescent(problem, options);
    descent.solve(lambda, new double[][] {problem.fromOriginalScale(0, start)});
    return descent.iterate.solution(0);
  }

  /** Starts a lambda with all its iterations, and returns the iterate's own coefficients. */
  double[][] solve(double lambda, double[][] start) {
    iterate.iterations = 0;
    iterate.start(lambda, start);
    minimise();
    return iterate.coefficients;
  }

  void minimise() {
    double leastKkt = Double.POSITIVE_INFINITY;
    double leastObjective = Double.POSITIVE_INFINITY;
    for (int stalled = 0; stalled < MAX_STALLED_ROUNDS && !iterate.isOptimal(); ) {
      // Sweeps that converge leave only other groups to check, unless that has led nowhere.
      boolean needsNewton = (!sweeps.run() || stalled > 0) && !iterate.isOptimal();
      while (needsNewton && iterate.tryIteration()) {
        needsNewton = new NewtonStep(iterate, factor).take();
      }
      double kkt =
          IntStream.range(0, iterate.targets).mapToDouble(iterate::kkt).max().orElseThrow();
      double objective = iterate.objective();
      stalled =
          kkt < leastKkt / 2 || objective < leastObjective - RoundingError.noise(0)
              ? 0
              : stalled + 1;
      leastKkt = Math.min(leastKkt, kkt);
      leastObjective = Math.min(leastObjective, objective);
    }
  }
}
