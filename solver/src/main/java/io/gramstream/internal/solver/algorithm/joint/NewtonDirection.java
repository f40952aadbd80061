package io.gramstream.internal.solver.algorithm.joint;

import io.gramstream.internal.solver.kernel.Interruption;
import io.gramstream.internal.solver.kernel.Vectors;
import io.gramstream.internal.solver.linalg.ActiveSet;
import io.gramstream.internal.solver.penalty.GroupPenalty;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * Newton's direction over the groups that are not 0, where the objective is smooth.
 *
 * <p>A group's norm has no curvature along the group's own direction n_j, and d_j = l1_j / norm
 * across it. So the Hessian is one matrix M = G + diag(l2 + d) for every target, less a term of
 * rank one, d_j n_j n_jᵀ, for each group. Woodbury's identity turns those into a second system with
 * a row for each group, so that the matrices do not grow with the number of targets.
 */
final class NewtonDirection {
  /** Relative to the diagonal; it grows until the second system has a Cholesky factor. */
  private static final double MIN_DAMPING = 1e-14;

  private final GroupIterate iterate;
  private final ActiveSet members;

  /** The features that move. */
  final int[] features;

  // By position among the members.
  private final double[] curvatures;
  private final double[][] directions;

  NewtonDirection(GroupIterate iterate) {
    this.iterate = iterate;
    members = new ActiveSet(iterate.problem.design());
    int[] support = iterate.support();
    curvatures = new double[support.length];
    directions = new double[support.length][iterate.targets];
    for (int j : support) {
      double norm = GroupPenalty.norm(iterate.coefficients, j);
      int k = members.size();
      // A dependent group has a negligible penalty and adds nothing, so it stays as it is.
      if (members.add(j, iterate.elasticNet.l2(j) + iterate.elasticNet.l1(j) / norm)) {
        curvatures[k] = iterate.elasticNet.l1(j) / norm;
        Arrays.setAll(directions[k], t -> iterate.coefficients[t][j] / norm);
      }
    }
    features = members.members();
  }

  /** The full step, by target and then by position in {@link #features}. */
  double[][] step() {
    int n = members.size();
    int[] curved = IntStream.range(0, n).filter(k -> curvatures[k] > 0).toArray();
    double[][] step = new double[iterate.targets][n];
    double[] radial = new double[curved.length];
    for (int t = 0; t < iterate.targets; t++) {
      for (int k = 0; k < n; k++) {
        step[t][k] = iterate.negativeGradient(t, members.member(k));
      }
      members.solve(step[t]);
      for (int a = 0; a < curved.length; a++) {
        radial[a] += directions[curved[a]][t] * step[t][curved[a]];
      }
    }
    solve(radialSystem(curved), radial);
    for (int t = 0; t < iterate.targets; t++) {
      double[] correction = new double[n];
      for (int a = 0; a < curved.length; a++) {
        correction[curved[a]] = radial[a] * directions[curved[a]][t];
      }
      members.solve(correction);
      Vectors.axpy(1, correction, 0, step[t], 0, n);
    }
    return step;
  }

  /** The lower triangle of diag(1/d) − M⁻¹ ∘ (n_iᵀn_j). */
  private double[][] radialSystem(int[] curved) {
    double[][] lower = new double[curved.length][];
    double[] products = new double[features.length];
    double[] inverse = new double[features.length];
    for (int a = 0; a < curved.length; a++) {
      int k = curved[a];
      Arrays.fill(inverse, 0);
      inverse[k] = 1;
      members.solve(inverse);
      lower[a] = new double[a + 1];
      for (int b = 0; b < a; b++) {
        double cosine = Vectors.dot(directions[k], 0, directions[curved[b]], 0, iterate.targets);
        lower[a][b] = -inverse[curved[b]] * cosine;
      }
      // 1/d − M⁻¹ cancels for a short group; (M − d) M⁻¹ / d is the same and does not.
      iterate.problem.design().products(features[k], features, features.length, products);
      products[k] += iterate.elasticNet.l2(features[k]);
      lower[a][a] = Vectors.dot(products, 0, inverse, 0, features.length) / curvatures[k];
    }
    return lower;
  }

  /**
   * Dependent features can make the system singular. Damping then gives a long step along the
   * dependence, which ends where a group reaches 0.
   */
  private static void solve(double[][] lower, double[] x) {
    double[][] factor = new double[x.length][];
    double damping = MIN_DAMPING;
    while (!factorise(lower, damping, factor)) {
      damping *= 100;
      if (damping > 1) {
        Arrays.fill(x, 0); // With M alone for the Hessian, the step is short but downhill.
        return;
      }
    }
    for (int i = 0; i < x.length; i++) {
      x[i] = (x[i] - Vectors.dot(factor[i], 0, x, 0, i)) / factor[i][i];
    }
    for (int i = x.length - 1; i >= 0; i--) {
      x[i] /= factor[i][i];
      Vectors.axpy(-x[i], factor[i], 0, x, 0, i);
    }
  }

  private static boolean factorise(double[][] lower, double damping, double[][] factor) {
    for (int i = 0; i < lower.length; i++) {
      Interruption.check();
      double[] row = lower[i].clone();
      for (int k = 0; k < i; k++) {
        row[k] = (row[k] - Vectors.dot(row, 0, factor[k], 0, k)) / factor[k][k];
      }
      row[i] = Math.sqrt(row[i] * (1 + damping) - Vectors.dot(row, 0, row, 0, i));
      if (Double.isNaN(row[i]) || row[i] == 0) {
        return false;
      }
      factor[i] = row;
    }
    return true;
  }
}
