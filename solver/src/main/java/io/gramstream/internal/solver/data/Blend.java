package io.gramstream.internal.solver.data;

import java.util.List;
import java.util.stream.IntStream;

/**
 * Blends the quadratics of the same rows about several anchors along the path. Any blend gives an
 * unbiased deviance once a sample corrects it, but the nearest anchor leaves the least to correct.
 * So each holds alone at its own position, and gives way smoothly to its neighbours.
 *
 * @param direction for each class, a vector whose products with the coefficients sum to their
 *     position
 * @param positions of the anchors, falling from 1 for the estimate to 0 for the null model
 */
@SuppressWarnings("ArrayRecordComponent") // Never compared.
public record Blend(List<double[]> direction, double[] positions) {
  public static final Blend NONE = new Blend(List.of(), new double[0]);

  /** An anchor's share at a position. */
  public double share(int anchor, double position) {
    return anchor == QuadraticApproximation.UNSAMPLED
        ? 1
        : step(anchor, position) - step(anchor - 1, position);
  }

  /** The derivative of that in the position. */
  public double slope(int anchor, double position) {
    return anchor == QuadraticApproximation.UNSAMPLED
        ? 0
        : stepSlope(anchor, position) - stepSlope(anchor - 1, position);
  }

  Blend withFeatures(int[] kept) {
    return new Blend(
        direction.stream()
            .map(all -> IntStream.of(kept).mapToDouble(j -> all[j]).toArray())
            .toList(),
        positions);
  }

  /** The summed share of the anchors up to one. */
  private double step(int anchor, double position) {
    double t = progress(anchor, position);
    return t * t * (3 - 2 * t);
  }

  private double stepSlope(int anchor, double position) {
    double t = progress(anchor, position);
    return t == 0 || t == 1 ? 0 : 6 * t * (1 - t) / (positions[anchor] - positions[anchor + 1]);
  }

  /** From 0 at the next anchor to 1 at this one. */
  private double progress(int anchor, double position) {
    if (anchor < 0 || anchor == positions.length - 1) {
      return anchor < 0 ? 0 : 1;
    }
    double t = (position - positions[anchor + 1]) / (positions[anchor] - positions[anchor + 1]);
    return Math.max(0, Math.min(1, t));
  }
}
