package io.gramstream.internal.solver.algorithm.joint;

import io.gramstream.internal.solver.problem.LambdaGrid;
import io.gramstream.internal.solver.problem.Problem;
import io.gramstream.path.FitOptions;
import java.util.Arrays;
import java.util.List;

/** The lambdas of a joint fit: a {@link LambdaGrid} that starts where the first group enters. */
public final class JointGrid {
  private JointGrid() {}

  /** The grid of these targets together. */
  public static double[] of(List<Problem> problems, FitOptions options) {
    if (!options.lambda().isEmpty()) {
      return LambdaGrid.of(problems, options);
    }
    double first = new JointProblem(problems, options).lambdaMax();
    double least = options.lambdaMin().orElse(0);
    if (least >= first) {
      return new double[] {first == 0 ? 0 : least};
    }
    FitOptions.Builder shape = FitOptions.builder().nlambda(options.nlambda());
    options.lambdaMinRatio().ifPresent(shape::lambdaMinRatio);
    options.lambdaMin().ifPresent(last -> shape.lambdaMinRatio(last / first));
    double[] separate = LambdaGrid.of(problems, shape.build());
    double[] grid = Arrays.stream(separate).map(lambda -> lambda / separate[0] * first).toArray();
    if (least > 0 && grid.length > 1) {
      grid[grid.length - 1] = least;
    }
    return grid;
  }
}
