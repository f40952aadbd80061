package io.gramstream.internal.solver.data;

import io.gramstream.internal.solver.loss.Loss;
import io.gramstream.moments.Moments;
import java.util.Arrays;
import java.util.List;

/**
 * A second-order Taylor expansion of the deviance of some rows of one fold, each about a point that
 * was current when it arrived: renewable estimation (Luo and Song, 2020).
 *
 * <p>For a row of weight w, let η be its link at that point, and v its {@link #irlsWeight}. Its
 * working response is z = η − offset + s / v for the score s, and its deviance at any coefficients
 * is taken as w v (z − intercept − x'β)² + w c, where c = deviance(y, η) − s² / v. A multinomial
 * row has such a square for each pair of classes, in the difference of their links.
 *
 * @param anchor the index in a {@link Blend} of the point of expansion, or {@link #UNSAMPLED}
 * @param multiplier of the whole; negative for a sample's own expansion, which is taken off
 * @param constant the sum of w c
 */
public record QuadraticApproximation(
    int fold, int anchor, double multiplier, List<Squares> squares, double constant) {
  private static final double MIN_CURVATURE = 1e-9;

  /** Where the curvature is far below the expected, s² / v would take all the digits of c. */
  private static final double MIN_SHARE_OF_EXPECTED = 1e-3;

  /**
   * The anchor of rows that were expanded about the estimate alone, with no sample to correct them.
   */
  public static final int UNSAMPLED = -1;

  /**
   * A weighted sum of squares in one class's link less another's.
   *
   * @param second −1 if there is only one link
   * @param working the settled moments of z and then the features, with weights w v
   */
  public record Squares(int first, int second, Moments working) {
    /** Adds the working moments of some features to moments of z and just those. */
    public void addTo(Moments sum, int[] features) {
      sum.combine(working, positions(working, features), 1);
    }
  }

  /**
   * The curvature of a row's loss, floored above 0. The floor leaves the value and gradient exact.
   *
   * @param scale the rows' {@link Loss#scale}
   */
  public static double irlsWeight(Loss loss, double target, double link, double scale) {
    double curvature = loss.curvature(target, link);
    return floored(
        loss.hasDispersion()
            ? Math.max(curvature, MIN_SHARE_OF_EXPECTED * loss.weight(link))
            : curvature,
        scale);
  }

  public static double floored(double curvature, double scale) {
    return Math.max(curvature, MIN_CURVATURE * Math.min(1, scale));
  }

  QuadraticApproximation withFeatures(int[] features) {
    List<Squares> narrow =
        squares.stream()
            .map(own -> new Squares(own.first(), own.second(), project(own.working(), features)))
            .toList();
    return new QuadraticApproximation(fold, anchor, multiplier, narrow, constant);
  }

  QuadraticApproximation times(double factor) {
    return new QuadraticApproximation(fold, anchor, factor * multiplier, squares, constant);
  }

  /** The moments of the first column and some of the features that follow it. */
  static Moments project(Moments moments, int[] features) {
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
