package io.gramstream.internal.solver.algorithm.glm;

import io.gramstream.family.Family;
import io.gramstream.internal.solver.data.GlmData;
import io.gramstream.internal.solver.data.RowBlock;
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
    double perfect = perfectLoss(cases) / likelihood.margins.weight();
    LineSearchDescent.Watcher watcher =
        (objective, soFar, step) ->
            trace.accept(
                new Iteration(
                    soFar.lambda(),
                    soFar.iterations(),
                    objective.value(soFar.at()) + perfect,
                    soFar.kkt(),
                    step,
                    Duration.ofNanos(System.nanoTime() - began)));
    GlmPath fit = new GlmPath(likelihood, data.features(), options);
    GlmReport report = new GlmReport(fit, data.features(), options);
    fit.solve(fit.grid(), watcher, report::add);
    List<RegressionPath> paths = List.of(report.finish(data.targets().get(0)));
    return CrossValidation.apply(new GlmFolds(cases, data, options), options, paths);
  }

  /** The sum of e^η − yη where each row is fitted exactly, from which a Poisson deviance counts. */
  private static double perfectLoss(GlmData cases) {
    double sum = 0;
    for (RowBlock block : cases.family() == Family.POISSON ? cases.blocks() : List.<RowBlock>of()) {
      for (int i = 0; i < block.size(); i++) {
        double count = block.targets()[i];
        sum += count > 0 ? block.weights()[i] * count * (1 - Math.log(count)) : 0;
      }
    }
    return sum;
  }
}
