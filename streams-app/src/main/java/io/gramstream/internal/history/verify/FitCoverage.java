package io.gramstream.internal.history.verify;

import io.gramstream.internal.engine.config.ModelConfig;
import io.gramstream.internal.history.replay.OffsetRange;
import io.gramstream.schemas.PathRecord;
import java.util.List;
import java.util.Objects;

/**
 * The rows that a published fit says that it holds. All the targets of a fit share them.
 *
 * @param archived the number of rows that came from files
 */
record FitCoverage(List<String> group, List<OffsetRange> ranges, long archived) {
  static FitCoverage of(ModelConfig model, PathRecord fit) {
    List<String> fields = model.accumulation().groupTimeFold().groupBy();
    return new FitCoverage(
        fields.stream().map(field -> fit.getGroup().getOrDefault(field, "")).toList(),
        fit.getCoverage().stream()
            .map(c -> new OffsetRange(c.getPartition(), c.getFirst(), c.getLast() + 1))
            .toList(),
        Objects.requireNonNullElse(fit.getArchivedRows(), 0L));
  }

  boolean covers(int partition, long offset) {
    for (OffsetRange range : ranges) {
      if (range.partition() == partition) {
        return offset >= range.from() && offset < range.to();
      }
    }
    return false;
  }
}
