package io.gramstream.internal.solver.algorithm.group;

import io.gramstream.internal.solver.penalty.ElasticNet;
import io.gramstream.internal.solver.penalty.GroupPenalty;

/**
 * Block soft thresholding with a curvature for each column, weights and bounds: the v that
 * minimises
 *
 * <pre>slope ‖w ∘ v‖ + Σ_j ( ½ (a_j + l2_j) ‖v_j‖² − z_jᵀv_j )</pre>
 *
 * <p>At the norm r it is z_j r / ((a_j + l2_j) r + slope w_j²), clamped, so only r must be found.
 */
final class GroupProx {
  private static final int MAX_STEPS = 50;
  private static final double TOLERANCE = 1e-15;

  private final GroupPenalty penalty;
  private final double[][] z;
  private final double[] curvatures;

  /** By target, then feature. Only the last group's columns mean anything. */
  final double[][] result;

  /** Reads z and a from these arrays at each call. */
  GroupProx(GroupPenalty penalty, double[][] z, double[] curvatures) {
    this.penalty = penalty;
    this.z = z;
    this.curvatures = curvatures;
    result = new double[z.length][curvatures.length];
  }

  /**
   * Finds the root of r / ‖w ∘ v(r)‖ − 1 by regula falsi, in its Illinois form. That function
   * rises, and with equal weights and no bounds it is a line, so one step does.
   */
  void solve(int g, double slope) {
    double high = normAt(g, 0, 1);
    if (slope == 0 || high == 0) {
      return;
    }
    double low = 0;
    double atLow = slope / strength(g) - 1;
    if (atLow >= 0) {
      normAt(g, slope, 0);
      return;
    }
    double atHigh = high / normAt(g, slope, high) - 1;
    double gap = atHigh;
    for (int step = 0; step < MAX_STEPS && Math.abs(gap) > TOLERANCE; step++) {
      double r = low + (high - low) * (atLow / (atLow - atHigh));
      boolean wasAbove = gap > 0;
      gap = r / normAt(g, slope, r) - 1;
      if (gap > 0) {
        high = r;
        atHigh = gap;
        atLow /= wasAbove && step > 0 ? 2 : 1;
      } else {
        low = r;
        atLow = gap;
        atHigh /= wasAbove ? 1 : 2;
      }
    }
  }

  /** The least slope that keeps the group at 0. */
  private double strength(int g) {
    double squares = 0;
    for (double[] values : z) {
      for (int j : penalty.members(g)) {
        double pull = penalty.net().clamp(j, values[j]) == 0 ? 0 : values[j] / penalty.weight(j);
        squares += pull * pull;
      }
    }
    return Math.sqrt(squares);
  }

  /** Makes v(r) the result, and returns its norm. */
  private double normAt(int g, double slope, double r) {
    ElasticNet net = penalty.net();
    for (int j : penalty.members(g)) {
      double weight = penalty.weight(j);
      double shrinkage = r == 0 ? 0 : 1 / (curvatures[j] + net.l2(j) + slope * weight * weight / r);
      for (int t = 0; t < z.length; t++) {
        result[t][j] = net.clamp(j, z[t][j] * shrinkage);
      }
    }
    return penalty.norm(g, result);
  }
}
