package io.gramstream.internal.solver.kernel;

/**
 * A matrix A given as rows that are still to be centred and weighted, which the kernel does as it
 * packs them. There should be a few hundred rows at most, to stay in the cache.
 *
 * @param rows the rows, each at least as long as the centre
 * @param roots for each row, the square root of its weight. With a root on both sides, every
 *     product is symmetric to the last bit
 * @param high the centre of each column, roughly
 * @param low the rest of the centre
 */
@SuppressWarnings("ArrayRecordComponent") // A view of arrays, never compared.
public record GramInput(double[][] rows, double[] roots, double[] high, double[] low) {
  /** Returns the element of A in row k and column j. */
  public double get(int k, int j) {
    return roots[k] * ((rows[k][j] - high[j]) - low[j]);
  }

  /** Writes row k of A. */
  public void row(int k, double[] into) {
    double[] row = rows[k];
    double root = roots[k];
    for (int j = 0; j < high.length; j++) {
      into[j] = root * ((row[j] - high[j]) - low[j]);
    }
  }

  int depth() {
    return roots.length;
  }

  int width() {
    return high.length;
  }
}
