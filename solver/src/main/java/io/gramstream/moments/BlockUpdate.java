package io.gramstream.moments;

import io.gramstream.internal.solver.kernel.GramInput;
import io.gramstream.internal.solver.kernel.GramUpdate;
import io.gramstream.internal.solver.kernel.ScratchBuffers;
import io.gramstream.internal.solver.kernel.Vectors;
import java.util.Arrays;

/**
 * Adds one block of buffered rows to {@link CentredMoments}, as a rank-k update.
 *
 * <p>The block's columns are of two kinds. Leading columns, and sparse ones that are non-zero in
 * much of the block, are <em>centred</em> on the block's mean and go through the Gram kernel. The
 * rest stay <em>raw</em>, so only their non-zeros cost time, and their mean is taken out
 * afterwards.
 */
final class BlockUpdate {
  /**
   * A column stays raw if it is non-zero in at most this share of the weight. By Cauchy-Schwarz its
   * mean then explains at most this share of its sum of squares, so removing it cancels no digits.
   */
  private static final double RAW_SHARE = 0.25;

  private static final int MIN_ROWS = 8;
  private static final int MAX_ROWS = 256;
  private static final ScratchBuffers GATHERED_ROWS = new ScratchBuffers();

  private final RowBuffer rows;
  private final CentredMoments moments;
  private final int width;

  /** The centred columns, ascending; the first {@code leading} are columns 0, 1, 2 and so on. */
  private final int[] centred;

  private final int leading;

  /** For each column, its place in {@code centred}, or -1 if it is raw. */
  private final int[] position;

  // The mean of a centred column is pivot + shift.
  private final double[] pivot;
  private final double[] shift;

  /** Returns the rows in a block: few for narrow moments, of which there may be very many. */
  static int rowsFor(int width) {
    return (int) Math.max(MIN_ROWS, Math.min(MAX_ROWS, (long) width * width / 32));
  }

  static void apply(RowBuffer rows, CentredMoments moments, int width) {
    if (rows.weight() > 0) {
      moments.grow(width);
      new BlockUpdate(rows, moments, width).run();
    }
  }

  private BlockUpdate(RowBuffer rows, CentredMoments moments, int width) {
    this.rows = rows;
    this.moments = moments;
    this.width = width;
    int longest = 0;
    for (int row = 0; row < rows.size(); row++) {
      longest = Math.max(longest, rows.dense(row).length);
    }
    leading = longest;
    position = new int[width];
    centred = chooseCentredColumns();
    pivot = new double[centred.length];
    shift = new double[centred.length];
  }

  private int[] chooseCentredColumns() {
    double[] nonZeroWeight = new double[width];
    for (int row = 0; rows.start(row) < rows.entries(); row++) {
      for (int e = rows.start(row); e < rows.start(row + 1); e++) {
        nonZeroWeight[rows.column(e)] += rows.weight(row);
      }
    }
    int[] chosen = new int[width];
    int size = 0;
    for (int column = 0; column < width; column++) {
      if (column < leading || nonZeroWeight[column] > RAW_SHARE * rows.weight()) {
        position[column] = size;
        chosen[size++] = column;
      } else {
        position[column] = -1;
      }
    }
    return Arrays.copyOf(chosen, size);
  }

  private void run() {
    findCentre();
    double[] rawMeans = rawMeans();
    double[] high = rawMeans.clone();
    double[] low = new double[width];
    for (int c = 0; c < centred.length; c++) {
      high[centred[c]] = pivot[c];
      low[centred[c]] = shift[c];
    }
    double[] gap = moments.mergeMeans(rows.weight(), high, low);

    if (centred.length == width) {
      // Moving the centre by g / √W adds just g gᵀ, so the merge needs no pass of its own.
      Vectors.axpy(1 / Math.sqrt(rows.weight()), gap, 0, shift, 0, width);
      addProducts();
    } else {
      addProducts();
      removeRawMeans(rawMeans);
      moments.addOuterProduct(gap);
    }
  }

