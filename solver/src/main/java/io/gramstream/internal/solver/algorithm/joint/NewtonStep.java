package io.gramstream.internal.solver.algorithm.joint;

import io.gramstream.internal.solver.kernel.Vectors;
import io.gramstream.internal.solver.penalty.GroupPenalty;
import io.gramstream.internal.solver.problem.RoundingError;
import java.util.Arrays;

/** A backtracking line search along a {@link NewtonDirection}, which never raises the objective. */
final class NewtonStep {
  private static final int MAX_HALVINGS = 40;

  /** The norm has its kink at 0, so a step that cannot end there stays this far along. */
  private static final double SHORT_OF_ZERO = 0.9;

  private final GroupIterate iterate;
  private final int[] features;
  private final double[][] step;

  /** The fraction of the step at which each group's norm reaches 0. */
  private final double[] stepsToZero;

  NewtonStep(GroupIterate iterate) {
    this.iterate = iterate;
    NewtonDirection direction = new NewtonDirection(iterate);
    features = direction.features;
    step = direction.step();
    stepsToZero = new double[features.length];
    Arrays.setAll(stepsToZero, this::stepToZero);
  }

  /** Moves the iterate; returns whether a group reached 0 and left, which cut the step short. */
  boolean take() {
    double nearest = Arrays.stream(stepsToZero).min().orElse(1);
    if (nearest < 1 && (tryStep(1) || tryStep(nearest))) {
      return true;
    }
    double fraction = nearest < 1 ? SHORT_OF_ZERO * nearest : 1;
    for (int halvings = 0; halvings < MAX_HALVINGS && !tryStep(fraction); halvings++) {
      fraction /= 2;
    }
    return false;
  }

  private double stepToZero(int k) {
    int j = features[k];
    double norm = GroupPenalty.norm(iterate.coefficients, j);
    double growth = 0;
    for (int t = 0; t < iterate.targets; t++) {
      growth += step[t][k] * (iterate.coefficients[t][j] / norm);
    }
    return iterate.elasticNet.l1(j) > 0 && growth < 0 ? norm / -growth : Double.POSITIVE_INFINITY;
  }

  /** Takes a fraction of the step, zeroing the groups that reach 0, unless the objective rises. */
  private boolean tryStep(double fraction) {
    double[][] move = new double[iterate.targets][features.length];
    double noise = 0;
    for (int t = 0; t < iterate.targets; t++) {
      for (int k = 0; k < features.length; k++) {
        move[t][k] =
            stepsToZero[k] <= fraction
                ? -iterate.coefficients[t][features[k]]
                : fraction * step[t][k];
      }
      noise += iterate.noise(t) * RoundingError.l1Norm(move[t]);
    }
    boolean downhill = lossChange(move) + penaltyChange(move) <= noise;
    if (downhill) {
      for (int t = 0; t < iterate.targets; t++) {
        for (int k = 0; k < features.length; k++) {
          iterate.coefficients[t][features[k]] += move[t][k];
        }
      }
      iterate.refresh();
    }
    return downhill;
  }

  /** Changes are summed from the move itself: near the optimum, two objectives round alike. */
  private double lossChange(double[][] move) {
    double change = 0;
    double[] packed = new double[features.length];
    for (int k = 0; k < features.length; k++) {
      iterate.problem.design().products(features[k], features, features.length, packed);
      for (int t = 0; t < iterate.targets; t++) {
        double image = Vectors.dot(packed, move[t]);
        change += move[t][k] * (image / 2 - iterate.correlations[t][features[k]]);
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
      for (int t = 0; t < iterate.targets; t++) {
        double after = iterate.coefficients[t][j] + move[t][k];
        squaresAfter += after * after;
        squaresGained += move[t][k] * (iterate.coefficients[t][j] + after);
      }
      double norms = GroupPenalty.norm(iterate.coefficients, j) + Math.sqrt(squaresAfter);
      change += squaresGained * (iterate.elasticNet.l1(j) / norms + iterate.elasticNet.l2(j) / 2);
    }
    return change;
  }
}
