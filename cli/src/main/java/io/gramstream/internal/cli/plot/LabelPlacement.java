package io.gramstream.internal.cli.plot;

/** Moves labels apart, each as little as it can. */
final class LabelPlacement {
  private LabelPlacement() {}

  /**
   * The places nearest to the wanted ones, in least squares, that are a pitch apart and within
   * bounds. Less a pitch for each label before it, a place must only not fall: isotonic regression,
   * by pooling adjacent violators.
   *
   * @param wanted in rising order, and no more than fit between the bounds
   */
  static double[] spread(double[] wanted, double pitch, double least, double most) {
    double[] means = new double[wanted.length];
    int[] sizes = new int[wanted.length];
    int pools = 0;
    for (int i = 0; i < wanted.length; i++) {
      double mean = wanted[i] - i * pitch;
      int size = 1;
      while (pools > 0 && means[pools - 1] > mean) {
        pools--;
        mean = (mean * size + means[pools] * sizes[pools]) / (size + sizes[pools]);
        size += sizes[pools];
      }
      means[pools] = mean;
      sizes[pools++] = size;
    }
    double[] places = new double[wanted.length];
    double lastStart = most - (wanted.length - 1) * pitch;
    for (int pool = 0, i = 0; pool < pools; pool++) {
      for (int k = 0; k < sizes[pool]; k++, i++) {
        places[i] = Math.max(least, Math.min(lastStart, means[pool])) + i * pitch;
      }
    }
    return places;
  }
}
