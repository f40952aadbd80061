package io.gramstream.internal.solver.algorithm.glm;

import io.gramstream.family.Family;
import io.gramstream.internal.solver.data.GlmData;
import io.gramstream.internal.solver.data.RowBlock;
import io.gramstream.internal.solver.loss.Loss;
import io.gramstream.internal.solver.problem.Datasets;
import io.gramstream.internal.solver.result.PathBuilder;
import io.gramstream.internal.solver.selection.SampleSize;
import io.gramstream.internal.solver.selection.Selection;
import io.gramstream.path.Dataset;
import io.gramstream.path.FitOptions;
import io.gramstream.path.Iteration;
import io.gramstream.path.RegressionPath;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;

/** Fits a dataset of any family but the gaussian. */
public final class Glm {
  /**
   * How much of a sample's correction is tried in turn. All of it can outweigh the curvature where
   * the likelihood is flat, or where the features are many for the sample. None is always safe.
   */
  private static final double[] CORRECTIONS = {1, 0.95, 0.8, 0.5, 0};

  /** The sampled rows of a stratum below which their risk sets say little of the whole ones. */
  private static final int MIN_ROWS_A_STRATUM = 30;

  private Glm() {}

  /**
   * Returns a path for each class, or else just one. The options must already be resolved by {@code
   * FeatureResolver}.
   */
  public static List<RegressionPath> fit(
      Dataset data, FitOptions options, Consumer<Iteration> trace) {
    GlmData glmData = Datasets.glmData(data).orElseThrow();
    List<String> warnings = new ArrayList<>();
    if (glmData.condensed().missesAClass()) {
      warnings.add(
          "rows were condensed before a class appeared, and no sample of them is kept, so that class seems commoner than it is; raise sample_rows, and rebuild the model");
    }
    if (hasSmallStrata(glmData)) {
      glmData = glmData.with(glmData.condensed().withoutSample());
      warnings.add(
          "the sample has under %d rows a stratum, so it corrects nothing, and the fit may be far from the exact one; raise sample_rows"
              .formatted(MIN_ROWS_A_STRATUM));
    }
    for (int attempt = 0; ; attempt++) {
      try {
        GlmData damped = glmData.with(glmData.condensed().damped(CORRECTIONS[attempt]));
        return withWarnings(fit(data, damped, options, trace), warnings);
      } catch (NotConvexException e) {
        // The next attempt corrects less.
      }
    }
  }

  private static List<RegressionPath> fit(
      Dataset data, GlmData glmData, FitOptions options, Consumer<Iteration> trace) {
    long began = System.nanoTime();
    Likelihood likelihood = new Likelihood(glmData, data.intercept(), fold -> true, options.ties());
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
    GlmPath fit = new GlmPath(likelihood, data, options);
    GlmReport report = new GlmReport(fit, data.features(), options);
    fit.solve(fit.grid(), listener, report::add);
    List<RegressionPath> all = report.finish(data.targets());
    SampleSize size = report.sampleSize();
    List<RegressionPath> paths =
        Selection.apply(all, new GlmFolds(likelihood, data, options), size, options);
    GlmData replicate = glmData.with(glmData.condensed().replicated());
    if (!replicate.condensed().isCorrected()) {
      return paths;
    }
    Optional<String> warning =
        SamplingError.warning(
            likelihood,
            new Likelihood(replicate, data.intercept(), fold -> true, options.ties()),
            report.valueAt(paths.get(0).selected()),
            size,
            options);
    return withWarnings(paths, warning.stream().toList());
  }

  private static List<RegressionPath> withWarnings(
      List<RegressionPath> paths, List<String> warnings) {
    return paths.stream().map(path -> PathBuilder.withWarnings(path, warnings)).toList();
  }

  private static boolean hasSmallStrata(GlmData glmData) {
    long sampled = glmData.condensed().sample().blocks().stream().mapToLong(RowBlock::size).sum();
    return glmData.family() == Family.COX
        && sampled > 0
        && sampled < (long) MIN_ROWS_A_STRATUM * glmData.response().levels();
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
