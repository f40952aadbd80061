package io.gramstream.internal.history.verify;

import io.gramstream.internal.aggregate.AggregationSpec;
import io.gramstream.internal.aggregate.StateLimitException;
import io.gramstream.internal.engine.aggregate.GroupAggregate;
import io.gramstream.internal.engine.config.ModelConfig;
import io.gramstream.internal.engine.pipeline.RowSink;
import io.gramstream.internal.features.expression.RowOutcome;
import io.gramstream.internal.features.formula.Row;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Tallies, for each claim, the rows of its group that lie within its offsets. */
final class CoveredRows implements RowSink {
  private record Entry(FitCoverage claim, GroupAggregate tally) {}

  private final Map<List<String>, List<Entry>> groups = new HashMap<>();
  private final RejectedOffsets rejected;

  CoveredRows(ModelConfig model, Collection<FitCoverage> claims, RejectedOffsets rejected) {
    this.rejected = rejected;
    AggregationSpec scheme = model.accumulation().scheme(AggregationSpec.Rows.FOLDED);
    for (FitCoverage claim : claims) {
      groups
          .computeIfAbsent(claim.group(), unused -> new ArrayList<>(1))
          .add(new Entry(claim, new GroupAggregate(claim.group(), scheme)));
    }
  }

  @Override
  public RowOutcome accept(Row row, int partition, long offset) {
    if (!rejected.contains(partition, offset)) {
      for (Entry entry : groups.getOrDefault(row.group(), List.of())) {
        if (entry.claim().covers(partition, offset)) {
          try {
            entry.tally().accept(row, partition, offset);
          } catch (StateLimitException e) {
            return RowOutcome.rejected(String.valueOf(e.getMessage()));
          }
        }
      }
    }
    return RowOutcome.ACCEPTED;
  }

  /** Adds the rows that another reader has found for the same claims. */
  void combine(CoveredRows other) {
    groups.values().stream()
        .flatMap(List::stream)
        .forEach(entry -> entry.tally().combine(other.tally(entry.claim())));
  }

  GroupAggregate tally(FitCoverage claim) {
    return groups.getOrDefault(claim.group(), List.of()).stream()
        .filter(entry -> entry.claim().equals(claim))
        .findFirst()
        .orElseThrow()
        .tally();
  }
}
