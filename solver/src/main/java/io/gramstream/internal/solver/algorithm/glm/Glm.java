package io.gramstream.internal.solver.algorithm.glm;

import io.gramstream.internal.solver.data.ColumnSummaries;
import io.gramstream.internal.solver.data.GlmData;
import io.gramstream.internal.solver.data.RowBlock;
import io.gramstream.internal.solver.loss.Loss;
import io.gramstream.internal.solver.problem.Datasets;
import io.gramstream.internal.solver.selection.SampleSize;
import io.gramstream.internal.solver.selection.Selection;
import io.gramstream.moments.EffectiveCount;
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

  /** Returns its one path. The options must already be resolved by {@code FeatureResolver}. */
  public static List<RegressionPath> fit(
      Dataset data, FitOptions options, Consumer<Iteration> trace) {
    long began = System.nanoTime();
    GlmData glmData = Datasets.glmData(data).orElseThrow();
    Likelihood likelihood = new Likelihood(glmData, data.intercept(), fold -> true);
    if (likelihood.summaries.weight() <= 0) {
      throw new IllegalArgumentException("there are no rows to fit");
    }
    double saturated = saturatedLoss(glmData) / likelihood.summaries.weight();
    LineSearchDescent.IterationListener listener =
        (objective, soFar, step) ->
            trace.accept(
                new Iteration(
                    soFar.lambda(),
                    soFar.iterations(),
                    objective.value(soFar.value()) + saturated,
                    soFar.kkt(),
                    step,
                    Duration.ofNanos(System.nanoTime() - began)));
    GlmPath fit = new GlmPath(likelihood, data.features(), options);
    GlmReport report = new GlmReport(fit, data.features(), options);
    fit.solve(fit.grid(), listener, report::add);
    List<RegressionPath> paths = List.of(report.finish(data.targets().get(0)));
    return Selection.apply(
        paths, new GlmFolds(likelihood, data, options), sampleSize(likelihood), options);
  }

  private static SampleSize sampleSize(Likelihood likelihood) {
    ColumnSummaries rows = likelihood.summaries;
    EffectiveCount effective = rows.effectiveCount();
    // As relative weights, they would leave the sample less than half an event.
    boolean noEvent = effective.rows() * likelihood.targetScale < 0.5;
    return new SampleSize(
        likelihood.glmData.family(),
        rows.rows(),
        rows.weight(),
        effective,
        rows.hasFractions() || noEvent);
  }

  /** The negative log-likelihood of the saturated model, from which the deviance is measured. */
  private static double saturatedLoss(GlmData glmData) {
    Loss loss = glmData.loss();
    double sum = 0;
    for (RowBlock block : glmData.blocks()) {
      for (int i = 0; i < block.size(); i++) {
        sum += loss.saturatedLoss(block.targets()[i], block.weights()[i]);
      }
    }
    return sum;
  }
}
