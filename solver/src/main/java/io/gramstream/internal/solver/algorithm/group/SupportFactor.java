package io.gramstream.internal.solver.algorithm.group;

import io.gramstream.internal.solver.linalg.ActiveSet;
import io.gramstream.internal.solver.linalg.GramMatrix;
import java.util.Arrays;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;

/**
 * A Cholesky factor of some features' Gram matrix plus a diagonal, kept from one Newton step to the
 * next. Under MCP and SCAD few entries of that diagonal change, so it is updated.
 */
final class SupportFactor {
  /** Replacing one member in this many costs as much as a new factor. */
  private static final int REFACTOR_SHARE = 8;

  final ActiveSet members;
  private final double[] factored;

  SupportFactor(GramMatrix gram) {
    members = new ActiveSet(gram);
    factored = new double[gram.size()];
  }

  /**
   * Updates the factor to these rising features, with these additions to their diagonal entries.
   *
   * @return whether their matrix is positive definite; if not, the factor is of no use
   */
  boolean update(int[] features, IntToDoubleFunction shift) {
    int[] stale =
        IntStream.of(members.members())
            .filter(
                j -> Arrays.binarySearch(features, j) < 0 || shift.applyAsDouble(j) != factored[j])
            .toArray();
    if (REFACTOR_SHARE * stale.length > members.size()) {
      members.clear();
    } else {
      for (int k = stale.length - 1; k >= 0; k--) {
        members.remove(stale[k]);
      }
    }
    int[] missing = IntStream.of(features).filter(j -> !members.contains(j)).toArray();
    members.prefetch(missing);
    return IntStream.of(missing).allMatch(j -> add(j, shift));
  }

  /** Starts afresh, and leaves out each feature that is a combination of earlier ones. */
  void restart(int[] features, IntToDoubleFunction shift) {
    members.clear();
    members.prefetch(features);
    IntStream.of(features).forEach(j -> add(j, shift));
  }

  private boolean add(int feature, IntToDoubleFunction shift) {
    factored[feature] = shift.applyAsDouble(feature);
    return members.add(feature, factored[feature]);
  }
}
