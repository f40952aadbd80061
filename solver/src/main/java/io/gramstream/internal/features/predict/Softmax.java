package io.gramstream.internal.features.predict;

/** From the links of a multinomial fit's classes to its predictions. */
public final class Softmax {
  private Softmax() {}

  /** The class with the largest link; the first of equals. */
  public static int likeliest(double[] links) {
    int best = 0;
    for (int k = 1; k < links.length; k++) {
      best = links[k] > links[best] ? k : best;
    }
    return best;
  }

  /** Each class's probability. The largest link is subtracted first, so that none overflows. */
  public static double[] probabilities(double[] links) {
    double largest = links[likeliest(links)];
    double[] shares = new double[links.length];
    double sum = 0;
    for (int k = 0; k < links.length; k++) {
      shares[k] = Math.exp(links[k] - largest);
      sum += shares[k];
    }
    for (int k = 0; k < links.length; k++) {
      shares[k] /= sum;
    }
    return shares;
  }
}
