package io.gramstream.benchmarks;

import java.util.Arrays;

/** The baseline: Welford's weighted update, which passes over the whole triangle for each row. */
final class WelfordBaseline {
  private final double[] means;
  private final double[] differences;
  private final double[][] lower;
  private double total;

  WelfordBaseline(int width) {
    means = new double[width];
    differences = new double[width];
    lower = new double[width][];
    Arrays.setAll(lower, i -> new double[i + 1]);
  }

  void accept(double[] row, double weight) {
    double share = weight / (total + weight);
    double factor = total * share;
    total += weight;
    for (int i = 0; i < means.length; i++) {
      differences[i] = row[i] - means[i];
      means[i] += share * differences[i];
    }
    for (int i = 0; i < means.length; i++) {
      double scaled = factor * differences[i];
      double[] target = lower[i];
      for (int j = 0; j <= i; j++) {
        target[j] += scaled * differences[j];
      }
    }
  }

  double comoment(int i, int j) {
    return lower[Math.max(i, j)][Math.min(i, j)];
  }
}
