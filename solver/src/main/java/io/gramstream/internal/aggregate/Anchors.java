package io.gramstream.internal.aggregate;

import io.gramstream.internal.solver.data.Blend;
import io.gramstream.internal.solver.kernel.Vectors;
import io.gramstream.moments.Moments;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/**
 * The points about which rows are expanded: the estimate, and for a model with a sample, a point of
 * the lasso path and the null model.
 *
 * @param points each has a target for each link. There are none before the first estimate
 */
public record Anchors(List<List<FittedTarget>> points) {
  public static final Anchors NONE = new Anchors(List.of());

  /** The number of anchors of a sample. It is part of the stored format. */
  static final int COUNT = 3;

  /** The first part of the keys of a row's notes on an anchor. */
  static String noteName(int anchor) {
    return Integer.toString(anchor);
  }

  /** The estimate; empty if there is none. */
  List<FittedTarget> estimate() {
    return points.isEmpty() ? List.of() : points.get(0);
  }

  /**
   * The blend of these anchors. A position is the covariance of some links with the estimate's,
   * over the standard deviation of those.
   *
   * @param folds the moments of the target and the features
   */
  Blend blend(GlmLayout layout, List<Moments> folds) {
    int size = layout.columns().size();
    List<double[]> estimate = coefficients(0, layout);
    List<double[]> covariances = new ArrayList<>();
    double[] comoments = new double[size + 1];
    for (double[] own : estimate) {
      double[] covariance = new double[size];
      for (Moments fold : folds) {
        for (int j = 0; j < size; j++) {
          fold.comoments(1 + j, comoments);
          covariance[j] += Vectors.dot(comoments, 1, own, 0, size);
        }
      }
      covariances.add(covariance);
    }
    double variance = product(covariances, estimate);
    double weight = folds.stream().mapToDouble(Moments::weight).sum();
    double spread = variance > 0 ? Math.sqrt(variance / weight) : 0;
    double factor = spread > 0 ? 1 / (spread * weight) : 0;
    List<double[]> direction =
        covariances.stream().map(own -> Arrays.stream(own).map(c -> factor * c).toArray()).toList();
    return new Blend(direction, product(direction, coefficients(1, layout)), spread);
  }

  /** An anchor's coefficients for each of today's links. Those of classes sum to 0. */
  private List<double[]> coefficients(int anchor, GlmLayout layout) {
    Map<String, FittedTarget> known = new HashMap<>();
    points.get(anchor).forEach(fit -> known.put(fit.target(), fit));
    List<double[]> byClass =
        layout.targets().stream()
            .map(
                target ->
                    layout.coefficients(
                        known.getOrDefault(target, new FittedTarget(target, 0, Map.of()))))
            .toList();
    if (!layout.classes().isEmpty()) {
      double[] sum = new double[layout.columns().size() + 1];
      byClass.forEach(own -> Vectors.axpy(1, own, sum));
      byClass.forEach(own -> Vectors.axpy(-1.0 / byClass.size(), sum, own));
    }
    return byClass;
  }

  private static double product(List<double[]> vectors, List<double[]> coefficients) {
    return IntStream.range(0, vectors.size())
        .mapToDouble(
            k -> Vectors.dot(vectors.get(k), 0, coefficients.get(k), 0, vectors.get(k).length))
        .sum();
  }
}
