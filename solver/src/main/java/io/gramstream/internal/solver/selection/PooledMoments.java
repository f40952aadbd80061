package io.gramstream.internal.solver.selection;

import io.gramstream.internal.solver.algorithm.ParallelFits;
import io.gramstream.internal.solver.kernel.Interruption;
import io.gramstream.moments.Moments;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BiFunction;
import java.util.stream.Stream;

/**
 * The training moments of each fold, merged from the other folds, which are only read. Subtracting
 * the fold from the total would leave rounding where a feature is constant outside that fold.
 */
final class PooledMoments {
  /** Up to this many folds are each merged directly, which holds the fewest matrices at once. */
  private static final int MAX_DIRECT_FOLDS = 12;

  private PooledMoments() {}

  /** The result of a task on each of two or more folds and its complement, in the folds' order. */
  static <T> List<T> leaveOneOut(
      List<Moments> folds, int threads, BiFunction<Moments, Moments, T> task) {
    return leaveOneOut(folds, List.of(), threads, task);
  }

  /** Halving shares what lies outside each half: K log K merges, with log K of them held. */
  private static <T> List<T> leaveOneOut(
      List<Moments> folds,
      List<Moments> outside,
      int threads,
      BiFunction<Moments, Moments, T> task) {
    int count = folds.size();
    if (count <= MAX_DIRECT_FOLDS) {
      return ParallelFits.map(
          count,
          threads,
          k -> task.apply(folds.get(k), Moments.combined(without(folds, k, k + 1, outside))));
    }
    List<T> results = new ArrayList<>();
    for (int half = 0; half < 2; half++) {
      int from = half * count / 2;
      int to = (half + 1) * count / 2;
      List<Moments> rest = without(folds, from, to, outside);
      // Pooling rows would only copy them.
      List<Moments> pooled =
          rest.stream().allMatch(Moments::holdsRows) ? rest : List.of(Moments.combined(rest));
      results.addAll(leaveOneOut(folds.subList(from, to), pooled, threads, task));
    }
    return results;
  }

  private static List<Moments> without(
      List<Moments> folds, int from, int to, List<Moments> outside) {
    Interruption.check();
    return Stream.of(outside, folds.subList(0, from), folds.subList(to, folds.size()))
        .flatMap(List::stream)
        .toList();
  }
}
