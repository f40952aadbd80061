package io.gramstream.internal.history.backtest;

import io.gramstream.internal.aggregate.AggregationSpec;
import io.gramstream.internal.engine.aggregate.GroupAggregate;
import io.gramstream.internal.engine.pipeline.RowSink;
import io.gramstream.internal.features.formula.Row;
import java.util.List;

/** The rows of one group in one period, tallied under each of some schemes. */
final class PeriodAggregate {
  private static final int ROWS_BETWEEN_WEIGHINGS = 1024;

  private final List<GroupAggregate> tallies;
  private long weighed;

  PeriodAggregate(List<String> group, List<AggregationSpec> schemes) {
    tallies = schemes.stream().map(scheme -> new GroupAggregate(group, scheme)).toList();
  }

  /** The tally under the scheme with this index. */
  GroupAggregate tally(int scheme) {
    return tallies.get(scheme);
  }

  /** The tally under the last scheme. */
  GroupAggregate last() {
    return tallies.get(tallies.size() - 1);
  }

  void accept(Row row, int partition, long offset) {
    for (GroupAggregate tally : tallies) {
      RowSink.add(tally, row, partition, offset);
    }
  }

  void combine(PeriodAggregate other) {
    for (int i = 0; i < tallies.size(); i++) {
      tally(i).combine(other.tally(i));
    }
  }

  /** The bytes gained since the last weighing, if another is due: that takes a pass over cells. */
  long growth() {
    long rows = last().counted();
    if (Long.bitCount(rows) > 1 && rows % ROWS_BETWEEN_WEIGHINGS != 0) {
      return 0;
    }
    long before = weighed;
    weighed = tallies.stream().mapToLong(GroupAggregate::heapBytes).sum();
    return weighed - before;
  }
}
