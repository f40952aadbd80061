package io.gramstream.internal.solver.algorithm.joint;

import io.gramstream.internal.solver.algorithm.cd.WarmStart;
import io.gramstream.internal.solver.kernel.Interruption;
import io.gramstream.internal.solver.penalty.GroupPenalty;
import io.gramstream.internal.solver.problem.LeastSquaresProblem;
import io.gramstream.internal.solver.problem.PathLimit;
import io.gramstream.internal.solver.problem.PathSink;
import io.gramstream.internal.solver.problem.RoundingError;
import io.gramstream.internal.solver.problem.Solution;
import io.gramstream.path.FitOptions;
import io.gramstream.path.RegressionPath;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * The group elastic net across targets, on a grid of lambdas. {@link BlockCoordinateDescent} finds
 * which groups are not 0, and {@link NewtonStep}s finish on them, in turn until every condition
 * holds.
 */
public final class JointDescent {
  /** After this many rounds without progress, rounding error is taken to be the limit. */
  private static final int MAX_STALLED_ROUNDS = 8;

  /** The least ratio of one solved lambda to the one before. */
  private static final double MIN_LAMBDA_RATIO = 0.4;

  /** By then lambda has fallen to where the support has long stopped changing. */
  private static final int MAX_STAGES = 20;

  private final GroupIterate iterate;
  private final BlockCoordinateDescent descent;
  private final List<Optional<RegressionPath>> previous;
  private final double lambdaMax;
  private double solvedLambda;

  private JointDescent(
      List<LeastSquaresProblem> problems,
      FitOptions options,
      List<Optional<RegressionPath>> previous) {
    JointProblem problem = new JointProblem(problems);
    iterate = new GroupIterate(problem, options.tolerance(), options.maxIterations());
    descent = new BlockCoordinateDescent(iterate);
    this.previous = previous;
    lambdaMax = problem.lambdaMax();
    solvedLambda = lambdaMax;
  }

  /**
   * Solves at each lambda in turn.
   *
   * @param previous for each target, an earlier path to start from
   * @param sinks one for each target; all get the same number of points
   */
  public static void solve(
      List<LeastSquaresProblem> problems,
      double[] lambdas,
      FitOptions options,
      List<Optional<RegressionPath>> previous,
      List<? extends PathSink> sinks) {
    JointDescent solver = new JointDescent(problems, options, previous);
    List<PathLimit> limits = problems.stream().map(problem -> new PathLimit(options)).toList();
    for (int k = 0; k < lambdas.length && !limits.get(0).hasEnded(); k++) {
      Interruption.check();
      double[] norms = solver.solveAt(lambdas[k]);
      for (int t = 0; t < problems.size(); t++) {
        if (limits.get(t).admits(norms, sinks.get(t)::warn)) {
          sinks.get(t).add(solver.solution(t, lambdas[k]));
        }
      }
    }
  }

  /** Returns the norm of each group. */
  private double[] solveAt(double lambda) {
    iterate.iterations = 0;
    iterate.setLambda(lambda);
    if (!iterate.isOptimal() && !tryWarmStart(lambda)) {
      continueTo(lambda);
    }
    minimise();
    solvedLambda = Math.min(lambda, lambdaMax);
    return IntStream.range(0, iterate.size)
        .mapToDouble(j -> GroupPenalty.norm(iterate.coefficients, j))
        .toArray();
  }

  private Solution solution(int t, double lambda) {
    return new Solution(
        lambda,
        iterate.problem.standardised(t, iterate.coefficients[t]),
        iterate.problem.relativeRss(t, iterate.coefficients[t], iterate.correlations[t]),
        iterate.kkt(t),
        iterate.relativeKkt(t),
        iterate.iterations,
        null);
  }

  /**
   * Continuation: solves at intermediate lambdas on the way to a far one. One long step lets many
   * groups in, and each that must leave again costs a Newton step.
   */
  private void continueTo(double lambda) {
    double stage = MIN_LAMBDA_RATIO * solvedLambda;
    for (int k = 0; k < MAX_STAGES && lambda > 0 && stage > lambda; k++) {
      iterate.setLambda(stage);
      minimise();
      iterate.setLambda(lambda);
      stage *= MIN_LAMBDA_RATIO;
    }
  }

  private void minimise() {
    double leastKkt = Double.POSITIVE_INFINITY;
    double leastObjective = Double.POSITIVE_INFINITY;
    for (int stalled = 0; stalled < MAX_STALLED_ROUNDS && !iterate.isOptimal(); ) {
      descent.run();
      boolean cutShort = !iterate.isOptimal();
      while (cutShort && iterate.tryIteration()) {
        cutShort = new NewtonStep(iterate).take();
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

  /** Moves to the earlier paths' nearest points if they have the lower objective, and says so. */
  private boolean tryWarmStart(double lambda) {
    if (previous.stream().allMatch(Optional::isEmpty)) {
      return false;
    }
    List<String> features = iterate.problem.design().features();
    double[][] start = new double[iterate.targets][iterate.size];
    for (int t = 0; t < iterate.targets; t++) {
      Map<String, Double> named =
          previous.get(t).map(path -> WarmStart.nearest(path, lambda)).orElse(Map.of());
      Arrays.setAll(
          start[t],
          j -> named.getOrDefault(features.get(j), 0.0) * iterate.problem.design().scale(j));
    }
    double[][] before =
        Arrays.stream(iterate.coefficients).map(double[]::clone).toArray(double[][]::new);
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
