package io.gramstream.internal.solver.data;

import io.gramstream.internal.solver.loss.Loss;
import io.gramstream.moments.Moments;
import java.util.Arrays;

/**
 * A second-order Taylor expansion of the deviance of discarded rows, about the estimate when each
 * arrived: renewable estimation (Luo and Song, 2020).
 *
 * <p>For a row of weight w, let η be its link at that estimate, and v its {@link #irlsWeight}. Its
 * working response is z = η − offset + s / v for the score s, and its deviance at any coefficients
 * is taken as w v (z − intercept − x'β)² + w c, where c = deviance(y, η) − s² / v.
 *
 * @param working the moments of z and then the features, with weights w v
 * @param plain the moments of y and then the features, with weights w
 * @param constant the sum of w c
 */
public record QuadraticApproximation(Moments working, Moments plain, double constant) {
  private static final double MIN_CURVATURE = 1e-9;

  /**
   * The IRLS weight, floored above 0. The floor leaves the value and gradient exact.
   *
   * @param scale the rows' {@link Loss#scale}
   */
  public static double irlsWeight(Loss loss, double link, double scale) {
    return Math.max(loss.weight(link), MIN_CURVATURE * Math.min(1, scale));
  }

  QuadraticApproximation withFeatures(int[] features) {
    return new QuadraticApproximation(
        project(working, features), project(plain, features), constant);
  }

  /** Adds the working moments of some features to moments of z and just those. */
  public void addTo(Moments sum, int[] features) {
    sum.combine(working, positions(working, features), 1);
  }

  private static Moments project(Moments moments, int[] features) {
    Moments projected = new Moments(1 + features.length);
    projected.combine(moments, positions(moments, features), 1);
    projected.settle();
    return projected;
  }

  private static int[] positions(Moments moments, int[] features) {
    int[] to = new int[moments.width()];
    Arrays.fill(to, 1, to.length, -1);
    for (int k = 0; k < features.length; k++) {
      to[1 + features[k]] = 1 + k;
    }
    return to;
  }
}
