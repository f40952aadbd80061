package io.gramstream.internal.solver.algorithm.cd;

import io.gramstream.internal.solver.problem.LeastSquaresProblem;
import io.gramstream.internal.solver.problem.PathLimit;
import io.gramstream.internal.solver.problem.PathSink;
import io.gramstream.internal.solver.problem.RoundingError;
import io.gramstream.internal.solver.problem.Solution;
import io.gramstream.internal.solver.problem.StandardizedDesign;
import io.gramstream.path.FitOptions;
import io.gramstream.path.RegressionPath;
import java.util.Arrays;
import java.util.Comparator;
import java.util.Map;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The elastic net on a grid of lambdas, by coordinate descent with an exact active-set finish. At
 * each lambda it guesses the support, minimises over it exactly, checks the KKT conditions on every
 * feature, and corrects the guess until they hold. The guess comes from {@link
 * CorrelationExtrapolation}, a {@link WarmStart} or {@link CyclicSweeps}; it affects the cost,
 * never the answer. {@link ActiveSetSolver} minimises, or {@link DualNewton} where a Cholesky
 * factor would be too large.
 */
public final class CoordinateDescent {
  /** After this many rounds without progress, rounding error is taken to be the limit. */
  private static final int MAX_STALLED_ROUNDS = 5;

  /** Sweeps help while the support is far off, which is in a lambda's first rounds. */
  private static final int ROUNDS_WITH_SWEEPS = 3;

  /** A round may double the support, and add this many features more. */
  private static final int EXTRA_VIOLATORS = 100;

  private final Iterate iterate;
  private final ActiveSetSolver activeSet;
  private final CorrelationExtrapolation extrapolation;
  private final @Nullable DualNewton dual;
  private final @Nullable RegressionPath previous;
  private final double[] predicted;

  /** The user's starting values, until the first lambda has had them. */
  private Map<String, Double> start;

  /** Whether this lambda has too many free coefficients for a Cholesky factor to pay. */
  private boolean useDual;

  CoordinateDescent(
      Iterate iterate,
      double solvedLambda,
      Map<String, Double> start,
      @Nullable RegressionPath previous) {
    this.iterate = iterate;
    this.start = start;
    this.previous = previous;
    activeSet = new ActiveSetSolver(iterate);
    extrapolation = new CorrelationExtrapolation(iterate, solvedLambda);
    StandardizedDesign design = iterate.problem.design();
    dual = design.matrix().map(matrix -> new DualNewton(iterate, matrix)).orElse(null);
    predicted = new double[iterate.size];
  }

  /**
   * Solves at each lambda in turn, until a {@link PathLimit} ends the path.
   *
   * @param previous an earlier path of the same target to start from, if any
   */
  public static void solve(
      LeastSquaresProblem problem,
      double[] lambdas,
      FitOptions options,
      @Nullable RegressionPath previous,
      PathSink sink) {
    Iterate iterate = new Iterate(problem, problem.newPenalty(), options, problem.nullModel());
    CoordinateDescent solver =
        new CoordinateDescent(iterate, problem.lambdaMax(), options.start(), previous);
    PathLimit.solvePath(lambdas, options, sink, solver::solveAt);
  }

  /** Fits the unpenalised features, with every other coefficient held where it is given. */
  public static double[] fitUnpenalised(LeastSquaresProblem problem, double[] coefficients) {
    Iterate iterate =
        new Iterate(
            problem, problem.newPenaltyFixing(coefficients), FitOptions.defaults(), coefficients);
    return new CoordinateDescent(iterate, 0, Map.of(), null).solveAt(0).coefficients();
  }

  /** Takes the iterate on to the optimum, with its own coefficients as the guess. */
  Solution finishFromHere() {
    useDual = false;
    if (iterate.lambda() == 0) {
      activeSet.restartWithAllFeatures();
    } else {
      syncActiveSet();
    }
    return solveExactly();
  }

  private Solution solveAt(double lambda) {
    iterate.setLambda(lambda);
    useDual = false;
    guessSupport();
    return solveExactly();
  }

