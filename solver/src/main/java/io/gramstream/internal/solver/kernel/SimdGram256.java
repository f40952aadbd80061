package io.gramstream.internal.solver.kernel;

import jdk.incubator.vector.DoubleVector;
import jdk.incubator.vector.VectorSpecies;

/** The tile for AVX2: 3 rows by 3 vectors, whose 9 sums and their factors fit its 16 registers. */
final class SimdGram256 extends TiledGram {
  private static final VectorSpecies<Double> SPECIES = DoubleVector.SPECIES_256;
  private static final int LANES = 4;
  private static final int PANEL = 3 * LANES;

  SimdGram256() {
    super(3, PANEL);
  }

  @Override
  void pack(GramInput block, int first, double[] panel) {
    DoubleVector high0 = load(block.high(), first);
    DoubleVector high1 = load(block.high(), first + LANES);
    DoubleVector high2 = load(block.high(), first + 2 * LANES);
    DoubleVector low0 = load(block.low(), first);
    DoubleVector low1 = load(block.low(), first + LANES);
    DoubleVector low2 = load(block.low(), first + 2 * LANES);
    double[][] rows = block.rows();
    double[] roots = block.roots();
    for (int k = 0; k < roots.length; k++) {
      double[] row = rows[k];
      int at = k * PANEL;
      DoubleVector root = DoubleVector.broadcast(SPECIES, roots[k]);
      load(row, first).sub(high0).sub(low0).mul(root).intoArray(panel, at);
      load(row, first + LANES).sub(high1).sub(low1).mul(root).intoArray(panel, at + LANES);
      load(row, first + 2 * LANES).sub(high2).sub(low2).mul(root).intoArray(panel, at + 2 * LANES);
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
    DoubleVector s02 = zero;
    DoubleVector s10 = zero;
    DoubleVector s11 = zero;
    DoubleVector s12 = zero;
    DoubleVector s20 = zero;
    DoubleVector s21 = zero;
    DoubleVector s22 = zero;
    for (int at = 0; at < depth * PANEL; at += PANEL) {
      DoubleVector b0 = load(right, at);
      DoubleVector b1 = load(right, at + LANES);
      DoubleVector b2 = load(right, at + 2 * LANES);
      DoubleVector a = DoubleVector.broadcast(SPECIES, left[at + first]);
      s00 = a.fma(b0, s00);
      s01 = a.fma(b1, s01);
      s02 = a.fma(b2, s02);
      a = DoubleVector.broadcast(SPECIES, left[at + first + 1]);
      s10 = a.fma(b0, s10);
      s11 = a.fma(b1, s11);
      s12 = a.fma(b2, s12);
      a = DoubleVector.broadcast(SPECIES, left[at + first + 2]);
      s20 = a.fma(b0, s20);
      s21 = a.fma(b1, s21);
      s22 = a.fma(b2, s22);
    }
    s00.intoArray(tile, 0);
    s01.intoArray(tile, LANES);
    s02.intoArray(tile, 2 * LANES);
    s10.intoArray(tile, 3 * LANES);
    s11.intoArray(tile, 4 * LANES);
    s12.intoArray(tile, 5 * LANES);
    s20.intoArray(tile, 6 * LANES);
    s21.intoArray(tile, 7 * LANES);
    s22.intoArray(tile, 8 * LANES);
  }

  private static DoubleVector load(double[] array, int at) {
    return DoubleVector.fromArray(SPECIES, array, at);
  }
}
