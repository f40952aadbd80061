package io.gramstream.internal.solver.kernel;

/**
 * Level-1 BLAS loops (dot, axpy) for the solvers and moments. They move to the Vector API once
 * there has been enough work to repay its warm-up, and give the same bits either way.
 */
public final class Vectors {
  static final JitWarmUp<VectorLoops> WARM_UP =
      new JitWarmUp<>(
          50_000_000L,
          bits -> VectorSupport.load(VectorLoops.class, "SimdLoops"),
          Vectors::warmUpTask);

  /** Two of the widest vectors, which is the least that the vector code takes. */
  private static final int MIN_LENGTH = 16;

  private static final VectorLoops PLAIN = new PlainLoops();

  private Vectors() {}

  /** Returns the sum of a[aFrom + k] b[bFrom + k] for k below n. */
  public static double dot(double[] a, int aFrom, double[] b, int bFrom, int n) {
    return loopsFor(n).dot(a, aFrom, b, bFrom, n);
  }

  /** Returns the dot product of a with the start of b. */
  public static double dot(double[] a, double[] b) {
    return dot(a, 0, b, 0, a.length);
  }

  /** Adds alpha x to the start of y. */
  public static void axpy(double alpha, double[] x, double[] y) {
    axpy(alpha, x, 0, y, 0, x.length);
  }

  /** Adds alpha x[xFrom + k] to y[yFrom + k] for k below n. The ranges must not partly overlap. */
  public static void axpy(double alpha, double[] x, int xFrom, double[] y, int yFrom, int n) {
    loopsFor(n).axpy(alpha, x, xFrom, y, yFrom, n);
  }

  /**
   * Adds alphas[i] xs[first + i][k] to y[k], for i from 0 to 3 in turn and k in a range. It gives
   * the bits of four calls of {@link #axpy}, with a quarter of their stores.
   */
  public static void axpy4(
      double[] alphas, double[][] xs, int first, double[] y, int from, int to) {
    VectorLoops vector = to - from < MIN_LENGTH ? null : WARM_UP.codeFor(4L * (to - from));
    (vector == null ? PLAIN : vector).axpy4(alphas, xs, first, y, from, to);
  }

  /** Sets into[j] to the sum of shares[k] (rows[k][j] − origin[j]), over all the shares. */
  public static void meanDifferences(
      double[][] rows, double[] shares, double[] origin, double[] into) {
    loopsFor(origin.length).meanDifferences(rows, shares, origin, into);
  }

  private static VectorLoops loopsFor(int n) {
    VectorLoops vector = n < MIN_LENGTH ? null : WARM_UP.codeFor(n);
    return vector == null ? PLAIN : vector;
  }

  private static Runnable warmUpTask(VectorLoops loops) {
    double[][] arrays = {new double[MIN_LENGTH], new double[129], new double[263]};
    double[][] rows = new double[32][35];
    double[] shares = new double[rows.length];
    return () -> {
      for (double[] x : arrays) {
        loops.axpy(loops.dot(x, 0, x, 0, x.length), x, 0, x, 0, x.length);
      }
      loops.axpy4(shares, rows, 0, rows[4], 0, rows[4].length);
      loops.meanDifferences(rows, shares, rows[0], rows[1]);
    };
  }
}
