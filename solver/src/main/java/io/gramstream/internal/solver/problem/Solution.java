package io.gramstream.internal.solver.problem;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What a solver found at one lambda, in the units of its {@link LeastSquaresProblem}.
 *
 * @param relativeRss the residual sum of squares as a share of the null model's
 * @param relativeKkt the largest violation in these units; {@code kkt} has it in the user's
 * @param step the LARS step that ends here; null on a grid
 */
@SuppressWarnings("ArrayRecordComponent") // Handed on once and never compared.
public record Solution(
    double lambda,
    double[] coefficients,
    double relativeRss,
    double kkt,
    double relativeKkt,
    int iterations,
    @Nullable LarsStep step) {
  /**
   * The straight piece of a path that ends at a knot.
   *
   * @param active how many features moved along it
   * @param length the root mean square of the change in the fitted values
   * @param correlation the largest magnitude of a correlation at its end
   */
  public record LarsStep(
      int active, List<String> entered, List<String> left, double length, double correlation) {}
}