  private Solution solveExactly() {
    activeSetLoop();
    if (iterate.lambda() > 0 && !iterate.isOutOfIterations() && breakTies()) {
      activeSetLoop();
    }
    extrapolation.record(iterate);
    return iterate.solution();
  }

  private void guessSupport() {
    boolean started = !start.isEmpty() && WarmStart.tryStart(iterate, start);
    start = Map.of();
    if (iterate.lambda() == 0) {
      activeSet.restartWithAllFeatures();
    } else if (!started && extrapolation.canPredict(iterate.lambda())) {
      syncActiveSet();
      extrapolation.predict(iterate.lambda(), predicted);
      addViolators(predicted, true);
    } else {
      if (!WarmStart.tryStart(iterate, previous) && !started) {
        CyclicSweeps.findSupport(iterate, extrapolation.lambda);
      }
      syncActiveSet();
    }
  }

  private void syncActiveSet() {
    useDual = dual != null && dual.isCheaper();
    if (!useDual) {
      activeSet.syncWithIterate();
    }
  }

  /** Alternates exact minimisation over the support with a check of all features. */
  private void activeSetLoop() {
    double leastKkt = Double.POSITIVE_INFINITY;
    double leastObjective = Double.POSITIVE_INFINITY;
    for (int round = 0, stalled = 0; ; round++) {
      if (useDual && dual != null) {
        dual.minimise(round);
      } else {
        activeSet.minimise();
      }
      if (iterate.isOptimal() || iterate.isOutOfIterations()) {
        return;
      }
      double kkt = iterate.kkt();
      double objective = iterate.objective();
      stalled =
          kkt < leastKkt / 2 || objective < leastObjective - RoundingError.noise(0)
              ? 0
              : stalled + 1;
      if (stalled == MAX_STALLED_ROUNDS) {
        return;
      }
      leastKkt = Math.min(leastKkt, kkt);
      leastObjective = Math.min(leastObjective, objective);
      useDual |= dual != null && dual.isCheaper();
      addViolators(iterate.correlations, round < ROUNDS_WITH_SWEEPS && iterate.lambda() > 0);
    }
  }

  /** With the dual solver, only ties among unpenalised features are few enough to factor. */
  private boolean breakTies() {
    if (useDual) {
      if (!iterate.problem.hasRidge()) {
        return false;
      }
      activeSet.restrictTo(j -> iterate.penalty.l2(j) == 0);
    }
    boolean moved = new TieBreak(iterate, activeSet).preferEarlierFeatures();
    if (useDual && iterate.problem.hasUnpenalised()) {
      iterate.refresh();
    }
    return moved;
  }

  /**
   * Adds the inactive features that violate the KKT conditions. Where they are many, most are only
   * correlated with a few, and sweeps sort those out far more cheaply than factoring them all.
   */
  private void addViolators(double[] correlations, boolean maySweep) {
    if (useDual) {
      return;
    }
    int members = activeSet.active.size();
    int[] violators =
        IntStream.range(0, iterate.size)
            .filter(j -> iterate.violation(j, correlations[j]) > iterate.tolerance(j))
            .filter(j -> !activeSet.active.contains(j))
            .toArray();
    if (maySweep && violators.length > 4 + members / 2) {
      CyclicSweeps.findSupport(iterate, extrapolation.lambda);
      syncActiveSet();
      return;
    }
    int[] admitted = worstViolators(violators, members + EXTRA_VIOLATORS, correlations);
    activeSet.active.prefetch(admitted);
    for (int j : admitted) {
      activeSet.admit(j, iterate.descentRate(j, 1, correlations[j]) > 0 ? 1 : -1);
    }
  }

  private int[] worstViolators(int[] features, int limit, double[] correlations) {
    if (features.length <= limit) {
      return features;
    }
    return Arrays.stream(features)
        .boxed()
        .sorted(Comparator.comparingDouble(j -> -iterate.violation(j, correlations[j])))
        .limit(limit)
        .mapToInt(Integer::intValue)
        .toArray();
  }
}
