package io.gramstream.internal.solver.kernel;

import java.util.Arrays;

/** The Gram update in plain loops, shaped so that C2 can vectorise them by itself. */
final class PlainGram {
  private static final ScratchBuffers ROWS = new ScratchBuffers();

  private PlainGram() {}

  /**
   * Does {@link GramUpdate#add}.
   *
   * @param fused whether to round each multiply-add once, which gives the very bits of {@link
   *     TiledGram}, and is very slow on a processor without the instruction
   */
  static void add(GramInput block, int[] columns, double[][] lower, boolean fused) {
    int depth = block.depth();
    double[][] rows = ROWS.get(depth, block.width());
    for (int k = 0; k < depth; k++) {
      block.row(k, rows[k]);
    }
    double[] sums = new double[columns.length];
    for (int i = 0; i < columns.length; i++) {
      Arrays.fill(sums, 0, i + 1, 0);
      int k = 0;
      for (; k + 4 <= depth; k += 4) {
        addFour(rows[k], rows[k + 1], rows[k + 2], rows[k + 3], i, sums, fused);
      }
      for (; k < depth; k++) {
        addOne(rows[k], i, sums, fused);
      }
      double[] target = lower[columns[i]];
      if (columns[i] == i) {
        for (int j = 0; j <= i; j++) {
          target[j] += sums[j];
        }
      } else {
        for (int j = 0; j <= i; j++) {
          target[columns[j]] += sums[j];
        }
      }
    }
  }

  private static void addFour(
      double[] a, double[] b, double[] c, double[] d, int i, double[] sums, boolean fused) {
    double ai = a[i];
    double bi = b[i];
    double ci = c[i];
    double di = d[i];
    if (fused) {
      for (int j = 0; j <= i; j++) {
        double half = Math.fma(bi, b[j], Math.fma(ai, a[j], sums[j]));
        sums[j] = Math.fma(di, d[j], Math.fma(ci, c[j], half));
      }
    } else {
      for (int j = 0; j <= i; j++) {
        sums[j] = sums[j] + ai * a[j] + bi * b[j] + ci * c[j] + di * d[j];
      }
    }
  }

  private static void addOne(double[] a, int i, double[] sums, boolean fused) {
    double ai = a[i];
    if (fused) {
      for (int j = 0; j <= i; j++) {
        sums[j] = Math.fma(ai, a[j], sums[j]);
      }
    } else {
      for (int j = 0; j <= i; j++) {
        sums[j] += ai * a[j];
      }
    }
  }
}
