package io.gramstream.internal.solver.problem;

import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicReferenceArray;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;

/**
 * Rows of the Gram matrix, computed when first needed and kept while there is room. Threads never
 * wait here: two that want the same new row both compute it, to the same bits.
 */
final class GramRowCache {
  private final AtomicReferenceArray<double @Nullable []> rows;
  private final AtomicLong bytesLeft;
  private final IntFunction<double[]> compute;

  GramRowCache(int size, long bytes, IntFunction<double[]> compute) {
    rows = new AtomicReferenceArray<>(size);
    bytesLeft = new AtomicLong(bytes);
    this.compute = compute;
  }

  double[] get(int feature) {
    double[] row = rows.get(feature);
    if (row == null) {
      row = compute.apply(feature);
      row[feature] = row[feature] > 0 ? 1 : 0;
      if (bytesLeft.addAndGet(-(long) Double.BYTES * row.length) >= 0) {
        rows.set(feature, row);
      }
    }
    return row;
  }
}
