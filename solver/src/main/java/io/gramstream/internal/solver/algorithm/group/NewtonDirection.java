package io.gramstream.internal.solver.algorithm.group;

import io.gramstream.internal.solver.kernel.Vectors;
import io.gramstream.internal.solver.linalg.ActiveSet;
import io.gramstream.internal.solver.linalg.Cholesky;
import io.gramstream.internal.solver.penalty.GroupPenalty;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * Newton's direction over the coefficients that are free: off their bounds, in groups that are not
 * 0. There the objective is smooth.
 *
 * <p>At the norm r, a group's penalty has the curvature P″ along the norm's gradient n, and d = P′
 * / r across it. So the Hessian is one matrix M = G + diag(l2 + d w²) for every target, less a term
 * of rank one, (d − P″) n nᵀ, for each group. Woodbury's identity turns those into a second system
 * with a row for each group, so that the matrices do not grow with the number of targets.
 *
 * <p>A group of one number needs no such row, since P″ can go straight into M. But M must be
 * positive definite, so where it is not, all groups get one.
 */
final class NewtonDirection {
  /** The least pivot of the second system, as a share of the terms that it is the difference of. */
  private static final double MIN_PIVOT = 1e-14;

  private final GroupIterate iterate;
  private final GroupPenalty penalty;
  private final ActiveSet members;

  // By group.
  private final double[] norms;
  private final double[] across;
  private final double[] along;

  /** The groups with a row in the second system. */
  private final int[] curved;

  /** By feature: its position in {@link #features}, or −1. */
  private final int[] positions;

  /** The features that move. */
  final int[] features;

  /** Whether the Hessian had negative curvature, so that a longer step may be better. */
  boolean isIndefinite;

  NewtonDirection(GroupIterate iterate, SupportFactor factor) {
    this.iterate = iterate;
    penalty = iterate.penalty;
    members = factor.members;
    norms = new double[penalty.groups()];
    across = new double[norms.length];
    along = new double[norms.length];
    Arrays.setAll(norms, g -> penalty.norm(g, iterate.coefficients));
    int[] support = IntStream.range(0, norms.length).filter(g -> norms[g] > 0).toArray();
    for (int g : support) {
      across[g] = penalty.slope(g, norms[g]) / norms[g];
      along[g] = penalty.curvature(g, norms[g]);
    }
    int[] free = IntStream.range(0, iterate.size).filter(this::isFree).toArray();
    boolean direct = factor.update(free, j -> shift(j, isScalar(penalty.groupOf(j))));
    if (!direct) {
      // A feature that is still dependent has a negligible penalty, and stays as it is.
      factor.restart(free, j -> shift(j, false));
    }
    features = members.members();
    positions = new int[iterate.size];
    Arrays.fill(positions, -1);
    IntStream.range(0, features.length).forEach(k -> positions[features[k]] = k);
    curved =
        IntStream.of(support)
            .filter(g -> across[g] > along[g] && !(direct && isScalar(g)))
            .toArray();
  }

  /** The full step, by target and then by position in {@link #features}. */
  double[][] step() {
    double[][] step = new double[iterate.targets][features.length];
    for (int t = 0; t < iterate.targets; t++) {
      double[] gradients = iterate.negativeGradients[t];
      Arrays.setAll(step[t], k -> gradients[features[k]]);
      members.solve(step[t]);
    }
    double[] radial = IntStream.of(curved).mapToDouble(g -> growth(g, step)).toArray();
    Cholesky system = radialSystem();
    system.forward(radial);
    system.backward(radial);
    for (int t = 0; t < iterate.targets && curved.length > 0; t++) {
      double[] correction = new double[features.length];
      for (int a = 0; a < curved.length; a++) {
        putNormal(curved[a], t, radial[a], correction);
      }
      members.solve(correction);
      Vectors.axpy(1, correction, step[t]);
    }
    return step;
  }

  /** The share of a step at which a group's norm, taken as linear, reaches the kink at 0. */
  double stepToZero(int g, double[][] step) {
    double growth = growth(g, step);
    return growth < 0 && penalty.slope(g, 0) > 0 ? norms[g] / -growth : Double.POSITIVE_INFINITY;
  }

  /** Only fits of one target have bounds. */
  private boolean isFree(int j) {
    double value = iterate.coefficients[0][j];
    return norms[penalty.groupOf(j)] > 0
        && value > penalty.net().lower(j)
        && value < penalty.net().upper(j)
        && !iterate.isAliased(j);
  }

  private boolean isScalar(int g) {
    return iterate.targets == 1 && penalty.members(g).length == 1;
  }

  private double shift(int j, boolean direct) {
    int g = penalty.groupOf(j);
    return penalty.net().l2(j)
        + (direct ? along[g] : across[g] * penalty.weight(j) * penalty.weight(j));
  }

  /** An entry of n. */
  private double normal(int g, int t, int j) {
    return penalty.weight(j) * (penalty.weight(j) * iterate.coefficients[t][j] / norms[g]);
  }

  private void putNormal(int g, int t, double multiple, double[] packed) {
    for (int j : penalty.members(g)) {
      if (positions[j] >= 0) {
        packed[positions[j]] = multiple * normal(g, t, j);
      }
    }
  }

  /** The product of a group's n with a move. */
  private double growth(int g, double[][] move) {
    double growth = 0;
    for (int j : penalty.members(g)) {
      for (int t = 0; t < iterate.targets && positions[j] >= 0; t++) {
        growth += normal(g, t, j) * move[t][positions[j]];
      }
    }
    return growth;
  }

  /**
   * The factor of diag(1 / (d − P″)) − NᵀM⁻¹N. Dependent features make it singular, and a concave
   * penalty indefinite. A positive pivot in place of the true one gives a long step downhill along
   * that direction, which ends where a group reaches 0.
   */
  private Cholesky radialSystem() {
    Cholesky system = new Cholesky(curved.length);
    double[][] image = new double[iterate.targets][features.length];
    double[] column = new double[curved.length];
    for (int a = 0; a < curved.length; a++) {
      int g = curved[a];
      solveNormal(g, image);
      for (int b = 0; b <= a; b++) {
        column[b] = -growth(curved[b], image);
      }
      system.forward(column);
      double inverse = 1 / (across[g] - along[g]);
      double pivot = inverse + column[a] - Vectors.dot(column, 0, column, 0, a);
      isIndefinite |= pivot < 0 && along[g] < 0;
      system.append(column, Math.sqrt(Math.max(Math.abs(pivot), MIN_PIVOT * inverse)));
    }
    return system;
  }

  /** Writes M⁻¹n. For a group of one feature, one solve serves all the targets. */
  private void solveNormal(int g, double[][] into) {
    Arrays.stream(into).forEach(values -> Arrays.fill(values, 0));
    int[] group = penalty.members(g);
    if (group.length > 1) {
      for (int t = 0; t < iterate.targets; t++) {
        putNormal(g, t, 1, into[t]);
        members.solve(into[t]);
      }
    } else if (positions[group[0]] >= 0) {
      double[] inverse = new double[features.length];
      inverse[positions[group[0]]] = 1;
      members.solve(inverse);
      for (int t = 0; t < iterate.targets; t++) {
        Vectors.axpy(normal(g, t, group[0]), inverse, into[t]);
      }
    }
  }
}
