package io.gramstream.internal.cli.plot;

/** Moves overlapping labels apart, as little as possible. */
final class LabelPlacement {
  private LabelPlacement() {}

  /**
   * The positions nearest to the wanted ones, in least squares, that are {@code spacing} apart and
   * within bounds. With i × spacing taken from the ith, they need only be non-decreasing, so this
   * is isotonic regression, by the pool-adjacent-violators algorithm.
   *
   * @param wanted ascending, and no more than fit between the bounds
   */
  static double[] spread(double[] wanted, double spacing, double min, double max) {
    double[] means = new double[wanted.length];
    int[] sizes = new int[wanted.length];
    int pools = 0;
    for (int i = 0; i < wanted.length; i++) {
      double mean = wanted[i] - i * spacing;
      int size = 1;
      while (pools > 0 && means[pools - 1] > mean) {
        pools--;
        mean = (mean * size + means[pools] * sizes[pools]) / (size + sizes[pools]);
        size += sizes[pools];
      }
      means[pools] = mean;
      sizes[pools++] = size;
    }
    double[] positions = new double[wanted.length];
    double lastStart = max - (wanted.length - 1) * spacing;
    for (int pool = 0, i = 0; pool < pools; pool++) {
      for (int k = 0; k < sizes[pool]; k++, i++) {
        positions[i] = Math.max(min, Math.min(lastStart, means[pool])) + i * spacing;
      }
    }
    return positions;
  }
}
