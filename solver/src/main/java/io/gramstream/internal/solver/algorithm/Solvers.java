package io.gramstream.internal.solver.algorithm;

import io.gramstream.internal.solver.algorithm.admm.Admm;
import io.gramstream.internal.solver.algorithm.cd.CoordinateDescent;
import io.gramstream.internal.solver.algorithm.joint.JointDescent;
import io.gramstream.internal.solver.algorithm.joint.JointGrid;
import io.gramstream.internal.solver.algorithm.joint.JointSelection;
import io.gramstream.internal.solver.algorithm.lars.Lars;
import io.gramstream.internal.solver.algorithm.ols.Ols;
import io.gramstream.internal.solver.problem.LambdaGrid;
import io.gramstream.internal.solver.problem.Problem;
import io.gramstream.internal.solver.result.PathReport;
import io.gramstream.path.FitOptions;
import io.gramstream.path.MultiTarget;
import io.gramstream.path.RegressionPath;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Hands problems to the solver that the options name. */
public final class Solvers {
  private Solvers() {}

  /**
   * The lambdas that some targets share. A joint fit's start higher than those of separate ones.
   */
  public static double[] grid(List<Problem> problems, FitOptions options) {
    return options.multiTarget() == MultiTarget.JOINT
        ? JointGrid.of(problems, options)
        : LambdaGrid.of(problems, options);
  }

  /**
   * One path for each problem, on the calling thread.
   *
   * @param grid the lambdas of a method that fits on a grid, as from {@link #grid}
   * @param previous earlier paths to start from, matched by the names of their targets
   * @param targets the name of each problem's target
   */
  public static List<RegressionPath> solve(
      List<Problem> problems,
      double[] grid,
      FitOptions options,
      List<RegressionPath> previous,
      List<String> targets) {
    List<Optional<RegressionPath>> starts =
        targets.stream().map(target -> pathOf(target, previous)).toList();
    if (options.multiTarget() == MultiTarget.JOINT) {
      return together(problems, grid, options, starts, targets);
    }
    return IntStream.range(0, problems.size())
        .mapToObj(
            t -> alone(problems.get(t), grid, options, starts.get(t).orElse(null), targets.get(t)))
        .toList();
  }

  private static RegressionPath alone(
      Problem problem,
      double[] grid,
      FitOptions options,
      @Nullable RegressionPath previous,
      String target) {
    PathReport report = new PathReport(problem, options);
    switch (options.method()) {
      case CD -> CoordinateDescent.solve(problem, grid, options, previous, report);
      case ADMM -> Admm.solve(problem, grid, options, previous, report);
      case LARS -> Lars.solve(problem, options, report);
      // For least squares, Newton's first step is the solution.
      case OLS, NEWTON, BFGS -> {
        Ols ols = new Ols(problem);
        ols.report(report);
        return ols.withInference(report.finish(target));
      }
    }
    return report.finish(target);
  }

  private static List<RegressionPath> together(
      List<Problem> problems,
      double[] grid,
      FitOptions options,
      List<Optional<RegressionPath>> previous,
      List<String> targets) {
    List<PathReport> reports =
        problems.stream().map(problem -> new PathReport(problem, options)).toList();
    JointDescent.solve(problems, grid, options, previous, reports);
    List<RegressionPath> paths =
        IntStream.range(0, reports.size())
            .mapToObj(t -> reports.get(t).finish(targets.get(t)))
            .toList();
    return JointSelection.select(paths, options, problems.get(0).design().rows());
  }

  private static Optional<RegressionPath> pathOf(String target, List<RegressionPath> paths) {
    return paths.stream().filter(path -> path.target().equals(target)).findFirst();
  }
}
