package io.gramstream.internal.solver.algorithm;

import io.gramstream.internal.solver.algorithm.admm.Admm;
import io.gramstream.internal.solver.algorithm.cd.CoordinateDescent;
import io.gramstream.internal.solver.algorithm.group.GroupPath;
import io.gramstream.internal.solver.algorithm.group.GroupProblem;
import io.gramstream.internal.solver.algorithm.group.JointSelection;
import io.gramstream.internal.solver.algorithm.lars.Lars;
import io.gramstream.internal.solver.algorithm.ols.Ols;
import io.gramstream.internal.solver.penalty.FeaturePenalties;
import io.gramstream.internal.solver.problem.LambdaGrid;
import io.gramstream.internal.solver.problem.LeastSquaresProblem;
import io.gramstream.internal.solver.problem.StandardizedDesign;
import io.gramstream.internal.solver.result.PathReport;
import io.gramstream.path.Dataset;
import io.gramstream.path.FitOptions;
import io.gramstream.path.MultiTarget;
import io.gramstream.path.RegressionPath;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.function.DoubleSupplier;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Sets up each target's problem over one design, and runs the algorithm that the options name. */
public final class TargetProblems {
  private final Dataset data;
  private final FitOptions options;
  private final List<LeastSquaresProblem> problems;

  /** Builds the design. The options name features exactly, and leave none out. */
  public TargetProblems(Dataset data, FitOptions options) {
    this.data = data;
    this.options = options;
    StandardizedDesign design = StandardizedDesign.of(data, options);
    FeaturePenalties penalties =
        FeaturePenalties.of(design.features(), design::deviation, options)
            .withTerms(data, design::scale, options);
    problems =
        IntStream.range(0, data.targets().size())
            .mapToObj(
                target ->
                    new LeastSquaresProblem(
                        design, target, options, penalties, CoordinateDescent::fitUnpenalised))
            .toList();
  }

  public LeastSquaresProblem problem(int target) {
    return problems.get(target);
  }

  /** A path for each target, on the grid that the options ask for. */
  public List<RegressionPath> solve(List<RegressionPath> previous) {
    List<double[]> grids =
        options.commonLambda()
            ? Collections.nCopies(problems.size(), grid(problems))
            : map(target -> grid(List.of(problem(target))));
    return solve(grids, previous);
  }

  /** A path for each target, on its grid. A joint fit has only the first. */
  public List<RegressionPath> solve(List<double[]> grids, List<RegressionPath> previous) {
    List<Optional<RegressionPath>> starts =
        data.targets().stream()
            .map(name -> previous.stream().filter(path -> path.target().equals(name)).findFirst())
            .toList();
    return options.multiTarget() == MultiTarget.JOINT
        ? solveJointly(grids.get(0), starts)
        : map(target -> solveOne(target, grids.get(target), starts.get(target).orElse(null)));
  }

  /** Runs a task for each target, in parallel where that pays. */
  public <T> List<T> map(IntFunction<T> task) {
    int features = data.features().size();
    long largestFactor = Math.min(features, data.moments().count());
    long bytes = Double.BYTES * largestFactor * largestFactor;
    return ParallelFits.map(
        problems.size(), ParallelFits.threadCount(problems.size(), features, bytes), task);
  }

  /** The lambdas that some targets share, from where the first feature enters any of their fits. */
  private double[] grid(List<LeastSquaresProblem> targets) {
    StandardizedDesign design = targets.get(0).design();
    DoubleSupplier lambdaMax =
        options.multiTarget() == MultiTarget.JOINT
            ? new GroupProblem(targets, options)::lambdaMax
            : () ->
                targets.stream().mapToDouble(LeastSquaresProblem::lambdaMax).max().orElseThrow();
    return LambdaGrid.of(lambdaMax, design.rows() < design.size(), options);
  }

  private RegressionPath solveOne(int target, double[] grid, @Nullable RegressionPath previous) {
    LeastSquaresProblem problem = problem(target);
    String name = data.targets().get(target);
    PathReport report = new PathReport(problem, options);
    switch (options.method()) {
      case CD -> {
        if (GroupProblem.isAskedFor(options)) {
          GroupPath.solve(List.of(problem), grid, options, List.of(), List.of(report));
        } else {
          CoordinateDescent.solve(problem, grid, options, previous, report);
        }
      }
      case ADMM -> Admm.solve(problem, grid, options, previous, report);
      case LARS -> Lars.solve(problem, options, report);
      // For least squares, Newton's first step is the solution.
      case OLS, NEWTON, BFGS -> {
        Ols ols = new Ols(problem);
        ols.report(report);
        return ols.withInference(report.finish(name));
      }
    }
    return report.finish(name);
  }

  private List<RegressionPath> solveJointly(
      double[] grid, List<Optional<RegressionPath>> previous) {
    List<PathReport> reports =
        problems.stream().map(problem -> new PathReport(problem, options)).toList();
    GroupPath.solve(problems, grid, options, previous, reports);
    List<RegressionPath> paths =
        IntStream.range(0, reports.size())
            .mapToObj(t -> reports.get(t).finish(data.targets().get(t)))
            .toList();
    return JointSelection.select(paths, options, problem(0).design().rows());
  }
}
