package io.gramstream.internal.solver.algorithm.group;

import io.gramstream.internal.solver.kernel.Interruption;
import io.gramstream.internal.solver.penalty.GroupPenalty;
import io.gramstream.internal.solver.problem.CorrelationUpdater;
import io.gramstream.internal.solver.problem.RoundingError;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;

/**
 * Block coordinate descent, a group at a time (Simon, Friedman and Hastie, 2013). It finds the
 * support in a few sweeps, and finishes the work too where features are little correlated.
 *
 * <p>Each update minimises a bound on the objective: a diagonal matrix stands for the group's block
 * of the Gram matrix, and a concave penalty's tangent for the penalty. So it goes downhill, and a
 * group leaves 0 only where 0 is not stationary.
 */
final class BlockCoordinateDescent {
  /** The sweeps allowed for the support to settle, however slow they are. */
  private static final int SETTLING_SWEEPS = 12;

  /** The rate of convergence means nothing before this many sweeps. */
  private static final int MIN_SWEEPS = 3;

  /** A group at 0 is swept if it would enter with correlations this many times its own. */
  private static final double SCREENING_MARGIN = 1.25;

  private final GroupIterate iterate;
  private final GroupPenalty penalty;
  private final GroupProx prox;

  // Scratch, by target and then feature.
  private final double[][] pulls;
  private final double[][] gradients;

  /** Each feature's entry in the diagonal bound; 0 until it is needed. */
  private final double[] curvatures;

  private int features;
  private boolean supportChanged;

  BlockCoordinateDescent(GroupIterate iterate) {
    this.iterate = iterate;
    penalty = iterate.penalty;
    pulls = new double[iterate.targets][iterate.size];
    gradients = new double[iterate.targets][iterate.size];
    curvatures = new double[iterate.size];
    prox = new GroupProx(penalty, pulls, curvatures);
  }

  /**
   * Sweeps the groups that are in the model or near it, until nothing moves or Newton's method
   * promises to finish for less.
   *
   * @return whether they have converged
   */
  boolean run() {
    int[] swept = workingSet();
    List<CorrelationUpdater> updaters =
        Arrays.stream(iterate.correlations).map(iterate.problem.design()::updater).toList();
    double lastMove = Double.POSITIVE_INFINITY;
    boolean converged = false;
    for (int sweeps = 1; !converged && iterate.tryIteration(); sweeps++) {
      Interruption.check();
      double move = sweep(swept, updaters);
      double needed =
          move < lastMove ? Math.log(move) / Math.log(lastMove / move) : Double.POSITIVE_INFINITY;
      // A sweep takes features × size × targets products, and a few Newton steps 4 features³.
      double affordable = 4.0 * features * features / ((double) iterate.size * iterate.targets);
      boolean settling = sweeps < (supportChanged ? SETTLING_SWEEPS : MIN_SWEEPS);
      converged = move <= 1;
      if (!settling && sweeps + needed > affordable) {
        break;
      }
      lastMove = move;
    }
    iterate.refresh();
    return converged;
  }

  /**
   * The support, and then the groups that may enter, strongest first. Under a concave penalty the
   * first in keeps its proxies out, so the order must be the path's, and not the features'.
   */
  private int[] workingSet() {
    for (int t = 0; t < iterate.targets; t++) {
      double[] correlations = iterate.correlations[t];
      Arrays.setAll(pulls[t], j -> SCREENING_MARGIN * correlations[j]);
    }
    IntPredicate isIn = g -> penalty.norm(g, iterate.coefficients) > 0;
    int[] entering =
        IntStream.range(0, penalty.groups()).filter(g -> !isIn.test(g) && wouldEnter(g)).toArray();
    return IntStream.concat(
            IntStream.range(0, penalty.groups()).filter(isIn),
            IntStream.of(entering)
                .boxed()
                .sorted(Comparator.comparing(this::strength).reversed())
                .mapToInt(Integer::intValue))
        .toArray();
  }

  /** A group's last violation in thresholds, as a float so that rounding breaks no tie. */
  private float strength(int g) {
    double squares = 0;
    for (double[] values : gradients) {
      for (int j : penalty.members(g)) {
        squares += Math.pow(values[j] / penalty.weight(j), 2);
      }
    }
    return (float) (Math.sqrt(squares) / penalty.slope(g, 0));
  }

  /** Whether a group at 0 violates its conditions, with the pulls for correlations. */
  private boolean wouldEnter(int g) {
    penalty.negativeGradient(g, iterate.coefficients, pulls, gradients);
    return iterate.violates(g, gradients);
  }

  /** Returns the largest change, as a multiple of the tolerated one. */
  private double sweep(int[] groups, List<CorrelationUpdater> updaters) {
    features = 0;
    supportChanged = false;
    double largest = 0;
    for (int g : groups) {
      for (int t = 0; t < iterate.targets; t++) {
        for (int j : penalty.members(g)) {
          pulls[t][j] = updaters.get(t).correlation(j);
        }
      }
      double norm = penalty.norm(g, iterate.coefficients);
      if (norm > 0 || wouldEnter(g)) {
        boolean isIn = threshold(g, norm);
        features += isIn ? penalty.members(g).length : 0;
        supportChanged |= isIn != (norm > 0);
        largest = Math.max(largest, move(g, isIn, updaters));
      }
    }
    return 4 * largest;
  }

  /** Finds a group's update, and returns whether that is more than rounding. */
  private boolean threshold(int g, double norm) {
    int[] members = penalty.members(g);
    boundCurvatures(members);
    for (int j : members) {
      boolean aliased = iterate.isAliased(j);
      for (int t = 0; t < iterate.targets; t++) {
        pulls[t][j] = aliased ? 0 : pulls[t][j] + curvatures[j] * iterate.coefficients[t][j];
      }
    }
    prox.solve(g, penalty.slope(g, norm));
    for (int t = 0; t < iterate.targets; t++) {
      for (int j : members) {
        if (2 * gradientChange(j, prox.result[t][j]) > iterate.tolerance(t, j)) {
          return true;
        }
      }
    }
    return false;
  }

  private double move(int g, boolean isIn, List<CorrelationUpdater> updaters) {
    double largest = 0;
    for (int t = 0; t < iterate.targets; t++) {
      for (int j : penalty.members(g)) {
        double updated = isIn ? prox.result[t][j] : 0;
        double move = updated - iterate.coefficients[t][j];
        if (move != 0) {
          iterate.coefficients[t][j] = updated;
          updaters.get(t).move(j, move);
          largest = Math.max(largest, gradientChange(j, move) / iterate.tolerance(t, j));
        }
      }
    }
    return largest;
  }

  private double gradientChange(int j, double move) {
    return Math.abs(move) * (curvatures[j] + penalty.net().l2(j));
  }

  /** By Gershgorin's theorem, the sums of a block's absolute rows bound it. */
  private void boundCurvatures(int[] members) {
    if (members.length == 1) {
      curvatures[members[0]] = 1;
    } else if (curvatures[members[0]] == 0) {
      double[] row = new double[members.length];
      for (int j : members) {
        iterate.problem.design().products(j, members, members.length, row);
        curvatures[j] = Math.max(1, RoundingError.l1Norm(row));
      }
    }
  }
}
