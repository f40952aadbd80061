package io.gramstream.internal.solver.selection;

import io.gramstream.internal.solver.algorithm.ParallelFits;
import io.gramstream.internal.solver.selection.Folds.FoldScore;
import io.gramstream.moments.Moments;
import io.gramstream.path.Dataset;
import io.gramstream.path.FitOptions;
import io.gramstream.path.PathPoint;
import io.gramstream.path.RegressionPath;
import java.util.List;
import java.util.stream.IntStream;

/** The folds of a gaussian dataset. A complement is a merge of the others' moments. */
public final class MomentFolds implements Folds {
  /** A complement, its Gram matrix and a factor of that, as a multiple of the complement. */
  private static final int HEAP_MULTIPLE = 5;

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
    return PooledMoments.leaveOneOut(
        folds,
        threads,
        (fold, rest) ->
            score(
                fold, fit.of(Dataset.of(data.features(), data.targets(), data.intercept(), rest))));
  }

  private static List<FoldScore> score(Moments fold, List<List<PathPoint>> fits) {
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
}
