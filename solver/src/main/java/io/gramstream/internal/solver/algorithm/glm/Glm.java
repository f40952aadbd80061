package io.gramstream.internal.solver.algorithm.glm;

import io.gramstream.internal.solver.data.GlmData;
import io.gramstream.internal.solver.data.RowBlock;
import io.gramstream.internal.solver.loss.Loss;
import io.gramstream.internal.solver.problem.Datasets;
import io.gramstream.internal.solver.selection.CrossValidation;
import io.gramstream.path.Dataset;
import io.gramstream.path.FitOptions;
import io.gramstream.path.Iteration;
import io.gramstream.path.RegressionPath;
import java.time.Duration;
import java.util.List;
import java.util.function.Consumer;

/** Fits a binomial or Poisson dataset. */
public final class Glm {
  private Glm() {}

  /** Its one path. The options name features exactly, and leave none out. */
  public static List<RegressionPath> fit(
      Dataset data, FitOptions options, Consumer<Iteration> trace) {
    long began = System.nanoTime();
    GlmData cases = Datasets.cases(data).orElseThrow();
    Likelihood likelihood = new Likelihood(cases, data.intercept(), fold -> true);
    if (likelihood.margins.weight() <= 0) {
      throw new IllegalArgumentException("there are no rows to fit");
    }
    double saturated = saturatedLoss(cases) / likelihood.margins.weight();
    LineSearchDescent.Watcher watcher =
        (objective, soFar, step) ->
            trace.accept(
                new Iteration(
                    soFar.lambda(),
                    soFar.iterations(),
                    objective.value(soFar.at()) + saturated,
                    soFar.kkt(),
                    step,
                    Duration.ofNanos(System.nanoTime() - began)));
    GlmPath fit = new GlmPath(likelihood, data.features(), options);
    GlmReport report = new GlmReport(fit, data.features(), options);
    fit.solve(fit.grid(), watcher, report::add);
    List<RegressionPath> paths = List.of(report.finish(data.targets().get(0)));
    return CrossValidation.apply(new GlmFolds(cases, data, options), options, paths);
  }

  /** The negative log-likelihood of the saturated model, from which the deviance is measured. */
  private static double saturatedLoss(GlmData cases) {
    Loss loss = cases.loss();
    double sum = 0;
    for (RowBlock block : cases.blocks()) {
      for (int i = 0; i < block.size(); i++) {
        sum += loss.saturatedLoss(block.targets()[i], block.weights()[i]);
      }
    }
    return sum;
  }
}
