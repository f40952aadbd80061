package io.gramstream.internal.aggregate;

import io.gramstream.moments.Moments;
import java.util.Map;
import java.util.stream.IntStream;

/** Scores a fitted model on moments, without the rows. */
final class ResidualSumOfSquares {
  private ResidualSumOfSquares() {}

  /**
   * The weighted mean of the squared residuals of one target. A residual is v'z less the intercept,
   * for the row z and v = (1, −coefficients), so its mean and variance follow from the moments of
   * z. Only the features with a coefficient are looked at.
   */
  static double meanSquare(
      GaussianStatistics statistics,
      int target,
      double intercept,
      Map<String, Double> coefficients) {
    FeatureLayout features = new FeatureLayout(statistics);
    double[] all =
        features.columns().stream()
            .mapToDouble(statistics.spec().formula().coefficientLookup(coefficients))
            .toArray();
    int[] used = IntStream.range(0, all.length).filter(j -> all[j] != 0).toArray();
    int targets = statistics.spec().formula().targetNames().size();
    double[] v = new double[targets + used.length];
    v[target] = 1;
    for (int j = 0; j < used.length; j++) {
      v[targets + j] = -all[used[j]];
    }
    Moments moments = new Moments(v.length);
    features.addCells(used, fold -> moments);
    double mean = -intercept;
    double squares = 0;
    for (int i = 0; i < v.length; i++) {
      mean += v[i] * moments.mean(i);
      for (int j = 0; j <= i; j++) {
        squares += (j == i ? 1 : 2) * v[i] * v[j] * moments.comoment(i, j);
      }
    }
    return Math.max(0, squares) / moments.weight() + mean * mean;
  }
}
