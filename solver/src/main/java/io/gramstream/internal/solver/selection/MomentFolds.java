package io.gramstream.internal.solver.selection;

import io.gramstream.internal.solver.algorithm.ParallelFits;
import io.gramstream.internal.solver.kernel.Interruption;
import io.gramstream.internal.solver.selection.Folds.FoldScore;
import io.gramstream.moments.Moments;
import io.gramstream.path.Dataset;
import io.gramstream.path.FitOptions;
import io.gramstream.path.PathPoint;
import io.gramstream.path.RegressionPath;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The folds of a gaussian dataset. A complement is a merge of the others' moments. */
public final class MomentFolds implements Folds {
  /** A complement, its Gram matrix and a factor of that, as a multiple of the complement. */
  private static final int HEAP_MULTIPLE = 5;

  /** Up to this many folds are each merged directly, which holds the fewest matrices at once. */
  private static final int MAX_DIRECT_FOLDS = 12;

  private final Dataset data;
  private final FitOptions options;
  private final List<Moments> folds;

  public MomentFolds(Dataset data, FitOptions options) {
    this.data = data;
    this.options = options;
    folds = data.folds().stream().filter(fold -> fold.weight() > 0).toList();
  }

  @Override
  public int count() {
    return data.folds().size();
  }

  @Override
  public double[] weights() {
    return folds.stream().mapToDouble(Moments::weight).toArray();
  }

  @Override
  public List<List<FoldScore>> score(List<RegressionPath> paths) {
    settleFolds();
    FoldFit fit = new FoldFit(options, paths);
    long bytes = HEAP_MULTIPLE * data.moments().heapBytes();
    int threads = ParallelFits.threadCount(folds.size(), data.features().size(), bytes);
    return scoreEach(folds, List.of(), fit, threads);
  }

  private List<FoldScore> score(Moments fold, List<Moments> others, FoldFit fit) {
    Moments training = Moments.combined(others);
    List<List<PathPoint>> fits =
        fit.of(
            Dataset.of(data.features(), data.targets(), data.intercept(), training)
                .withTerms(
                    IntStream.range(0, data.features().size()).mapToObj(data::termNames).toList()));
    return IntStream.range(0, fits.size())
        .mapToObj(
            t ->
                new FoldScore(
                    HeldOutError.errors(fold, t, fits.size(), fits.get(t)),
                    fits.get(t).stream().allMatch(PathPoint::converged)))
        .toList();
  }

  /**
   * Makes the folds safe to read from any thread. Rows stay rows if the full fit ran on rows, or
   * they are the smaller form; else each complement would fold them all over again.
   */
  private void settleFolds() {
    boolean onRows = data.moments().holdsRows();
    for (Moments fold : folds) {
      if (!fold.holdsRows() || (!onRows && fold.count() > fold.width() / 2)) {
        fold.settle();
      }
    }
  }

  /**
   * Scores each of some folds against the merge of the others and of those outside, which are only
   * read. Subtracting the fold from the total would leave rounding where a feature is constant
   * outside that fold. Halving shares what lies outside each half: K log K merges, with log K of
   * them held.
   */
  private List<List<FoldScore>> scoreEach(
      List<Moments> some, List<Moments> outside, FoldFit fit, int threads) {
    int count = some.size();
    if (count <= MAX_DIRECT_FOLDS) {
      return ParallelFits.map(
          count, threads, k -> score(some.get(k), without(some, k, k + 1, outside), fit));
    }
    List<List<FoldScore>> scores = new ArrayList<>();
    for (int half = 0; half < 2; half++) {
      int from = half * count / 2;
      int to = (half + 1) * count / 2;
      List<Moments> rest = without(some, from, to, outside);
      // Pooling rows would only copy them.
      List<Moments> pooled =
          rest.stream().allMatch(Moments::holdsRows) ? rest : List.of(Moments.combined(rest));
      scores.addAll(scoreEach(some.subList(from, to), pooled, fit, threads));
    }
    return scores;
  }

  private static List<Moments> without(
      List<Moments> folds, int from, int to, List<Moments> outside) {
    Interruption.check();
    return Stream.of(outside, folds.subList(0, from), folds.subList(to, folds.size()))
        .flatMap(List::stream)
        .toList();
  }
}
