package io.gramstream.internal.engine.pipeline;

import io.gramstream.internal.aggregate.AggregationSpec;
import io.gramstream.internal.engine.aggregate.GroupAggregate;
import io.gramstream.internal.engine.config.ModelConfig;
import io.gramstream.internal.engine.fit.GroupFit;
import io.gramstream.internal.features.expression.FactorLevels;
import io.gramstream.internal.features.expression.RowOutcome;
import io.gramstream.internal.features.formula.Row;
import io.gramstream.path.FitOptions;
import io.gramstream.path.Method;
import io.gramstream.path.MultiTarget;
import io.gramstream.schemas.PathRecord;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** One model's tallies outside the service, and their fits. Not thread-safe. */
public final class BatchAggregator implements RowSink {
  /** The order in which groups are shown. */
  public static final Comparator<List<String>> GROUP_ORDER =
      (a, b) ->
          Arrays.compare(a.toArray(String[]::new), b.toArray(String[]::new), FactorLevels::compare);

  private final ModelConfig model;
  private final AggregationSpec scheme;
  private final Map<List<String>, GroupAggregate> tallies = new HashMap<>();

  /** A fit of no rows yet, which keeps the rows themselves if the model's solver wants them. */
  public BatchAggregator(ModelConfig model) {
    this(model, rowsFor(model.fit()));
  }

  public BatchAggregator(ModelConfig model, AggregationSpec.Rows rows) {
    this.model = model;

    scheme = model.accumulation().scheme(rows);
  }

  public ModelConfig model() {
    return model;
  }

  @Override
  public RowOutcome accept(Row row, int partition, long offset) {
    RowOutcome outcome = admit(model, tallies.keySet(), row);
    if (outcome.isAccepted()) {
      RowSink.add(tallyOf(row.group()), row, partition, offset);
    }
    return outcome;
  }

  /** Rejects a row that would give a model with these groups one too many. */
  public static RowOutcome admit(ModelConfig model, Set<List<String>> groups, Row row) {
    return groups.size() < model.guards().maxGroups() || groups.contains(row.group())
        ? RowOutcome.ACCEPTED
        : RowOutcome.rejected("the model has " + groups.size() + " groups already (max_groups)");
  }

  /** Adds the rows of another fit of the same model. */
  public void combine(BatchAggregator other) {
    other.tallies.forEach((group, tally) -> tallyOf(group).combine(tally));
  }

  /** The tally of each group that has a row, in the order of the groups' values. */
  public List<GroupAggregate> tallies() {
    return tallies.values().stream()
        .sorted(Comparator.comparing(GroupAggregate::group, GROUP_ORDER))
        .toList();
  }

  /** The number of rows counted so far. */
  public long rows() {
    return tallies.values().stream().mapToLong(GroupAggregate::counted).sum();
  }

  /** A record for each group and target; none if no row counts. */
  public List<PathRecord> fit() {
    return tallies().stream()
        .filter(tally -> model.guards().fits(tally.statistics()))
        .flatMap(tally -> GroupFit.of(model, tally, List.of()).records().stream())
        .toList();
  }

  private GroupAggregate tallyOf(List<String> group) {
    return tallies.computeIfAbsent(group, unused -> new GroupAggregate(group, scheme));
  }

  /** Whether a solver with these options wants the rows themselves. */
  public static AggregationSpec.Rows rowsFor(FitOptions fit) {
    if (fit.method() != Method.CD || fit.multiTarget() == MultiTarget.JOINT) {
      return AggregationSpec.Rows.FOLDED;
    }
    return switch (fit.updates()) {
      case AUTO -> AggregationSpec.Rows.KEPT_IF_TOO_WIDE;
      case COVARIANCE -> AggregationSpec.Rows.FOLDED;
      case NAIVE -> AggregationSpec.Rows.KEPT;
    };
  }
}
