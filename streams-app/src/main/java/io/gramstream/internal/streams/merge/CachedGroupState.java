package io.gramstream.internal.streams.merge;

import io.gramstream.internal.engine.aggregate.GroupAggregate;
import io.gramstream.path.RegressionPath;
import java.util.List;

/**
 * A group's statistics as a worker left them, kept so that the next fit reads only the new deltas.
 * The store holds the same rows, so a resident can be dropped at any time.
 *
 * @param absorbed the sequence number of the first delta that the tally lacks
 * @param paths the last fit, to start the next from
 */
record CachedGroupState(GroupAggregate tally, long absorbed, List<RegressionPath> paths) {
  private static final int BYTES_A_POINT = 200;

  long heapBytes() {
    long bytes = tally.heapBytes();
    for (RegressionPath path : paths) {
      bytes += path.points().size() * (BYTES_A_POINT + 12L * path.features().size());
    }
    return bytes;
  }
}
