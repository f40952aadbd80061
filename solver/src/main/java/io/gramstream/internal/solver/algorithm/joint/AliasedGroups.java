package io.gramstream.internal.solver.algorithm.joint;

import io.gramstream.internal.solver.linalg.ActiveSet;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The features that earlier ones can replace at no cost. Holding them at 0 picks the same one of
 * several equally good solutions from any start.
 */
final class AliasedGroups {
  /** Penalty weights this close are equal but for rounding. */
  private static final double SAME_WEIGHT = 1 + 1e-11;

  private final JointProblem problem;
  private final ActiveSet unpenalised;
  private final Map<Integer, Boolean> twins = new HashMap<>();
  private @Nullable ActiveSet independent;

  AliasedGroups(JointProblem problem) {
    this.problem = problem;
    unpenalised = problem.independentAmong(problem::isUnpenalised);
  }

  boolean contains(int j, double lambda) {
    if (problem.design().scale(j) == 0) {
      return true;
    }
    if (lambda == 0) {
      if (independent == null) {
        independent = problem.independentAmong(feature -> true);
      }
      return !independent.contains(j);
    }
    if (problem.isUnpenalised(j)) {
      return !unpenalised.contains(j);
    }
    return problem.l2(j, lambda) == 0 && twins.computeIfAbsent(j, this::hasEarlierTwin);
  }

  private boolean hasEarlierTwin(int j) {
    double[] products = problem.design().gramRow(j);
    for (int i = 0; i < j; i++) {
      if (1 - Math.abs(products[i]) <= ActiveSet.SINGULAR
          && problem.l1(i, 1) <= SAME_WEIGHT * problem.l1(j, 1)) {
        return true;
      }
    }
    return false;
  }
}
