package io.gramstream.internal.history.backtest;

import io.gramstream.internal.aggregate.AggregationSpec;
import io.gramstream.internal.aggregate.DecayAndWindow;
import io.gramstream.internal.engine.aggregate.GroupAggregate;
import io.gramstream.internal.engine.config.ModelConfig;
import io.gramstream.internal.engine.pipeline.BatchAggregator;
import io.gramstream.internal.engine.pipeline.RowSink;
import io.gramstream.internal.features.expression.RowOutcome;
import io.gramstream.internal.features.formula.Row;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Set;
import java.util.TreeMap;

/**
 * Aggregates one model's rows by group and by the period of their event time, so their order does
 * not matter. Not thread-safe.
 */
public final class PeriodAggregator implements RowSink {
  private final ModelConfig model;
  private final Timeline timeline;
  private final List<HalfLifeVariant> variants;
  private final HeapBudget budget;

  /**
   * One for each variant. In a backtest the last has no decay or window, and serves for scoring.
   */
  private final List<AggregationSpec> specs = new ArrayList<>();

  private final Map<List<String>, NavigableMap<Long, PeriodAggregate>> groups = new HashMap<>();
  private final Set<Integer> withEarlierRows = new HashSet<>();
  private long rowsOutsideRange;

  /** An empty aggregator for the model under each half-life, or unchanged if the list is empty. */
  public PeriodAggregator(
      ModelConfig model, Timeline timeline, List<Duration> halfLives, HeapBudget budget) {
    this.model = model;
    this.timeline = timeline;
    this.budget = budget;
    variants = HalfLifeVariant.of(model, halfLives);
    AggregationSpec.RowRetention rows = BatchAggregator.rowsFor(model.fit());
    variants.forEach(variant -> specs.add(variant.model().accumulation().batchSpec(rows)));
    AggregationSpec last = specs.get(specs.size() - 1);
    if (timeline.isBacktest() && !last.decayAndWindow().equals(DecayAndWindow.NONE)) {
      specs.add(model.accumulation().withDecayAndWindow(DecayAndWindow.NONE).batchSpec(rows));
    }
  }

  public ModelConfig model() {
    return model;
  }

  @Override
  public RowOutcome accept(Row row, int partition, long offset) {
    if (row.time() < timeline.from() || row.time() >= timeline.to()) {
      rowsOutsideRange++;
      if (row.time() < timeline.from()) {
        withEarlierRows.add(partition);
      }
      return RowOutcome.ACCEPTED;
    }
    RowOutcome outcome = BatchAggregator.admit(model, groups.keySet(), row);
    if (outcome.isAccepted()) {
      PeriodAggregate period = periodOf(row);
      period.accept(row, partition, offset);
      long growth = timeline.isBacktest() ? period.heapGrowth() : 0;
      if (growth != 0) {
        budget.add(growth);
      }
    }
    return outcome;
  }

  @Override
  public void acceptReplaced(Row row, int partition, long offset, long replacedAt) {
    boolean inRange = row.time() >= timeline.from() && row.time() < timeline.to();
    boolean ages = specs.stream().anyMatch(s -> !s.decayAndWindow().equals(DecayAndWindow.NONE));
    if (inRange
        && ages
        && !timeline.isBacktest()
        && BatchAggregator.admit(model, groups.keySet(), row).isAccepted()) {
      periodOf(row).advanceTo(row.time());
    }
  }

  /** Without a {@code time}, the end of the range is the moment at which to take the table. */
  @Override
  public boolean wantsChangeAt(long timestamp) {
    return model.accumulation().groupTimeFold().time() != null || timestamp < timeline.to();
  }

  /** Moves the rows of another aggregator of the same model into this one. */
  public void moveFrom(PeriodAggregator other) {
    other.groups.forEach(
        (group, periods) ->
            periods.forEach(
                (start, period) -> {
                  PeriodAggregate own = periodsOf(group).putIfAbsent(start, period);
                  if (own != null) {
                    own.combine(period);
                  }
                }));
    other.groups.clear();
    withEarlierRows.addAll(other.withEarlierRows);
    rowsOutsideRange += other.rowsOutsideRange;
  }

  /** The number of usable rows whose times lay outside the range. */
  public long rowsOutsideRange() {
    return rowsOutsideRange;
  }

  /** Whether this partition had a row from before the range. */
  public boolean hasEarlierRows(int partition) {
    return withEarlierRows.contains(partition);
  }

  /** An aggregate for each group and period that has rows. */
  public List<GroupAggregate> aggregates() {
    return groups.values().stream()
        .filter(this::hasRows)
        .flatMap(p -> p.values().stream())
        .map(PeriodAggregate::last)
        .toList();
  }

  /** A backtest for each group, in the order of their values. Running them consumes the periods. */
  public List<WalkForward> backtests() {
    return groups.entrySet().stream()
        .filter(group -> hasRows(group.getValue()))
        .sorted(Map.Entry.comparingByKey(BatchAggregator.GROUP_ORDER))
        .map(group -> new WalkForward(timeline, variants, group.getValue()))
        .toList();
  }

  private PeriodAggregate periodOf(Row row) {
    return periodsOf(row.group())
        .computeIfAbsent(
            timeline.periodOf(row.time()), unused -> new PeriodAggregate(row.group(), specs));
  }

  private boolean hasRows(NavigableMap<Long, PeriodAggregate> periods) {
    return periods.values().stream().anyMatch(p -> !BatchAggregator.isEmptied(model, p.last()));
  }

  private NavigableMap<Long, PeriodAggregate> periodsOf(List<String> group) {
    return groups.computeIfAbsent(group, unused -> new TreeMap<>());
  }
}
