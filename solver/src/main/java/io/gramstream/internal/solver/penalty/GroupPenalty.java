package io.gramstream.internal.solver.penalty;

/**
 * An {@link ElasticNet} whose L1 part is replaced by a {@link NormPenalty} on each group:
 *
 * <pre>Σ_g P_g(‖w ∘ v_g‖) + Σ_j ½ l2_j ‖v_j‖²</pre>
 *
 * <p>Coefficients are a matrix with a row for each target, and a group is some of its columns. The
 * weight w_j is l1_j over that of the group's first column, so it evens out units and applies
 * penalty factors. A group's bounds must include 0, unless it is a single number.
 */
public final class GroupPenalty {
  private final ElasticNet net;
  private final Grouping grouping;
  private final NormPenalty onNorm;
  private final int[][] members;
  private final double[] weights;

  /** Its lambda is that of the elastic net, which the caller sets. */
  public GroupPenalty(ElasticNet net) {
    this.net = net;
    grouping = net.grouping();
    onNorm = grouping.onNorm();
    members = grouping.members();
    weights = new double[grouping.groupOf().length];
    for (int[] group : members) {
      double first = net.l1At(group[0], 1);
      for (int j : group) {
        weights[j] = first > 0 ? net.l1At(j, 1) / first : 1;
      }
    }
  }

  /** The ridge term, the bounds and the scales. */
  public ElasticNet net() {
    return net;
  }

  /** The number of groups. */
  public int groups() {
    return members.length;
  }

  public int groupOf(int j) {
    return grouping.groupOf()[j];
  }

  /** A group's columns, rising. The caller must not change them. */
  public int[] members(int g) {
    return members[g];
  }

  public double weight(int j) {
    return weights[j];
  }

  public double norm(int g, double[][] coefficients) {
    double squares = 0;
    for (double[] values : coefficients) {
      for (int j : members[g]) {
        squares += square(weights[j] * values[j]);
      }
    }
    return Math.sqrt(squares);
  }

  /** P_g′ at a norm. */
  public double slope(int g, double norm) {
    return grouping.multiplier() * scale(g) * onNorm.slope(scale(g) * norm, threshold(g));
  }

  /** P_g″ at a norm. */
  public double curvature(int g, double norm) {
    return grouping.multiplier()
        * scale(g)
        * (scale(g) * onNorm.curvature(scale(g) * norm, threshold(g)));
  }

  public double value(double[][] coefficients) {
    double sum = 0;
    for (int g = 0; g < members.length; g++) {
      double norm = norm(g, coefficients);
      if (norm > 0) {
        sum += grouping.multiplier() * onNorm.value(scale(g) * norm, threshold(g));
        for (double[] values : coefficients) {
          for (int j : members[g]) {
            sum += net.l2(j) * values[j] * values[j] / 2;
          }
        }
      }
    }
    return sum;
  }

  /** The change in value, summed from the move itself: near the optimum, two values round alike. */
  public double change(double[][] from, double[][] to) {
    double change = 0;
    for (int g = 0; g < members.length; g++) {
      double squaresGained = 0;
      for (int t = 0; t < from.length; t++) {
        for (int j : members[g]) {
          double gained = (to[t][j] - from[t][j]) * (to[t][j] + from[t][j]);
          squaresGained += square(weights[j]) * gained;
          change += net.l2(j) * gained / 2;
        }
      }
      if (squaresGained != 0) {
        double norm = norm(g, from);
        double growth = squaresGained / (norm + norm(g, to));
        change +=
            grouping.multiplier() * onNorm.change(scale(g) * norm, scale(g) * growth, threshold(g));
      }
    }
    return change;
  }

  /**
   * Writes a group's entries of minus the objective's least subgradient, which is 0 at a stationary
   * point.
   *
   * @param correlations minus the gradient of the loss
   */
  public void negativeGradient(
      int g, double[][] coefficients, double[][] correlations, double[][] into) {
    double norm = norm(g, coefficients);
    double slope = slope(g, norm);
    double squares = 0;
    for (int t = 0; t < coefficients.length; t++) {
      for (int j : members[g]) {
        double v = coefficients[t][j];
        double pull = correlations[t][j];
        if (norm > 0) {
          pull -= net.l2(j) * v + slope * weights[j] * (weights[j] * v / norm);
        }
        into[t][j] = (pull > 0 ? v >= net.upper(j) : v <= net.lower(j)) ? 0 : pull;
        squares += square(into[t][j] / weights[j]);
      }
    }
    if (norm == 0) {
      double strength = Math.sqrt(squares);
      double unmet = strength <= slope ? 0 : (strength - slope) / strength;
      for (double[] values : into) {
        for (int j : members[g]) {
          values[j] *= unmet;
        }
      }
    }
  }

  /**
   * The weighted group lasso that touches this penalty at some coefficients, and but for a constant
   * lies above it elsewhere: the local linear approximation (Zou and Li, 2008).
   */
  public Grouping tangent(double[][] coefficients) {
    double[] costs = grouping.costs().clone();
    for (int g = 0; g < members.length; g++) {
      double share = threshold(g) > 0 ? slope(g, norm(g, coefficients)) / slope(g, 0) : 1;
      for (int j : members[g]) {
        costs[j] *= share;
      }
    }
    return new Grouping(grouping.groupOf(), costs, new Lasso(), grouping.multiplier());
  }

  /** What takes a group's norm to the units of the user's objective. */
  private double scale(int g) {
    return net.scale(members[g][0]);
  }

  private double threshold(int g) {
    int first = members[g][0];
    return grouping.costs()[first] * net.l1(first) / (scale(g) * grouping.multiplier());
  }

  private static double square(double x) {
    return x * x;
  }
}
