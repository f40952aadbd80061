package io.gramstream.internal.streams.merge;

import io.gramstream.internal.engine.aggregate.MergedDeltas;
import io.gramstream.path.RegressionPath;
import java.util.List;

/**
 * A group's decoded statistics, cached so that its next fit reads only the new deltas. The store
 * holds the same rows, so it can be evicted at any time.
 *
 * @param mergedTo the journal index of the first delta that it lacks
 * @param paths the last fit, to warm-start the next
 */
record CachedGroupState(MergedDeltas deltas, long mergedTo, List<RegressionPath> paths) {
  private static final int BYTES_PER_POINT = 200;

  /** The {@code sample_rows} with which it was decoded. */
  int sampleRows() {
    return deltas.total().statistics().spec().sampleRows();
  }

  long heapBytes() {
    long bytes = deltas.heapBytes();
    for (RegressionPath path : paths) {
      bytes += path.points().size() * (BYTES_PER_POINT + 12L * path.features().size());
    }
    return bytes;
  }
}
