package io.gramstream.internal.solver.algorithm.joint;

import io.gramstream.internal.solver.kernel.Vectors;
import io.gramstream.internal.solver.penalty.GroupPenalty;
import io.gramstream.internal.solver.problem.RoundingError;
import java.util.Arrays;

/** One move along a {@link NewtonDirection} that does not raise the objective. */
final class NewtonStep {
  private static final int MAX_HALVINGS = 40;

  /** The norm has its kink at 0, so a step that cannot end there stays this far along. */
  private static final double SHORT_OF_ZERO = 0.9;

  private final GroupIterate at;
  private final int[] features;
  private final double[][] step;

  /** The share of the step at which each group has lost its whole length. */
  private final double[] reaches;

  private NewtonStep(GroupIterate at) {
    this.at = at;
    NewtonDirection direction = new NewtonDirection(at);
    features = direction.features();
    step = direction.step();
    reaches = new double[features.length];
    Arrays.setAll(reaches, this::reach);
  }

  /** Moves the iterate; returns whether a group reached 0 and left, which cut the step short. */
  static boolean take(GroupIterate at) {
    return new NewtonStep(at).search();
  }

  private boolean search() {
    double nearest = Arrays.stream(reaches).min().orElse(1);
    if (nearest < 1 && (tryShare(1) || tryShare(nearest))) {
      return true;
    }
    double share = nearest < 1 ? SHORT_OF_ZERO * nearest : 1;
    for (int halvings = 0; halvings < MAX_HALVINGS && !tryShare(share); halvings++) {
      share /= 2;
    }
    return false;
  }

  private double reach(int k) {
    int j = features[k];
    double length = GroupPenalty.norm(at.coefficients, j);
    double growth = 0;
    for (int t = 0; t < at.targets; t++) {
      growth += step[t][k] * (at.coefficients[t][j] / length);
    }
    return at.elasticNet.l1(j) > 0 && growth < 0 ? length / -growth : Double.POSITIVE_INFINITY;
  }

  /** Takes a share of the step, with 0 for the groups that it exhausts, unless that is uphill. */
  private boolean tryShare(double share) {
    double[][] move = new double[at.targets][features.length];
    double noise = 0;
    for (int t = 0; t < at.targets; t++) {
      for (int k = 0; k < features.length; k++) {
        move[t][k] = reaches[k] <= share ? -at.coefficients[t][features[k]] : share * step[t][k];
      }
      noise += at.noise(t) * RoundingError.l1Norm(move[t]);
    }
    boolean downhill = lossChange(move) + penaltyChange(move) <= noise;
    if (downhill) {
      for (int t = 0; t < at.targets; t++) {
        for (int k = 0; k < features.length; k++) {
          at.coefficients[t][features[k]] += move[t][k];
        }
      }
      at.refresh();
    }
    return downhill;
  }

  /** Changes are summed from the move itself: near the optimum, two objectives round alike. */
  private double lossChange(double[][] move) {
    double change = 0;
    double[] packed = new double[features.length];
    for (int k = 0; k < features.length; k++) {
      at.problem.design().products(features[k], features, features.length, packed);
      for (int t = 0; t < at.targets; t++) {
        double image = Vectors.dot(packed, move[t]);
        change += move[t][k] * (image / 2 - at.correlations[t][features[k]]);
      }
    }
    return change;
  }

  private double penaltyChange(double[][] move) {
    double change = 0;
    for (int k = 0; k < features.length; k++) {
      int j = features[k];
      double squaresAfter = 0;
      double squaresGained = 0;
      for (int t = 0; t < at.targets; t++) {
        double after = at.coefficients[t][j] + move[t][k];
        squaresAfter += after * after;
        squaresGained += move[t][k] * (at.coefficients[t][j] + after);
      }
      double lengths = GroupPenalty.norm(at.coefficients, j) + Math.sqrt(squaresAfter);
      change += squaresGained * (at.elasticNet.l1(j) / lengths + at.elasticNet.l2(j) / 2);
    }
    return change;
  }
}
