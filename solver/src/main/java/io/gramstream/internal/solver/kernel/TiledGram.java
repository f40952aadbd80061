package io.gramstream.internal.solver.kernel;

import java.util.Arrays;

/**
 * The blocked Gram update, after Goto and van de Geijn. The rows are packed into narrow panels that
 * are read in order, and the triangle is computed in tiles whose sums stay in registers.
 *
 * <p>Each vector width has a subclass with its tile written out, because C2 keeps vectors in
 * registers only if they are local variables of a constant species.
 */
abstract class TiledGram {
  /** The panels that one sweep reads again and again should fit in a level 2 cache. */
  private static final int SWEEP_BYTES = 256 * 1024;

  private static final ScratchBuffers PANELS = new ScratchBuffers();

  private final int tileRows;
  private final int panelWidth;

  /** A tile is so many rows of the triangle by one panel; the first must divide the second. */
  TiledGram(int tileRows, int panelWidth) {
    this.tileRows = tileRows;
    this.panelWidth = panelWidth;
  }

  static TiledGram load(int bits) {
    return VectorSupport.load(TiledGram.class, "SimdGram" + bits);
  }

  /** Writes a panel's width of columns, from {@code first} on, row after row. */
  abstract void pack(GramInput block, int first, double[] panel);

  /** Adds one panel's width of values. */
  abstract void addTo(double[] from, int fromAt, double[] to, int toAt);

  /**
   * Writes, row by row, the products of the left panel's columns from {@code first} on with all of
   * the right panel's columns, summed over {@code depth} packed rows.
   */
  abstract void multiply(double[] left, int first, double[] right, int depth, double[] tile);

  /** Does {@link GramUpdate#add}. */
  final void add(GramInput block, int[] columns, double[][] lower) {
    int width = block.width();
    int depth = block.depth();
    double[][] panels = panels(block);
    double[] tile = new double[tileRows * panelWidth];
    int sweep = panelWidth * Math.max(1, SWEEP_BYTES / (Double.BYTES * panelWidth * depth));
    for (int start = 0; start < width; start += sweep) {
      for (int i = start; i < width; i += tileRows) {
        double[] left = panels[i / panelWidth];
        for (int j = start; j <= i && j < start + sweep; j += panelWidth) {
          multiply(left, i % panelWidth, panels[j / panelWidth], depth, tile);
          addTile(tile, i, j, columns, lower);
        }
      }
    }
  }

  private double[][] panels(GramInput block) {
    int whole = block.width() / panelWidth;
    double[][] panels = PANELS.get(whole + 1, block.depth() * panelWidth);
    for (int panel = 0; panel < whole; panel++) {
      pack(block, panel * panelWidth, panels[panel]);
    }
    packRest(block, whole * panelWidth, panels[whole]);
    return panels;
  }

  private void packRest(GramInput block, int first, double[] panel) {
    // The padding reaches no result, but stale subnormal numbers in it would be slow to multiply.
    Arrays.fill(panel, 0, block.depth() * panelWidth, 0);
    for (int j = first; j < block.width(); j++) {
      for (int k = 0; k < block.depth(); k++) {
        panel[k * panelWidth + j - first] = block.get(k, j);
      }
    }
  }

  /** Adds the part of a tile that lies within the triangle. */
  private void addTile(double[] tile, int top, int left, int[] columns, double[][] lower) {
    int right = left + panelWidth - 1;
    for (int i = top; i < Math.min(top + tileRows, columns.length); i++) {
      double[] target = lower[columns[i]];
      int at = (i - top) * panelWidth;
      if (right <= i && columns[right] - columns[left] == right - left) {
        addTo(tile, at, target, columns[left]);
      } else {
        for (int j = left; j <= Math.min(i, right); j++) {
          target[columns[j]] += tile[at + j - left];
        }
      }
    }
  }
}