  private void addProducts() {
    double[] centredRow = new double[centred.length];
    for (int first = 0; first < rows.size(); first += MAX_ROWS) {
      double[][] slice = slice(first);
      double[] roots = new double[slice.length];
      for (int k = 0; k < slice.length; k++) {
        roots[k] = Math.sqrt(rows.weight(first + k));
      }
      GramInput block = new GramInput(slice, roots, pivot, shift);
      GramUpdate.add(block, centred, moments.lower());
      for (int k = 0; centred.length < width && k < slice.length; k++) {
        if (rows.start(first + k) < rows.start(first + k + 1)) {
          block.row(k, centredRow);
          addRawProducts(first + k, centredRow);
        }
      }
    }
  }

  /**
   * Averages the differences from the heaviest row, which are as small as the spread allows, and
   * exactly 0 in a constant column.
   */
  private void findCentre() {
    int heaviest = 0;
    for (int row = 1; row < rows.size(); row++) {
      heaviest = rows.weight(row) > rows.weight(heaviest) ? row : heaviest;
    }
    gather(heaviest, pivot);
    double[] part = new double[centred.length];
    for (int first = 0; first < rows.size(); first += MAX_ROWS) {
      double[][] slice = slice(first);
      double[] shares = new double[slice.length];
      for (int k = 0; k < slice.length; k++) {
        shares[k] = rows.weight(first + k) / rows.weight();
      }
      Vectors.meanDifferences(slice, shares, pivot, part);
      Vectors.axpy(1, part, 0, shift, 0, shift.length);
    }
  }

  /** Returns the centred columns of the next rows, not yet centred, valid until the next call. */
  private double[][] slice(int first) {
    double[][] slice = new double[Math.min(MAX_ROWS, rows.size() - first)][];
    for (int k = 0; k < slice.length; k++) {
      slice[k] = rows.dense(first + k);
      if (slice[k].length < centred.length) {
        slice[k] = GATHERED_ROWS.get(slice.length, centred.length)[k];
        gather(first + k, slice[k]);
      }
    }
    return slice;
  }

  private void gather(int row, double[] into) {
    double[] dense = rows.dense(row);
    System.arraycopy(dense, 0, into, 0, dense.length);
    Arrays.fill(into, dense.length, centred.length, 0);
    for (int e = rows.start(row); e < rows.start(row + 1); e++) {
      if (position[rows.column(e)] >= 0) {
        into[position[rows.column(e)]] = rows.value(e);
      }
    }
  }

  /** Returns the block's means of the raw columns, with 0 for the centred ones. */
  private double[] rawMeans() {
    double[] means = new double[width];
    for (int row = 0; rows.start(row) < rows.entries(); row++) {
      for (int e = rows.start(row); e < rows.start(row + 1); e++) {
        if (position[rows.column(e)] < 0) {
          means[rows.column(e)] += rows.weight(row) / rows.weight() * rows.value(e);
        }
      }
    }
    return means;
  }

  /**
   * Adds the products of a row's raw entries with all its columns. Against a centred column they
   * need no correction, because that column sums to 0.
   */
  private void addRawProducts(int row, double[] centredRow) {
    double[][] lower = moments.lower();
    double root = Math.sqrt(rows.weight(row));
    int start = rows.start(row);
    int end = rows.start(row + 1);
    for (int e = start; e < end; e++) {
      int i = rows.column(e);
      if (position[i] >= 0) {
        continue;
      }
      double value = root * rows.value(e);
      double[] target = lower[i];
      Vectors.axpy(value, centredRow, 0, target, 0, leading);
      for (int c = leading; c < centred.length; c++) {
        lower[Math.max(i, centred[c])][Math.min(i, centred[c])] += value * centredRow[c];
      }
      for (int other = start; other < end; other++) {
        int j = rows.column(other);
        if (j <= i && position[j] < 0) {
          target[j] += value * (root * rows.value(other));
        }
      }
    }
  }

  /** Turns Σ w x xᵀ of the raw columns into co-moments, by taking away W m mᵀ. */
  private void removeRawMeans(double[] means) {
    double root = Math.sqrt(rows.weight());
    double[] scaled = new double[width];
    for (int i = leading; i < width; i++) {
      scaled[i] = root * means[i];
      double factor = scaled[i];
      if (factor != 0) {
        double[] target = moments.lower()[i];
        for (int j = leading; j <= i; j++) {
          target[j] -= factor * scaled[j];
        }
      }
    }
  }
}
