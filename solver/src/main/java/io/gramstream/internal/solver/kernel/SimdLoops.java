package io.gramstream.internal.solver.kernel;

import jdk.incubator.vector.DoubleVector;
import jdk.incubator.vector.VectorSpecies;

/** {@link Vectors} on the Vector API. Every operation rounds as in {@link PlainLoops}. */
final class SimdLoops implements VectorLoops {
  private static final VectorSpecies<Double> SPECIES =
      switch (VectorSupport.current().bits()) {
        case 512 -> DoubleVector.SPECIES_512;
        case 256 -> DoubleVector.SPECIES_256;
        default -> DoubleVector.SPECIES_128;
      };
  private static final int LANES = SPECIES.length();

  /** Keeps eight sums at every width. No reduceLanes, because its order is unspecified. */
  @Override
  public double dot(double[] a, int aFrom, double[] b, int bFrom, int n) {
    double sum = LANES == 2 ? dot128(a, aFrom, b, bFrom, n) : dot256(a, aFrom, b, bFrom, n);
    return PlainLoops.finishDot(sum, a, aFrom, b, bFrom, n);
  }

  @Override
  public void axpy(double alpha, double[] x, int xFrom, double[] y, int yFrom, int n) {
    int k = 0;
    for (; k < (n & -LANES); k += LANES) {
      load(x, xFrom + k).mul(alpha).add(load(y, yFrom + k)).intoArray(y, yFrom + k);
    }
    for (; k < n; k++) {
      y[yFrom + k] += alpha * x[xFrom + k];
    }
  }

  @Override
  public void axpy4(double[] alphas, double[][] xs, int first, double[] y, int from, int to) {
    double[] x0 = xs[first];
    double[] x1 = xs[first + 1];
    double[] x2 = xs[first + 2];
    double[] x3 = xs[first + 3];
    DoubleVector a0 = DoubleVector.broadcast(SPECIES, alphas[0]);
    DoubleVector a1 = DoubleVector.broadcast(SPECIES, alphas[1]);
    DoubleVector a2 = DoubleVector.broadcast(SPECIES, alphas[2]);
    DoubleVector a3 = DoubleVector.broadcast(SPECIES, alphas[3]);
    int whole = from + ((to - from) & -LANES);
    for (int k = from; k < whole; k += LANES) {
      load(y, k)
          .add(load(x0, k).mul(a0))
          .add(load(x1, k).mul(a1))
          .add(load(x2, k).mul(a2))
          .add(load(x3, k).mul(a3))
          .intoArray(y, k);
    }
    for (int k = whole; k < to; k++) {
      y[k] = y[k] + alphas[0] * x0[k] + alphas[1] * x1[k] + alphas[2] * x2[k] + alphas[3] * x3[k];
    }
  }

  @Override
  public void meanDifferences(double[][] rows, double[] shares, double[] origin, double[] into) {
    // The last strip overlaps the one before it, and writes the same numbers there again.
    for (int j = 0; j < origin.length; j += 2 * LANES) {
      stripDifferences(rows, shares, origin, into, Math.min(j, origin.length - 2 * LANES));
    }
  }

  private static void stripDifferences(
      double[][] rows, double[] shares, double[] origin, double[] into, int first) {
    DoubleVector origin0 = load(origin, first);
    DoubleVector origin1 = load(origin, first + LANES);
    DoubleVector s0 = DoubleVector.zero(SPECIES);
    DoubleVector s1 = s0;
    for (int k = 0; k < shares.length; k++) {
      DoubleVector share = DoubleVector.broadcast(SPECIES, shares[k]);
      s0 = load(rows[k], first).sub(origin0).mul(share).add(s0);
      s1 = load(rows[k], first + LANES).sub(origin1).mul(share).add(s1);
    }
    s0.intoArray(into, first);
    s1.intoArray(into, first + LANES);
  }

  /** Serves AVX-512 too, where all eight sums in one vector would wait for each other. */
  private static double dot256(double[] a, int aFrom, double[] b, int bFrom, int n) {
    DoubleVector s0 = DoubleVector.zero(DoubleVector.SPECIES_256);
    DoubleVector s4 = s0;
    for (int k = 0; k < (n & -8); k += 8) {
      s0 = load256(a, aFrom + k).mul(load256(b, bFrom + k)).add(s0);
      s4 = load256(a, aFrom + k + 4).mul(load256(b, bFrom + k + 4)).add(s4);
    }
    DoubleVector s = s0.add(s4);
    return (s.lane(0) + s.lane(2)) + (s.lane(1) + s.lane(3));
  }

  private static double dot128(double[] a, int aFrom, double[] b, int bFrom, int n) {
    DoubleVector s0 = DoubleVector.zero(SPECIES);
    DoubleVector s2 = s0;
    DoubleVector s4 = s0;
    DoubleVector s6 = s0;
    for (int k = 0; k < (n & -8); k += 8) {
      s0 = load(a, aFrom + k).mul(load(b, bFrom + k)).add(s0);
      s2 = load(a, aFrom + k + 2).mul(load(b, bFrom + k + 2)).add(s2);
      s4 = load(a, aFrom + k + 4).mul(load(b, bFrom + k + 4)).add(s4);
      s6 = load(a, aFrom + k + 6).mul(load(b, bFrom + k + 6)).add(s6);
    }
    DoubleVector s = s0.add(s4).add(s2.add(s6));
    return s.lane(0) + s.lane(1);
  }

  private static DoubleVector load(double[] array, int at) {
    return DoubleVector.fromArray(SPECIES, array, at);
  }

  private static DoubleVector load256(double[] array, int at) {
    return DoubleVector.fromArray(DoubleVector.SPECIES_256, array, at);
  }
}
