package io.gramstream.internal.aggregate;

import java.util.Arrays;
import java.util.Comparator;
import java.util.stream.IntStream;

/** Systematic sampling with unequal probabilities (Madow, 1949). */
final class Thinning {
  private Thinning() {}

  /**
   * Picks so many items, each with a chance in proportion to its claim, but at most 1.
   *
   * @param keys the picks are spread evenly over their order
   * @param start uniform from 0 to 1
   * @return for each item its chance if it is picked, and else 0
   */
  static double[] pick(double[] claims, double[] keys, int size, double start) {
    double threshold = threshold(claims, size);
    double[] picked = new double[claims.length];
    double sum = start;
    for (int i :
        IntStream.range(0, keys.length)
            .boxed()
            .sorted(Comparator.comparingDouble(k -> keys[k]))
            .toList()) {
      double chance = claims[i] >= threshold ? 1 : claims[i] / threshold;
      sum += chance;
      if (sum >= 1) {
        picked[i] = chance;
        sum -= 1;
      }
    }
    return picked;
  }

  /** The claim from which an item is certain. The others share what is left, and 0 gets nothing. */
  private static double threshold(double[] claims, int size) {
    if (claims.length <= size) {
      return Double.MIN_VALUE;
    }
    double[] rising = claims.clone();
    Arrays.sort(rising);
    double[] sums = rising.clone();
    for (int i = 1; i < sums.length; i++) {
      sums[i] += sums[i - 1];
    }
    int others = claims.length;
    int left = size;
    while (left > 1 && rising[others - 1] * left >= sums[others - 1]) {
      others--;
      left--;
    }
    return Math.max(Double.MIN_VALUE, sums[others - 1] / left);
  }
}
