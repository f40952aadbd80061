package io.gramstream.internal.history.verify;

import io.gramstream.internal.engine.config.ModelConfig;
import io.gramstream.internal.history.replay.OffsetRange;
import io.gramstream.schemas.PathRecord;
import java.util.List;
import java.util.Objects;

/**
 * The rows that a published fit says that it holds. The targets of one fit make the same claim.
 *
 * @param archived the number of rows that came from files
 */
record FitCoverage(List<String> group, List<OffsetRange> stretches, long archived) {
  static FitCoverage of(ModelConfig model, PathRecord fit) {
    List<String> fields = model.accumulation().placement().groupBy();
    return new FitCoverage(
        fields.stream().map(field -> fit.getGroup().getOrDefault(field, "")).toList(),
        fit.getCoverage().stream()
            .map(c -> new OffsetRange(c.getPartition(), c.getFirst(), c.getLast() + 1))
            .toList(),
        Objects.requireNonNullElse(fit.getArchivedRows(), 0L));
  }

  boolean covers(int partition, long offset) {
    for (OffsetRange stretch : stretches) {
      if (stretch.partition() == partition) {
        return offset >= stretch.from() && offset < stretch.to();
      }
    }
    return false;
  }
}
