package io.gramstream.internal.solver.algorithm.glm;

import io.gramstream.internal.solver.algorithm.ParallelFits;
import io.gramstream.internal.solver.data.GlmData;
import io.gramstream.internal.solver.selection.Folds;
import io.gramstream.internal.solver.selection.Folds.Score;
import io.gramstream.path.Dataset;
import io.gramstream.path.FitOptions;
import io.gramstream.path.PathPoint;
import io.gramstream.path.RegressionPath;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/**
 * The folds of some cases. The error of a fit is its mean deviance on the fold that it has not
 * seen.
 */
final class GlmFolds implements Folds {
  /** Stands for a deviance that overflows, so that the folds' mean stays finite. */
  private static final double WORST = 1e300;

  private final GlmData cases;
  private final Dataset data;
  private final FitOptions options;
  private final Map<Integer, Likelihood> heldOut = new LinkedHashMap<>();

  GlmFolds(GlmData cases, Dataset data, FitOptions options) {
    this.cases = cases;
    this.data = data;
    this.options = options;
    IntStream.range(0, count())
        .forEach(
            fold ->
                heldOut.put(fold, new Likelihood(cases, data.intercept(), other -> other == fold)));
    heldOut.values().removeIf(fold -> fold.margins.weight() <= 0);
  }

  @Override
  public int count() {
    return cases.folds() == 1 ? 0 : cases.folds();
  }

  @Override
  public double[] weights() {
    return heldOut.values().stream().mapToDouble(fold -> fold.margins.weight()).toArray();
  }

  @Override
  public List<List<Score>> score(List<RegressionPath> paths) {
    double[] lambdas = paths.get(0).points().stream().mapToDouble(PathPoint::lambda).toArray();
    List<Map.Entry<Integer, Likelihood>> folds = List.copyOf(heldOut.entrySet());
    long width = Math.min(cases.features(), Likelihood.MAX_MATRIX_WIDTH);
    // Rows make a fit as much work as a few hundred features would.
    int size = (int) Math.max(width, Math.min(1000, cases.rows() / 10));
    int threads = ParallelFits.worthwhile(folds.size(), size, 3 * Double.BYTES * width * width);
    return ParallelFits.map(
        folds.size(),
        threads,
        k -> List.of(score(folds.get(k).getKey(), folds.get(k).getValue(), lambdas)));
  }

  private Score score(int fold, Likelihood unseen, double[] lambdas) {
    Likelihood rest = new Likelihood(cases, data.intercept(), other -> other != fold);
    List<Double> errors = new ArrayList<>();
    List<Double> violations = new ArrayList<>();
    new GlmPath(rest, data.features(), options)
        .solve(
            lambdas,
            LineSearchDescent.Watcher.NONE,
            end -> {
              double[] point = end.at().point();
              double error = 2 * unseen.at(unseen.pointOf(rest.interceptOf(point), point)).loss();
              violations.add(end.kkt());
              return errors.add(error < WORST ? Math.max(0, error) : WORST);
            });
    return new Score(
        errors.stream().mapToDouble(e -> e).toArray(),
        Collections.max(violations) <= options.tolerance());
  }
}
