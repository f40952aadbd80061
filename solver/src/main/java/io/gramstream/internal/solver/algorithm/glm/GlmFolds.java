package io.gramstream.internal.solver.algorithm.glm;

import io.gramstream.internal.solver.algorithm.ParallelFits;
import io.gramstream.internal.solver.data.GlmData;
import io.gramstream.internal.solver.selection.Folds;
import io.gramstream.internal.solver.selection.Folds.FoldScore;
import io.gramstream.path.Dataset;
import io.gramstream.path.FitOptions;
import io.gramstream.path.PathPoint;
import io.gramstream.path.RegressionPath;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** The folds of a GLM. A fit's error is its mean deviance on the held-out fold. */
final class GlmFolds implements Folds {
  /** Stands for a deviance that overflows, so that the folds' mean stays finite. */
  private static final double MAX_ERROR = 1e300;

  private final GlmData glmData;
  private final Dataset data;
  private final FitOptions options;
  private final Map<Integer, Likelihood> heldOut = new LinkedHashMap<>();

  GlmFolds(GlmData glmData, Dataset data, FitOptions options) {
    this.glmData = glmData;
    this.data = data;
    this.options = options;
    for (int fold = 0; fold < count(); fold++) {
      int own = fold;
      heldOut.put(fold, new Likelihood(glmData, data.intercept(), other -> other == own));
    }
    heldOut.values().removeIf(fold -> fold.summaries.weight() <= 0);
  }

  @Override
  public int count() {
    return glmData.folds() == 1 ? 0 : glmData.folds();
  }

  @Override
  public double[] weights() {
    return heldOut.values().stream().mapToDouble(fold -> fold.summaries.weight()).toArray();
  }

  @Override
  public List<List<FoldScore>> score(List<RegressionPath> paths) {
    double[] lambdas = paths.get(0).points().stream().mapToDouble(PathPoint::lambda).toArray();
    List<Map.Entry<Integer, Likelihood>> folds = List.copyOf(heldOut.entrySet());
    long width = Math.min(glmData.features(), Likelihood.MAX_MATRIX_WIDTH);
    // Rows make a fit as much work as a few hundred features would.
    int size = (int) Math.max(width, Math.min(1000, glmData.rows() / 10));
    int threads = ParallelFits.threadCount(folds.size(), size, 3 * Double.BYTES * width * width);
    return ParallelFits.map(
        folds.size(),
        threads,
        k -> List.of(score(folds.get(k).getKey(), folds.get(k).getValue(), lambdas)));
  }

  private FoldScore score(int fold, Likelihood validation, double[] lambdas) {
    Likelihood training = new Likelihood(glmData, data.intercept(), other -> other != fold);
    List<Double> errors = new ArrayList<>();
    List<Double> violations = new ArrayList<>();
    new GlmPath(training, data.features(), options)
        .solve(
            lambdas,
            LineSearchDescent.IterationListener.NONE,
            result -> {
              double[] point = result.value().point();
              double error = validation.meanDeviance(training.interceptOf(point), point);
              violations.add(result.kkt());
              return errors.add(error < MAX_ERROR ? Math.max(0, error) : MAX_ERROR);
            });
    return new FoldScore(
        errors.stream().mapToDouble(e -> e).toArray(),
        Collections.max(violations) <= options.tolerance());
  }
}
