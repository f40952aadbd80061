package io.gramstream.internal.engine.aggregate;

import io.gramstream.internal.aggregate.AggregationSpec;
import io.gramstream.internal.aggregate.SufficientStatistics;
import io.gramstream.internal.features.formula.Row;
import io.gramstream.schemas.Coverage;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;

/** The statistics of some rows of one group, and the offsets at which those rows lie. */
public final class GroupAggregate {
  private static final int OWN_BYTES = 300;

  private final List<String> group;
  private final SufficientStatistics statistics;
  private final List<Coverage> coverage = new ArrayList<>(1);

  private long counted;
  private long archived;
  private long oldest;

  /** The tally of no rows. */
  public GroupAggregate(List<String> group, AggregationSpec scheme) {
    this(group, SufficientStatistics.of(scheme), 0, 0, Long.MAX_VALUE);
  }

  GroupAggregate(
      List<String> group,
      SufficientStatistics statistics,
      long counted,
      long archived,
      long oldest) {
    this.counted = counted;
    this.archived = archived;
    this.oldest = oldest;
    this.group = group;
    this.statistics = statistics;
  }

  /** The group's value of each {@code group_by} field. */
  public List<String> group() {
    return group;
  }

  public SufficientStatistics statistics() {
    return statistics;
  }

  /** The number of rows counted, those that have left the window included. */
  public long counted() {
    return counted;
  }

  /** How many of those lie in no topic. */
  public long archived() {
    return archived;
  }

  /** The time of the oldest of the others; {@link Long#MAX_VALUE} if there is none. */
  public long oldest() {
    return oldest;
  }

  /** A copy of the first and last offset counted, by partition. */
  public List<Coverage> coverage() {
    return coverage.stream()
        .map(c -> new Coverage(c.getPartition(), c.getFirst(), c.getLast()))
        .toList();
  }

  /** Adds the row of the event at this offset. */
  public void accept(Row row, int partition, long offset) {
    if (statistics.accept(row)) {
      counted++;
      oldest = Math.min(oldest, row.time());
      cover(partition, offset, offset);
    }
  }

  /** Adds a row that lies in no topic. */
  public void accept(Row row) {
    if (statistics.accept(row)) {
      counted++;
      archived++;
    }
  }

  /** Adds the rows of another tally of the same group. */
  public void combine(GroupAggregate other) {
    statistics.combine(other.statistics);
    counted += other.counted;
    archived += other.archived;
    oldest = Math.min(oldest, other.oldest);
    other.coverage.forEach(c -> cover(c.getPartition(), c.getFirst(), c.getLast()));
  }

  /** An estimate of the heap that this tally holds. */
  public long heapBytes() {
    return OWN_BYTES + statistics.heapBytes();
  }

  void cover(int partition, long first, long last) {
    for (Coverage known : coverage) {
      if (known.getPartition() == partition) {
        known.setFirst(Math.min(first, known.getFirst()));
        known.setLast(Math.max(last, known.getLast()));
        return;
      }
    }
    coverage.add(new Coverage(partition, first, last));
    coverage.sort(Comparator.comparingInt(Coverage::getPartition));
  }
}
