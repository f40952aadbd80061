package io.gramstream.internal.engine.pipeline;

import io.gramstream.internal.engine.aggregate.GroupAggregate;
import io.gramstream.internal.features.expression.RowOutcome;
import io.gramstream.internal.features.formula.Row;

/** Where a {@link RowPipeline} puts its rows. */
public interface RowSink {
  /**
   * Takes a row of positive weight. The caller reuses the instance.
   *
   * @param partition {@link GroupAggregate#NO_PARTITION} for a row of a file
   * @param offset its offset in the partition, or its position in the files
   * @throws StateLimitException if it would make the model too large
   */
  RowOutcome accept(Row row, int partition, long offset);
}
