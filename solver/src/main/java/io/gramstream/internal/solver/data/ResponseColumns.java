package io.gramstream.internal.solver.data;

/**
 * The sparse columns that hold a multinomial row's class, or a Cox row's stratum and times.
 *
 * @param levelOfColumn for each column of the blocks, the class or stratum that it marks, or −1
 * @param levels the number of classes or strata
 * @param startColumn −1 if there is none, as for {@code stopColumn}
 */
@SuppressWarnings("ArrayRecordComponent") // Never compared.
public record ResponseColumns(int[] levelOfColumn, int levels, int startColumn, int stopColumn) {
  public static final ResponseColumns NONE = new ResponseColumns(new int[0], 1, -1, -1);

  /** A row's class or stratum; 0 if it has none. */
  public int level(RowBlock block, int row) {
    for (int e = block.starts()[row]; levels > 1 && e < block.starts()[row + 1]; e++) {
      if (levelOfColumn[block.columns()[e]] >= 0) {
        return levelOfColumn[block.columns()[e]];
      }
    }
    return 0;
  }

  /** The time after which a row is at risk. */
  public double start(RowBlock block, int row) {
    return time(block, row, startColumn);
  }

  public double stop(RowBlock block, int row) {
    return time(block, row, stopColumn);
  }

  private static double time(RowBlock block, int row, int column) {
    for (int e = block.starts()[row]; column >= 0 && e < block.starts()[row + 1]; e++) {
      if (block.columns()[e] == column) {
        // A search would tell −0 from 0.
        return block.values()[e] + 0.0;
      }
    }
    return Double.NEGATIVE_INFINITY;
  }
}
