package io.gramstream.internal.solver.kernel;

import java.util.stream.IntStream;

/**
 * The Gram update: adds AᵀA to a triangle.
 *
 * <p>Every element is summed in the same order, so equal columns get equal results. The plain loops
 * that run before the vector kernel is warm give the same bits as it does, so a result never
 * depends on what the process did earlier.
 */
public final class GramUpdate {
  /** Below this width, packing and half-empty tiles cost more than vectors save. */
  private static final int MIN_WIDTH = 24;

  static final JitWarmUp<TiledGram> WARM_UP =
      new JitWarmUp<>(200_000_000L, TiledGram::load, GramUpdate::warmUpTask);

  private GramUpdate() {}

  /**
   * Adds Σ<sub>k</sub> A[k][i] A[k][j] to lower[columns[i]][columns[j]], for all j ≤ i.
   *
   * @param block the matrix A
   * @param columns where each column of A lies in the triangle, in ascending order
   * @param lower the triangle, whose row i has columns 0 to i
   */
  public static void add(GramInput block, int[] columns, double[][] lower) {
    long width = columns.length;
    if (width < MIN_WIDTH || !VectorSupport.current().isVector()) {
      PlainGram.add(block, columns, lower, false);
      return;
    }
    TiledGram tiled = WARM_UP.codeFor(block.depth() * width * width / 2);
    if (tiled == null) {
      PlainGram.add(block, columns, lower, true);
    } else {
      tiled.add(block, columns, lower);
    }
  }

  private static Runnable warmUpTask(TiledGram tiled) {
    int width = 35;
    int[] columns = IntStream.range(0, width).toArray();
    GramInput block =
        new GramInput(new double[32][width], new double[32], new double[width], new double[width]);
    double[][] lower = new double[width][width];
    return () -> tiled.add(block, columns, lower);
  }
}
