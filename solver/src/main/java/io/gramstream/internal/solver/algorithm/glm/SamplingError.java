package io.gramstream.internal.solver.algorithm.glm;

import io.gramstream.internal.solver.kernel.Vectors;
import io.gramstream.internal.solver.linalg.ActiveSet;
import io.gramstream.internal.solver.problem.StandardizedDesign;
import io.gramstream.internal.solver.selection.SampleSize;
import io.gramstream.path.Dataset;
import io.gramstream.path.FitOptions;
import io.gramstream.path.WeightType;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;

/**
 * Estimates how far a sample's noise has moved a live fit. A replicate of the sample has each
 * weight moved up or down by its own standard deviation, so the change in the gradient is a draw of
 * that noise (Fay, 1989), plus any part of the correction that the fit left out. A Newton step
 * turns it into coefficients.
 */
final class SamplingError {
  /** Less is lost in the coefficients' own errors. */
  private static final double TOLERATED = 2;

  private SamplingError() {}

  /**
   * A warning, if the error is large.
   *
   * @param at the selected point
   */
  static Optional<String> warning(
      Likelihood likelihood,
      Likelihood replicate,
      LikelihoodValue at,
      SampleSize sample,
      FitOptions options) {
    int[] support = IntStream.range(0, likelihood.size).filter(c -> at.point()[c] != 0).toArray();
    if (support.length == 0) {
      return Optional.empty();
    }
    double[] noise = replicate.evaluate(at.point(), at.shares()).gradient();
    Vectors.axpy(-1, at.gradient(), noise);
    Dataset working =
        Dataset.of(
            IntStream.of(support).mapToObj(Integer::toString).toList(),
            List.of("z"),
            likelihood.intercept,
            likelihood.workingMoments(at, support));
    StandardizedDesign design = StandardizedDesign.ofMoments(working);
    ActiveSet kept = ActiveSet.independent(design, j -> true);
    IntToDoubleFunction scaled =
        j ->
            (noise[support[j]]
                    - (design.centre(j) - likelihood.centre(support[j])) * noise[likelihood.size])
                / design.scale(j);
    double[] step = kept.solveByFeature(scaled);
    double squares =
        IntStream.of(kept.members()).mapToDouble(j -> step[j] * scaled.applyAsDouble(j)).sum();
    double n = sample.size(options.weightType().orElse(WeightType.RELATIVE));
    double error =
        Math.sqrt(
            n * squares * sample.weight() / design.weight() / sample.dispersion() / kept.size());
    return error > TOLERATED
        ? Optional.of(
            String.format(
                Locale.ROOT,
                "the sample of rows leaves the selected coefficients about %.0f standard errors from the exact fit's; raise sample_rows",
                error))
        : Optional.empty();
  }
}
