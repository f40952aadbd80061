package io.gramstream.internal.solver.algorithm.glm;

import io.gramstream.internal.solver.data.RowBlock;
import io.gramstream.moments.Moments;
import java.util.Arrays;
import java.util.BitSet;

/** Hands rows of blocks to moments whose columns are a response and then some of the features. */
final class WorkingRows {
  final Moments moments;

  private final int[] positionOf;
  private final int[] columns;
  private final double[] values;

  /** The response, and the features up to the first that is sparse. */
  private double[] leading = {};

  private int entries;

  /** Rows whose columns go to these positions among the features; −1 drops one. */
  WorkingRows(int[] positionOfColumn, int features) {
    positionOf = positionOfColumn;
    moments = new Moments(1 + features);
    columns = new int[features];
    values = new double[features];
  }

  void add(RowBlock block, int row, double response, double weight) {
    int width = block.denseWidth();
    if (leading.length == 0) {
      BitSet dense = new BitSet();
      Arrays.stream(positionOf, 0, width).filter(position -> position >= 0).forEach(dense::set);
      leading = new double[1 + dense.nextClearBit(0)];
    }
    leading[0] = response;
    entries = 0;
    for (int c = 0; c < width; c++) {
      put(positionOf[c], block.dense()[row * width + c]);
    }
    for (int e = block.starts()[row]; e < block.starts()[row + 1]; e++) {
      put(positionOf[block.columns()[e]], block.values()[e]);
    }
    moments.accept(leading, columns, values, entries, weight);
  }

  private void put(int position, double value) {
    if (position + 1 >= leading.length) {
      columns[entries] = position + 1;
      values[entries++] = value;
    } else if (position >= 0) {
      leading[position + 1] = value;
    }
  }
}
