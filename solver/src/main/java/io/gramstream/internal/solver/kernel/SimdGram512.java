package io.gramstream.internal.solver.kernel;

import jdk.incubator.vector.DoubleVector;
import jdk.incubator.vector.VectorSpecies;

/** The tile for AVX-512: 8 rows by 2 vectors, whose 16 sums take half of its 32 registers. */
final class SimdGram512 extends TiledGram {
  private static final VectorSpecies<Double> SPECIES = DoubleVector.SPECIES_512;
  private static final int LANES = 8;
  private static final int PANEL = 2 * LANES;

  SimdGram512() {
    super(8, PANEL);
  }

  @Override
  void pack(GramInput block, int first, double[] panel) {
    DoubleVector high0 = load(block.high(), first);
    DoubleVector high1 = load(block.high(), first + LANES);
    DoubleVector low0 = load(block.low(), first);
    DoubleVector low1 = load(block.low(), first + LANES);
    double[][] rows = block.rows();
    double[] roots = block.roots();
    for (int k = 0; k < roots.length; k++) {
      double[] row = rows[k];
      DoubleVector root = DoubleVector.broadcast(SPECIES, roots[k]);
      load(row, first).sub(high0).sub(low0).mul(root).intoArray(panel, k * PANEL);
      load(row, first + LANES).sub(high1).sub(low1).mul(root).intoArray(panel, k * PANEL + LANES);
    }
  }

  @Override
  void addTo(double[] from, int fromAt, double[] to, int toAt) {
    for (int k = 0; k < PANEL; k += LANES) {
      load(to, toAt + k).add(load(from, fromAt + k)).intoArray(to, toAt + k);
    }
  }

  @Override
  void multiply(double[] left, int first, double[] right, int depth, double[] tile) {
    DoubleVector zero = DoubleVector.zero(SPECIES);
    DoubleVector s00 = zero;
    DoubleVector s01 = zero;
    DoubleVector s10 = zero;
    DoubleVector s11 = zero;
    DoubleVector s20 = zero;
    DoubleVector s21 = zero;
    DoubleVector s30 = zero;
    DoubleVector s31 = zero;
    DoubleVector s40 = zero;
    DoubleVector s41 = zero;
    DoubleVector s50 = zero;
    DoubleVector s51 = zero;
    DoubleVector s60 = zero;
    DoubleVector s61 = zero;
    DoubleVector s70 = zero;
    DoubleVector s71 = zero;
    for (int at = 0; at < depth * PANEL; at += PANEL) {
      DoubleVector b0 = load(right, at);
      DoubleVector b1 = load(right, at + LANES);
      DoubleVector a = DoubleVector.broadcast(SPECIES, left[at + first]);
      s00 = a.fma(b0, s00);
      s01 = a.fma(b1, s01);
      a = DoubleVector.broadcast(SPECIES, left[at + first + 1]);
      s10 = a.fma(b0, s10);
      s11 = a.fma(b1, s11);
      a = DoubleVector.broadcast(SPECIES, left[at + first + 2]);
      s20 = a.fma(b0, s20);
      s21 = a.fma(b1, s21);
      a = DoubleVector.broadcast(SPECIES, left[at + first + 3]);
      s30 = a.fma(b0, s30);
      s31 = a.fma(b1, s31);
      a = DoubleVector.broadcast(SPECIES, left[at + first + 4]);
      s40 = a.fma(b0, s40);
      s41 = a.fma(b1, s41);
      a = DoubleVector.broadcast(SPECIES, left[at + first + 5]);
      s50 = a.fma(b0, s50);
      s51 = a.fma(b1, s51);
      a = DoubleVector.broadcast(SPECIES, left[at + first + 6]);
      s60 = a.fma(b0, s60);
      s61 = a.fma(b1, s61);
      a = DoubleVector.broadcast(SPECIES, left[at + first + 7]);
      s70 = a.fma(b0, s70);
      s71 = a.fma(b1, s71);
    }
    s00.intoArray(tile, 0);
    s01.intoArray(tile, LANES);
    s10.intoArray(tile, 2 * LANES);
    s11.intoArray(tile, 3 * LANES);
    s20.intoArray(tile, 4 * LANES);
    s21.intoArray(tile, 5 * LANES);
    s30.intoArray(tile, 6 * LANES);
    s31.intoArray(tile, 7 * LANES);
    s40.intoArray(tile, 8 * LANES);
    s41.intoArray(tile, 9 * LANES);
    s50.intoArray(tile, 10 * LANES);
    s51.intoArray(tile, 11 * LANES);
    s60.intoArray(tile, 12 * LANES);
    s61.intoArray(tile, 13 * LANES);
    s70.intoArray(tile, 14 * LANES);
    s71.intoArray(tile, 15 * LANES);
  }

  private static DoubleVector load(double[] array, int at) {
    return DoubleVector.fromArray(SPECIES, array, at);
  }
}
