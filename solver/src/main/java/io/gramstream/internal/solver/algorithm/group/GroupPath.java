package io.gramstream.internal.solver.algorithm.group;

import io.gramstream.internal.solver.algorithm.cd.WarmStart;
import io.gramstream.internal.solver.kernel.Interruption;
import io.gramstream.internal.solver.problem.LambdaLadder;
import io.gramstream.internal.solver.problem.LeastSquaresProblem;
import io.gramstream.internal.solver.problem.PathLimit;
import io.gramstream.internal.solver.problem.PathSink;
import io.gramstream.path.FitOptions;
import io.gramstream.path.PenaltyType;
import io.gramstream.path.RegressionPath;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** A {@link GroupProblem} on a grid of lambdas. */
public final class GroupPath {
  /** The least ratio of one solved lambda to the one before. */
  private static final double MIN_LAMBDA_RATIO = 0.4;

  /** By then lambda has fallen to where the support has long stopped changing. */
  private static final int MAX_STAGES = 20;

  private final GroupDescent descent;
  private final GroupIterate iterate;
  private final @Nullable LambdaLadder<double[][]> ladder;
  private final List<Optional<RegressionPath>> previous;
  private final double lambdaMax;
  private double solvedLambda;

  private GroupPath(
      GroupProblem problem, FitOptions options, List<Optional<RegressionPath>> previous) {
    descent = new GroupDescent(problem, options);
    iterate = descent.iterate;
    lambdaMax = problem.lambdaMax();
    solvedLambda = lambdaMax;
    iterate.start(lambdaMax, problem.nullModel());
    ladder =
        options.penalty().isConcave()
            ? new LambdaLadder<>(
                lambdaMax, problem.nullModel(), descent::solve, Function.identity())
            : null;
    // Overlapping terms can tie in too many ways to break, and then the start would show.
    this.previous = options.penalty() == PenaltyType.ELASTIC_NET ? previous : List.of();
  }

  /**
   * Solves at each lambda in turn.
   *
   * @param previous for each target, an earlier path to start from; or an empty list
   * @param sinks one for each target; all get the same number of points
   */
  public static void solve(
      List<LeastSquaresProblem> problems,
      double[] lambdas,
      FitOptions options,
      List<Optional<RegressionPath>> previous,
      List<? extends PathSink> sinks) {
    GroupPath path = new GroupPath(new GroupProblem(problems, options), options, previous);
    List<PathLimit> limits = problems.stream().map(problem -> new PathLimit(options)).toList();
    for (int k = 0; k < lambdas.length && !limits.get(0).hasEnded(); k++) {
      Interruption.check();
      double[] magnitudes = path.solveAt(lambdas[k]);
      for (int t = 0; t < problems.size(); t++) {
        if (limits.get(t).admits(magnitudes, sinks.get(t)::warn)) {
          sinks.get(t).add(path.iterate.solution(t));
        }
      }
    }
  }

  /** Returns the sum of each feature's magnitudes over the targets. */
  private double[] solveAt(double lambda) {
    if (ladder != null) {
      ladder.solve(lambda, descent::solve);
    } else {
      iterate.iterations = 0;
      iterate.start(lambda, iterate.coefficients);
      if (!iterate.isOptimal() && !tryWarmStart(lambda)) {
        continueTo(lambda);
      }
      descent.minimise();
      solvedLambda = Math.min(lambda, lambdaMax);
    }
    double[] magnitudes = new double[iterate.size];
    for (double[] values : iterate.coefficients) {
      Arrays.setAll(magnitudes, j -> magnitudes[j] + Math.abs(values[j]));
    }
    return magnitudes;
  }

  /**
   * Continuation: solves at intermediate lambdas on the way to a far one. One long step lets many
   * groups in, and each that must leave again costs a Newton step.
   */
  private void continueTo(double lambda) {
    double stage = MIN_LAMBDA_RATIO * solvedLambda;
    for (int k = 0; k < MAX_STAGES && lambda > 0 && stage > lambda; k++) {
      iterate.start(stage, iterate.coefficients);
      descent.minimise();
      iterate.start(lambda, iterate.coefficients);
      stage *= MIN_LAMBDA_RATIO;
    }
  }

  /** Moves to the earlier paths' nearest points if they have the lower objective, and says so. */
  private boolean tryWarmStart(double lambda) {
    if (previous.stream().allMatch(Optional::isEmpty)) {
      return false;
    }
    List<String> features = iterate.problem.design().features();
    double[][] start = new double[iterate.targets][];
    for (int t = 0; t < iterate.targets; t++) {
      Map<String, Double> named =
          previous.get(t).map(path -> WarmStart.nearest(path, lambda)).orElse(Map.of());
      start[t] =
          iterate.problem.fromOriginalScale(t, j -> named.getOrDefault(features.get(j), 0.0));
    }
    double[][] before = iterate.copy();
    double objective = iterate.objective();
    iterate.setCoefficients(start);
    // The objective is never negative; a wild start can round it so.
    double reached = iterate.objective();
    boolean better = reached >= 0 && reached < objective;
    if (!better) {
      iterate.setCoefficients(before);
    }
    return better;
  }
}
