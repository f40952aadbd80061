package io.gramstream.internal.solver.algorithm.glm;

import io.gramstream.family.Family;
import io.gramstream.internal.solver.algorithm.ParallelFits;
import io.gramstream.internal.solver.data.GlmData;
import io.gramstream.internal.solver.selection.Folds;
import io.gramstream.internal.solver.selection.Folds.FoldScore;
import io.gramstream.internal.solver.text.Spelling;
import io.gramstream.path.Dataset;
import io.gramstream.path.FitOptions;
import io.gramstream.path.PathPoint;
import io.gramstream.path.RegressionPath;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;

/**
 * The folds of a GLM. A fit's error is its mean deviance on the held-out fold. A small fold has
 * poor risk sets, so Cox's is the deviance of all the rows less that of the training set (Verweij
 * and van Houwelingen, 1993).
 */
final class GlmFolds implements Folds {
  /** Stands for a deviance that overflows, so that the folds' mean stays finite. */
  private static final double MAX_ERROR = 1e300;

  private final GlmData glmData;
  private final Likelihood whole;
  private final Dataset data;
  private final FitOptions options;
  private final Map<Integer, Likelihood> heldOut = new LinkedHashMap<>();

  /** Each takes a pass over the rows, so it is made by the thread that fits it, and then kept. */
  private final Map<Integer, Likelihood> trainingSets = new ConcurrentHashMap<>();

  GlmFolds(Likelihood whole, Dataset data, FitOptions options) {
    glmData = whole.glmData;
    this.whole = whole;
    this.data = data;
    this.options = options;
    for (int fold = 0; fold < count(); fold++) {
      int own = fold;
      heldOut.put(
          fold, new Likelihood(glmData, data.intercept(), other -> other == own, options.ties()));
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
    long width = Math.min(whole.size, Likelihood.MAX_MATRIX_WIDTH);
    // Rows make a fit as much work as a few hundred features would.
    int size = (int) Math.max(width, Math.min(1000, glmData.rows() / 10));
    int threads = ParallelFits.threadCount(folds.size(), size, 3 * Double.BYTES * width * width);
    return ParallelFits.map(
        folds.size(),
        threads,
        k ->
            Collections.nCopies(
                paths.size(), score(folds.get(k).getKey(), folds.get(k).getValue(), lambdas)));
  }

  private FoldScore score(int fold, Likelihood validation, double[] lambdas) {
    Likelihood training = trainingSet(fold);
    List<Double> errors = new ArrayList<>();
    List<Boolean> converged = new ArrayList<>();
    GlmPath fit = new GlmPath(training, data, options);
    fit.solve(
        lambdas,
        LineSearchDescent.IterationListener.NONE,
        result -> {
          double[][] model = training.byClass(result.value().point());
          double error =
              glmData.family() == Family.COX
                  ? (whole.summaries.weight() * whole.meanDeviance(model)
                          - training.summaries.weight() * 2 * result.value().loss())
                      / validation.summaries.weight()
                  : validation.meanDeviance(model);
          converged.add(fit.hasConverged(result));
          return errors.add(error < MAX_ERROR ? Math.max(0, error) : MAX_ERROR);
        });
    return new FoldScore(errors.stream().mapToDouble(e -> e).toArray(), !converged.contains(false));
  }

  @Override
  public List<String> warnings(RegressionPath path) {
    if (Separation.hasOneClass(whole)) {
      return List.of();
    }
    int oneClass = 0;
    Set<String> pure = new LinkedHashSet<>();
    for (int fold : heldOut.keySet()) {
      Likelihood training = trainingSet(fold);
      oneClass += Separation.lacksAClass(training) ? 1 : 0;
      pure.addAll(Separation.pureLevels(training, data.features()));
    }
    String lacks =
        switch (glmData.family()) {
          case BINOMIAL -> "only one class";
          case MULTINOMIAL -> "no row of some class";
          case COX -> "no event";
          default -> "only zeros";
        };
    if (oneClass > 0) {
      return List.of(
          "%s of %s training sets %s %s, so cv_error cannot be trusted; spread the rare rows over the folds with a 'fold' field, or set select: ebic"
              .formatted(oneClass, heldOut.size(), oneClass == 1 ? "has" : "have", lacks));
    }
    // Such a level's effect is infinite, and so is its error on the fold's rows of the other class.
    // A penalty makes both well defined, but a quadratic approximation stops short of them.
    pure.removeAll(Set.copyOf(Separation.pureLevels(whole, data.features())));
    boolean live = !glmData.condensed().isEmpty();
    boolean heldFinite =
        (!options.penalty().isConcave() || options.alpha() < 1)
            && path.points().stream().allMatch(point -> point.lambda() > 0);
    if (pure.isEmpty() || (!live && heldFinite)) {
      return List.of();
    }
    return List.of(
        "a training set has %s in the rows of %s, so with little or no penalty cv_error %s; use more folds, or merge rare levels"
            .formatted(
                lacks,
                Spelling.list(List.copyOf(pure), Separation.MAX_NAMES),
                live ? "is below the exact fit's" : "is finite only by the tolerance"));
  }

  private Likelihood trainingSet(int fold) {
    return trainingSets.computeIfAbsent(
        fold,
        own -> new Likelihood(glmData, data.intercept(), other -> other != own, options.ties()));
  }
}
