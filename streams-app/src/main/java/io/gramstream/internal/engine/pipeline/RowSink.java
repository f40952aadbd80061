package io.gramstream.internal.engine.pipeline;

import io.gramstream.internal.engine.aggregate.GroupAggregate;
import io.gramstream.internal.features.expression.RowOutcome;
import io.gramstream.internal.features.formula.Row;

/** Where a {@link RowPipeline} puts the rows that it has encoded. */
public interface RowSink {
  /** The partition of a row that comes from a file. */
  int NO_PARTITION = -1;

  /**
   * Takes a row, which the caller overwrites afterwards.
   *
   * @param offset its place in the partition, or among the rows of the files
   * @throws LimitException if it would make the model too large
   */
  RowOutcome accept(Row row, int partition, long offset);

  /** Adds a row to a tally, with its place if it lies in a topic. */
  static void add(GroupAggregate tally, Row row, int partition, long offset) {
    if (partition == NO_PARTITION) {
      tally.accept(row);
    } else {
      tally.accept(row, partition, offset);
    }
  }
}
