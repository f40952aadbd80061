package io.gramstream.internal.solver.algorithm.cd;

import io.gramstream.internal.solver.kernel.Interruption;
import io.gramstream.internal.solver.problem.PathLimit;
import io.gramstream.internal.solver.problem.PathSink;
import io.gramstream.internal.solver.problem.Problem;
import io.gramstream.internal.solver.problem.RoundingError;
import io.gramstream.internal.solver.problem.Solution;
import io.gramstream.path.FitOptions;
import io.gramstream.path.RegressionPath;
import java.util.Arrays;
import java.util.Comparator;
import java.util.Map;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The elastic net on a grid of lambdas. At each one the solver guesses the support, minimises over
 * it exactly, checks the optimality conditions on every feature, and mends the guess until they
 * hold. The guess comes from the path's {@link CorrelationExtrapolation}, from a {@link WarmStart},
 * or from {@link CyclicSweeps} of coordinate descent; it decides the work and never the answer. The
 * minimum comes from a factor of the {@link Support}, or from {@link DualNewton} where that would
 * be too large.
 */
public final class CoordinateDescent {
  /** Rounds in a row that may pass without progress before rounding is held to be the cause. */
  private static final int PATIENCE = 5;

  /** Sweeps help while the support is far off, which is in a lambda's first rounds. */
  private static final int ROUNDS_WITH_SWEEPS = 3;

  /** A round may double the support, and add so many features besides. */
  private static final int EXTRA_ENTRANTS = 100;

  private final Iterate at;
  private final Support support;
  private final CorrelationExtrapolation trend;
  private final @Nullable DualNewton dual;
  private final @Nullable RegressionPath previous;
  private final double[] foreseen;

  /** The user's starting values, until the first lambda has had them. */
  private Map<String, Double> start;

  /** Whether this lambda has more free coefficients than are worth a factor. */
  private boolean crowded;

  CoordinateDescent(
      Iterate at,
      double solvedLambda,
      Map<String, Double> start,
      @Nullable RegressionPath previous) {
    this.at = at;
    this.start = start;
    this.previous = previous;
    support = new Support(at);
    trend = new CorrelationExtrapolation(at, solvedLambda);
    dual = at.problem.design().table().map(table -> new DualNewton(at, table)).orElse(null);
    foreseen = new double[at.size];
  }

  /**
   * Solves at each lambda in turn, until a {@link PathLimit} ends the path.
   *
   * @param previous an earlier path of the same target to start from, if any
   */
  public static void solve(
      Problem problem,
      double[] lambdas,
      FitOptions options,
      @Nullable RegressionPath previous,
      PathSink sink) {
    Iterate at = new Iterate(problem, problem.newPenalty(), options, problem.nullModel());
    CoordinateDescent solver =
        new CoordinateDescent(at, problem.lambdaMax(), options.start(), previous);
    PathLimit limit = new PathLimit(options);
    for (double lambda : lambdas) {
      Interruption.check();
      Solution solution = solver.solveAt(lambda);
      if (!limit.admits(solution.coefficients(), sink::warn)) {
        return;
      }
      sink.add(solution);
      if (limit.hasEnded()) {
        return;
      }
    }
  }

  /** Fits the unpenalised features, with every other coefficient held where it is given. */
  public static double[] fitUnpenalised(Problem problem, double[] coefficients) {
    Iterate at =
        new Iterate(
            problem, problem.newPenaltyFixing(coefficients), FitOptions.defaults(), coefficients);
    return new CoordinateDescent(at, 0, Map.of(), null).solveAt(0).coefficients();
  }

  /** Takes the iterate on to the optimum, with its own coefficients as the guess. */
  Solution finishFromHere() {
    crowded = false;
    if (at.lambda() == 0) {
      support.takeAllInOrder();
    } else {
      follow();
    }
    return conclude();
  }

  private Solution solveAt(double lambda) {
    at.moveTo(lambda);
    crowded = false;
    guessSupport();
    return conclude();
  }

  private Solution conclude() {
    finish();
    if (at.lambda() > 0 && !at.exhausted() && breakTies()) {
      finish();
    }
    trend.record(at);
    return at.solution();
  }

  private void guessSupport() {
    boolean started = !start.isEmpty() && WarmStart.jump(at, start);
    start = Map.of();
    if (at.lambda() == 0) {
      support.takeAllInOrder();
    } else if (!started && trend.reaches(at.lambda())) {
      follow();
      trend.foresee(at.lambda(), foreseen);
      enlarge(foreseen, true);
    } else {
      if (!((previous != null && WarmStart.jump(at, previous)) || started)) {
        CyclicSweeps.findSupport(at, trend.lambda());
      }
      follow();
    }
  }

  private void follow() {
    crowded = dual != null && dual.isCheaper();
    if (!crowded) {
      support.follow();
    }
  }

  /** Alternates exact minimisation over the support with a check of all features. */
  private void finish() {
    double leastKkt = Double.POSITIVE_INFINITY;
    double leastObjective = Double.POSITIVE_INFINITY;
    for (int round = 0, idle = 0; ; round++) {
      if (crowded && dual != null) {
        dual.minimise(round);
      } else {
        support.minimise();
      }
      if (at.isOptimal() || at.exhausted()) {
        return;
      }
      double kkt = at.kkt();
      double objective = at.objective();
      idle =
          kkt < leastKkt / 2 || objective < leastObjective - RoundingError.noise(0) ? 0 : idle + 1;
      if (idle == PATIENCE) {
        return;
      }
      leastKkt = Math.min(leastKkt, kkt);
      leastObjective = Math.min(leastObjective, objective);
      crowded |= dual != null && dual.isCheaper();
      enlarge(at.correlations, round < ROUNDS_WITH_SWEEPS && at.lambda() > 0);
    }
  }

  /** In a crowd, only ties among the unpenalised features are within reach of a factor. */
  private boolean breakTies() {
    if (crowded) {
      if (!at.problem.hasRidge()) {
        return false;
      }
      support.restrictTo(j -> at.penalty.l2(j) == 0);
    }
    boolean moved = new TieBreak(at, support).preferEarlierFeatures();
    if (crowded && at.problem.hasUnpenalised()) {
      at.refresh();
    }
    return moved;
  }

  /**
   * Admits the resting features whose correlation is past its threshold. Many of them mostly echo a
   * few, and sweeps sort those out for far less than it costs to factor them all.
   */
  private void enlarge(double[] correlations, boolean maySweep) {
    if (crowded) {
      return;
    }
    int members = support.active().size();
    int[] entrants =
        IntStream.range(0, at.size)
            .filter(j -> at.violation(j, correlations[j]) > at.slack(j))
            .filter(j -> !support.active().contains(j))
            .toArray();
    if (maySweep && entrants.length > 4 + members / 2) {
      CyclicSweeps.findSupport(at, trend.lambda());
      follow();
      return;
    }
    int[] admitted = worst(entrants, members + EXTRA_ENTRANTS, correlations);
    support.active().expect(admitted);
    for (int j : admitted) {
      support.admit(j, at.gain(j, 1, correlations[j]) > 0 ? 1 : -1);
    }
  }

  private int[] worst(int[] features, int most, double[] correlations) {
    if (features.length <= most) {
      return features;
    }
    return Arrays.stream(features)
        .boxed()
        .sorted(Comparator.comparingDouble(j -> -at.violation(j, correlations[j])))
        .limit(most)
        .mapToInt(Integer::intValue)
        .toArray();
  }
}
