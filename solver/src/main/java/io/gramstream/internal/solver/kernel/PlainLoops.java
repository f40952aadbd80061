package io.gramstream.internal.solver.kernel;

import java.util.Arrays;

/** {@link Vectors} in plain loops. */
final class PlainLoops implements VectorLoops {
  /** Keeps eight sums, as the vector code does in its lanes, and adds them in the same order. */
  @Override
  public double dot(double[] a, int aFrom, double[] b, int bFrom, int n) {
    double s0 = 0;
    double s1 = 0;
    double s2 = 0;
    double s3 = 0;
    double s4 = 0;
    double s5 = 0;
    double s6 = 0;
    double s7 = 0;
    int whole = n & -8;
    for (int k = 0; k < whole; k += 8) {
      int i = aFrom + k;
      int j = bFrom + k;
      s0 += a[i] * b[j];
      s1 += a[i + 1] * b[j + 1];
      s2 += a[i + 2] * b[j + 2];
      s3 += a[i + 3] * b[j + 3];
      s4 += a[i + 4] * b[j + 4];
      s5 += a[i + 5] * b[j + 5];
      s6 += a[i + 6] * b[j + 6];
      s7 += a[i + 7] * b[j + 7];
    }
    double sum = ((s0 + s4) + (s2 + s6)) + ((s1 + s5) + (s3 + s7));
    return finishDot(sum, a, aFrom, b, bFrom, n);
  }

  /** Adds the products that are left over after the last whole eight. */
  static double finishDot(double sum, double[] a, int aFrom, double[] b, int bFrom, int n) {
    for (int k = n & -8; k < n; k++) {
      sum += a[aFrom + k] * b[bFrom + k];
    }
    return sum;
  }

  @Override
  public void axpy(double alpha, double[] x, int xFrom, double[] y, int yFrom, int n) {
    for (int k = 0; k < n; k++) {
      y[yFrom + k] += alpha * x[xFrom + k];
    }
  }

  @Override
  public void meanDifferences(double[][] rows, double[] shares, double[] origin, double[] into) {
    Arrays.fill(into, 0, origin.length, 0);
    for (int k = 0; k < shares.length; k++) {
      double[] row = rows[k];
      double share = shares[k];
      for (int j = 0; j < origin.length; j++) {
        into[j] += share * (row[j] - origin[j]);
      }
    }
  }

  @Override
  public void axpy4(double[] alphas, double[][] xs, int first, double[] y, int from, int to) {
    double a0 = alphas[0];
    double a1 = alphas[1];
    double a2 = alphas[2];
    double a3 = alphas[3];
    double[] x0 = xs[first];
    double[] x1 = xs[first + 1];
    double[] x2 = xs[first + 2];
    double[] x3 = xs[first + 3];
    for (int k = from; k < to; k++) {
      y[k] = y[k] + a0 * x0[k] + a1 * x1[k] + a2 * x2[k] + a3 * x3[k];
    }
  }
}
