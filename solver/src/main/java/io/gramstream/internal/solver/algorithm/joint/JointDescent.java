package io.gramstream.internal.solver.algorithm.joint;

import io.gramstream.internal.solver.algorithm.cd.WarmStart;
import io.gramstream.internal.solver.kernel.Interruption;
import io.gramstream.internal.solver.penalty.GroupPenalty;
import io.gramstream.internal.solver.problem.PathLimit;
import io.gramstream.internal.solver.problem.PathSink;
import io.gramstream.internal.solver.problem.Problem;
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
  /** Rounds in a row that may pass without progress before rounding is held to be the cause. */
  private static final int PATIENCE = 8;

  /** The least ratio of one solved lambda to the one before. */
  private static final double MAX_FALL = 0.4;

  /** By then lambda has fallen to where the support has long stopped changing. */
  private static final int MAX_STAGES = 20;

  private final GroupIterate at;
  private final BlockCoordinateDescent descent;
  private final List<Optional<RegressionPath>> previous;
  private final double lambdaMax;
  private double solvedLambda;

  private JointDescent(
      List<Problem> problems, FitOptions options, List<Optional<RegressionPath>> previous) {
    JointProblem problem = new JointProblem(problems);
    at = new GroupIterate(problem, options.tolerance(), options.maxIterations());
    descent = new BlockCoordinateDescent(at);
    this.previous = previous;
    lambdaMax = problem.lambdaMax();
    solvedLambda = lambdaMax;
  }

  /** The least lambda at which every penalised group is 0. */
  public static double lambdaMax(List<Problem> problems) {
    return new JointProblem(problems).lambdaMax();
  }

  /**
   * Solves at each lambda in turn.
   *
   * @param previous for each target, an earlier path to start from
   * @param sinks one for each target; all get the same number of points
   */
  public static void solve(
      List<Problem> problems,
      double[] lambdas,
      FitOptions options,
      List<Optional<RegressionPath>> previous,
      List<? extends PathSink> sinks) {
    JointDescent solver = new JointDescent(problems, options, previous);
    List<PathLimit> limits = problems.stream().map(problem -> new PathLimit(options)).toList();
    for (int k = 0; k < lambdas.length && !limits.get(0).hasEnded(); k++) {
      Interruption.check();
      double[] lengths = solver.solveAt(lambdas[k]);
      for (int t = 0; t < problems.size(); t++) {
        if (limits.get(t).admits(lengths, sinks.get(t)::warn)) {
          sinks.get(t).add(solver.solution(t, lambdas[k]));
        }
      }
    }
  }

  /** Returns the length of each group. */
  private double[] solveAt(double lambda) {
    at.resetIterations();
    at.moveTo(lambda);
    if (!at.isOptimal() && !jumpToPrevious(lambda)) {
      approach(lambda);
    }
    minimise();
    solvedLambda = Math.min(lambda, lambdaMax);
    return IntStream.range(0, at.size)
        .mapToDouble(j -> GroupPenalty.norm(at.coefficients, j))
        .toArray();
  }

  private Solution solution(int t, double lambda) {
    return new Solution(
        lambda,
        at.problem.inOwnUnits(t, at.coefficients[t]),
        at.problem.unexplained(t, at.coefficients[t], at.correlations[t]),
        at.kkt(t),
        at.iterations(),
        null);
  }

  /**
   * Solves at lambdas on the way down to a far one. A long fall lets in a crowd of groups, and each
   * that must leave again costs a Newton step.
   */
  private void approach(double lambda) {
    double stage = MAX_FALL * solvedLambda;
    for (int k = 0; k < MAX_STAGES && lambda > 0 && stage > lambda; k++) {
      at.moveTo(stage);
      minimise();
      at.moveTo(lambda);
      stage *= MAX_FALL;
    }
  }

  private void minimise() {
    double leastKkt = Double.POSITIVE_INFINITY;
    double leastObjective = Double.POSITIVE_INFINITY;
    for (int idle = 0; idle < PATIENCE && !at.isOptimal(); ) {
      descent.run();
      boolean cutShort = !at.isOptimal();
      while (cutShort && at.spendIteration()) {
        cutShort = NewtonStep.take(at);
      }
      double kkt = IntStream.range(0, at.targets).mapToDouble(at::kkt).max().orElseThrow();
      double objective = at.objective();
      idle =
          kkt < leastKkt / 2 || objective < leastObjective - RoundingError.noise(0) ? 0 : idle + 1;
      leastKkt = Math.min(leastKkt, kkt);
      leastObjective = Math.min(leastObjective, objective);
    }
  }

  /** Moves to the earlier paths' nearest points if they have the lower objective, and says so. */
  private boolean jumpToPrevious(double lambda) {
    if (previous.stream().allMatch(Optional::isEmpty)) {
      return false;
    }
    List<String> features = at.problem.design().features();
    double[][] start = new double[at.targets][at.size];
    for (int t = 0; t < at.targets; t++) {
      Map<String, Double> named =
          previous.get(t).map(path -> WarmStart.nearest(path, lambda)).orElse(Map.of());
      Arrays.setAll(
          start[t], j -> named.getOrDefault(features.get(j), 0.0) * at.problem.design().scale(j));
    }
    double[][] before =
        Arrays.stream(at.coefficients).map(double[]::clone).toArray(double[][]::new);
    double objective = at.objective();
    at.jumpTo(start);
    // The objective is never negative; a wild start can round it so.
    double reached = at.objective();
    boolean better = reached >= 0 && reached < objective;
    if (!better) {
      at.jumpTo(before);
    }
    return better;
  }
}
