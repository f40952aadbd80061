package io.gramstream.internal.solver.algorithm.admm;

import io.gramstream.internal.solver.algorithm.cd.Polish;
import io.gramstream.internal.solver.kernel.Interruption;
import io.gramstream.internal.solver.problem.PathLimit;
import io.gramstream.internal.solver.problem.PathSink;
import io.gramstream.internal.solver.problem.Problem;
import io.gramstream.internal.solver.problem.Solution;
import io.gramstream.path.FitOptions;
import io.gramstream.path.RegressionPath;
import org.jspecify.annotations.Nullable;

/**
 * The elastic net on a grid of lambdas, by ADMM. {@link AdmmIteration} reaches a few digits quickly
 * and the last ones slowly, so it hands over to a {@link Polish} on the support that it has found.
 */
public final class Admm {
  /** The relative residual by which the support is all but settled. */
  private static final double HANDOVER_RESIDUAL = 1e-4;

  /** After so many iterations, the polish mends the support for less than more of them would. */
  private static final int HANDOVER_ITERATIONS = 500;

  private final AdmmIteration splitting;
  private final Polish polish;
  private final int maxIterations;
  private final int supportStability;

  private Admm(Problem problem, FitOptions options, @Nullable RegressionPath previous) {
    splitting = new AdmmIteration(problem);
    polish = new Polish(problem, options, previous);
    maxIterations = options.maxIterations();
    supportStability = options.supportStability().orElse(Integer.MAX_VALUE);
  }

  /**
   * Solves at each lambda in turn.
   *
   * @param previous an earlier path of the same target to start from, if any
   */
  public static void solve(
      Problem problem,
      double[] lambdas,
      FitOptions options,
      @Nullable RegressionPath previous,
      PathSink sink) {
    Admm solver = new Admm(problem, options, previous);
    PathLimit limit = new PathLimit(options);
    for (int k = 0; k < lambdas.length && !limit.hasEnded(); k++) {
      Solution solution = solver.solveAt(lambdas[k]);
      if (limit.admits(solution.coefficients(), sink::warn)) {
        sink.add(solution);
      }
    }
  }

  private Solution solveAt(double lambda) {
    splitting.start(lambda, polish.bestStart(lambda));
    while (splitting.residual() > HANDOVER_RESIDUAL
        && splitting.iterations() < HANDOVER_ITERATIONS) {
      if (splitting.iterations() == maxIterations
          || splitting.stableIterations() == supportStability) {
        return polish.leave(splitting.coefficients(), splitting.iterations());
      }
      Interruption.check();
      splitting.iterate();
    }
    return polish.finish(splitting.coefficients(), splitting.iterations());
  }
}
