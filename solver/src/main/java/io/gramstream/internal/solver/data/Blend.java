package io.gramstream.internal.solver.data;

import java.util.List;
import java.util.stream.IntStream;

/**
 * Blends the quadratics of the same rows about three anchors: the estimate, a middle point and the
 * null model. Any blend gives an unbiased deviance once a sample corrects it, but the nearest
 * anchor leaves the least to correct. A point's <em>position</em> is the spread of its links along
 * the estimate's.
 *
 * @param direction for each class, a vector whose products with the coefficients sum to their
 *     position
 * @param middle the position of that anchor; the null model's is 0
 * @param estimate the position of that one
 */
public record Blend(List<double[]> direction, double middle, double estimate) {
  public static final Blend NONE = new Blend(List.of(), 0, 0);

  /** A quadratic is of no use this far beyond its anchor, so the next has taken over by then. */
  private static final double REACH = 1.5;

  /**
   * An estimate this near the null model serves the whole path, whose deviances then compare best.
   */
  private static final double WEAK = 0.2;

  /** Each anchor's share at a position. */
  public double[] shares(double position) {
    if (estimate < WEAK) {
      return new double[] {1, 0, 0};
    }
    double between = Math.max(0.1 * estimate, Math.min(0.9 * estimate, middle));
    double outer = step((position - between) / Math.min(REACH, estimate - between));
    double inner = step(position / Math.min(REACH, between));
    return new double[] {outer, inner - outer, 1 - inner};
  }

  Blend withFeatures(int[] kept) {
    return new Blend(
        direction.stream()
            .map(all -> IntStream.of(kept).mapToDouble(j -> all[j]).toArray())
            .toList(),
        middle,
        estimate);
  }

  /** Rises smoothly from 0 to 1, as its argument does. */
  private static double step(double progress) {
    double t = Math.max(0, Math.min(1, progress));
    return t * t * (3 - 2 * t);
  }
}
