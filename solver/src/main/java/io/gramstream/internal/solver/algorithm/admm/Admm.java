package io.gramstream.internal.solver.algorithm.admm;

import io.gramstream.internal.solver.algorithm.cd.Polish;
import io.gramstream.internal.solver.kernel.Interruption;
import io.gramstream.internal.solver.problem.LeastSquaresProblem;
import io.gramstream.internal.solver.problem.PathLimit;
import io.gramstream.internal.solver.problem.PathSink;
import io.gramstream.internal.solver.problem.Solution;
import io.gramstream.path.FitOptions;
import io.gramstream.path.RegressionPath;
import org.jspecify.annotations.Nullable;

/**
 * The elastic net on a grid of lambdas, by ADMM. {@link AdmmIteration} reaches a few digits quickly
 * and the last ones slowly, so it hands over to a {@link Polish} on the support that it has found.
 */
public final class Admm {
  /** The relative residual at which the support has nearly stopped changing. */
  private static final double HANDOVER_RESIDUAL = 1e-4;

  /** After this many iterations, the polish corrects the support more cheaply than ADMM would. */
  private static final int HANDOVER_ITERATIONS = 500;

  private Admm() {}

  /**
   * Solves at each lambda in turn.
   *
   * @param previous an earlier path of the same target to start from, if any
   */
  public static void solve(
      LeastSquaresProblem problem,
      double[] lambdas,
      FitOptions options,
      @Nullable RegressionPath previous,
      PathSink sink) {
    AdmmIteration admm = new AdmmIteration(problem);
    Polish polish = new Polish(problem, options, previous);
    PathLimit.solvePath(lambdas, options, sink, lambda -> solveAt(lambda, admm, polish, options));
  }

  private static Solution solveAt(
      double lambda, AdmmIteration admm, Polish polish, FitOptions options) {
    int maxIterations = options.maxIterations();
    int supportStability = options.supportStability().orElse(Integer.MAX_VALUE);
    admm.start(lambda, polish.bestStart(lambda));
    while (admm.residual() > HANDOVER_RESIDUAL && admm.iterations() < HANDOVER_ITERATIONS) {
      if (admm.iterations() == maxIterations || admm.stableIterations() == supportStability) {
        return polish.stopEarly(admm.coefficients(), admm.iterations());
      }
      Interruption.check();
      admm.iterate();
    }
    return polish.finish(admm.coefficients(), admm.iterations());
  }
}
