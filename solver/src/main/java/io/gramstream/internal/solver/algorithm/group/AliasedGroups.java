package io.gramstream.internal.solver.algorithm.group;

import io.gramstream.internal.solver.linalg.ActiveSet;
import io.gramstream.internal.solver.penalty.ElasticNet;
import io.gramstream.internal.solver.penalty.GroupPenalty;
import io.gramstream.internal.solver.problem.StandardizedDesign;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * The aliased features, which earlier ones can replace at no cost. Fixing them at 0 picks the same
 * one of several optimal solutions from any start. A feature with a bound replaces none.
 */
final class AliasedGroups {
  /** Penalty weights this close are equal but for rounding. */
  private static final double SAME_WEIGHT = 1 + 2e-11;

  private final GroupProblem problem;
  private final StandardizedDesign design;
  private final GroupPenalty penalty;
  private final ElasticNet net;
  private final @Nullable Boolean[] duplicates;

  // The unbounded features that are no combination of earlier ones.
  private @Nullable ActiveSet unpenalised;
  private @Nullable ActiveSet independent;

  AliasedGroups(GroupProblem problem, GroupPenalty penalty) {
    this.problem = problem;
    this.penalty = penalty;
    design = problem.design();
    net = penalty.net();
    duplicates = new Boolean[penalty.groups()];
  }

  boolean contains(int j, double lambda) {
    if (design.scale(j) == 0) {
      return true;
    }
    if (lambda == 0) {
      if (independent == null) {
        independent = ActiveSet.independent(design, this::isUnbounded);
      }
      return isUnbounded(j) && !independent.contains(j);
    }
    if (problem.isUnpenalised(j)) {
      if (unpenalised == null) {
        unpenalised =
            ActiveSet.independent(design, i -> problem.isUnpenalised(i) && isUnbounded(i));
      }
      return isUnbounded(j) && !unpenalised.contains(j);
    }
    return net.l2(j) == 0 && isDuplicate(penalty.groupOf(j));
  }

  private boolean isDuplicate(int g) {
    Boolean known = duplicates[g];
    if (known == null) {
      known = hasEarlierDuplicate(g);
      duplicates[g] = known;
    }
    return known;
  }

  /**
   * Whether one earlier group has a copy of each of this one's columns, at no higher price. The
   * copies of a column within a group share its coefficient, so their 1 / price² add up.
   */
  private boolean hasEarlierDuplicate(int g) {
    @Nullable Set<Integer> candidates = null;
    for (int j : penalty.members(g)) {
      double[] products = design.gramRow(j);
      Map<Integer, Double> cheapness = new HashMap<>();
      for (int i = 0; i < products.length; i++) {
        int group = penalty.groupOf(i);
        if (1 - Math.abs(products[i]) <= ActiveSet.SINGULAR && (group == g || isUnbounded(i))) {
          cheapness.merge(group, Math.pow(price(j) / price(i), 2), Double::sum);
        }
      }
      double own = cheapness.getOrDefault(g, 1.0);
      cheapness.entrySet().removeIf(e -> e.getKey() >= g || !(SAME_WEIGHT * e.getValue() >= own));
      if (candidates == null) {
        candidates = cheapness.keySet();
      } else {
        candidates.retainAll(cheapness.keySet());
      }
      if (candidates.isEmpty()) {
        return false;
      }
    }
    return true;
  }

  private double price(int j) {
    return net.grouping().costs()[j] * net.l1At(j, 1);
  }

  private boolean isUnbounded(int j) {
    return Double.isInfinite(net.lower(j)) && Double.isInfinite(net.upper(j));
  }
}
