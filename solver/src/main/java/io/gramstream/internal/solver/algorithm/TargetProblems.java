package io.gramstream.internal.solver.algorithm;

import io.gramstream.internal.solver.algorithm.cd.CoordinateDescent;
import io.gramstream.internal.solver.problem.Problem;
import io.gramstream.internal.solver.problem.StandardizedDesign;
import io.gramstream.path.Dataset;
import io.gramstream.path.FitOptions;
import io.gramstream.path.MultiTarget;
import io.gramstream.path.RegressionPath;
import java.util.Collections;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.IntStream;

/** The problems of a dataset's targets, over one design. */
public final class TargetProblems {
  private final Dataset data;
  private final FitOptions options;
  private final List<Problem> problems;

  /** Builds the design. The options name features exactly, and leave none out. */
  public TargetProblems(Dataset data, FitOptions options) {
    this.data = data;
    this.options = options;
    StandardizedDesign design = StandardizedDesign.of(data, options);
    problems =
        IntStream.range(0, data.targets().size())
            .mapToObj(
                target -> new Problem(design, target, options, CoordinateDescent::fitUnpenalised))
            .toList();
  }

  /** The problem of the target at an index. */
  public Problem problem(int target) {
    return problems.get(target);
  }

  /** A path for each target, on the grid that the options ask for. */
  public List<RegressionPath> solve(List<RegressionPath> previous) {
    List<double[]> grids =
        options.commonLambda()
            ? Collections.nCopies(problems.size(), Solvers.grid(problems, options))
            : map(target -> Solvers.grid(List.of(problem(target)), options));
    return solve(grids, previous);
  }

  /** A path for each target, on its grid. A joint fit has only the first. */
  public List<RegressionPath> solve(List<double[]> grids, List<RegressionPath> previous) {
    if (options.multiTarget() == MultiTarget.JOINT) {
      return Solvers.solve(problems, grids.get(0), options, previous, data.targets());
    }
    return map(
        target -> {
          List<String> name = List.of(data.targets().get(target));
          return Solvers.solve(List.of(problem(target)), grids.get(target), options, previous, name)
              .get(0);
        });
  }

  /** Runs a task for each target, side by side where that pays. */
  public <T> List<T> map(IntFunction<T> task) {
    int features = data.features().size();
    long largestFactor = Math.min(features, data.moments().count());
    long bytes = Double.BYTES * largestFactor * largestFactor;
    return ParallelFits.map(
        problems.size(), ParallelFits.worthwhile(problems.size(), features, bytes), task);
  }
}
