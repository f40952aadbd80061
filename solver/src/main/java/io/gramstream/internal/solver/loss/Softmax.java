package io.gramstream.internal.solver.loss;

/** The probabilities of a multinomial row's classes, and its loss. */
public final class Softmax {
  private Softmax() {}

  /**
   * Replaces each class's link by its probability.
   *
   * @return the deviance of a row of the given class
   */
  public static double apply(double[] links, int own) {
    int likeliest = likeliest(links);
    double top = links[likeliest];
    double gap = top - links[own];
    double others = 0;
    for (int k = 0; k < links.length; k++) {
      links[k] = k == likeliest ? 1 : Math.exp(links[k] - top);
      others += k == likeliest ? 0 : links[k];
    }
    for (int k = 0; k < links.length; k++) {
      links[k] /= 1 + others;
    }
    return 2 * (gap + Math.log1p(others));
  }

  /** Each class's probability. */
  public static double[] probabilities(double[] links) {
    double[] probabilities = links.clone();
    var unused = apply(probabilities, 0);
    return probabilities;
  }

  /** The first class with the largest link or probability. */
  public static int likeliest(double[] values) {
    int best = 0;
    for (int k = 1; k < values.length; k++) {
      best = values[k] > values[best] ? k : best;
    }
    return best;
  }
}
