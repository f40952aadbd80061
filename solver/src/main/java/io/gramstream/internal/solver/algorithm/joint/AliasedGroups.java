package io.gramstream.internal.solver.algorithm.joint;

import io.gramstream.internal.solver.linalg.ActiveSet;
import io.gramstream.internal.solver.penalty.ElasticNet;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The aliased features, which earlier ones can replace at no cost. Fixing them at 0 picks the same
 * one of several optimal solutions from any start.
 */
final class AliasedGroups {
  /** Penalty weights this close are equal but for rounding. */
  private static final double SAME_WEIGHT = 1 + 1e-11;

  private final JointProblem problem;
  private final ElasticNet penalty;
  private final ActiveSet unpenalised;
  private final Map<Integer, Boolean> duplicates = new HashMap<>();
  private @Nullable ActiveSet independent;

  AliasedGroups(JointProblem problem, ElasticNet penalty) {
    this.penalty = penalty;
    this.problem = problem;
    unpenalised = ActiveSet.independent(problem.design(), problem::isUnpenalised);
  }

  boolean contains(int j, double lambda) {
    if (problem.design().scale(j) == 0) {
      return true;
    }
    if (lambda == 0) {
      if (independent == null) {
        independent = ActiveSet.independent(problem.design(), feature -> true);
      }
      return !independent.contains(j);
    }
    if (problem.isUnpenalised(j)) {
      return !unpenalised.contains(j);
    }
    return penalty.l2(j) == 0 && duplicates.computeIfAbsent(j, this::hasEarlierDuplicate);
  }

  private boolean hasEarlierDuplicate(int j) {
    double[] products = problem.design().gramRow(j);
    for (int i = 0; i < j; i++) {
      if (1 - Math.abs(products[i]) <= ActiveSet.SINGULAR
          && penalty.l1At(i, 1) <= SAME_WEIGHT * penalty.l1At(j, 1)) {
        return true;
      }
    }
    return false;
  }
}
