package io.gramstream.internal.engine.fit;

import io.gramstream.Regression;
import io.gramstream.internal.engine.aggregate.GroupAggregate;
import io.gramstream.internal.engine.config.ModelConfig;
import io.gramstream.path.Iteration;
import io.gramstream.path.RegressionPath;
import io.gramstream.schemas.PathRecord;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;

/**
 * One fit of one group, live or not.
 *
 * @param paths a path for each target, to start the next fit from
 * @param records the same as records of version 1
 */
public record GroupFit(List<RegressionPath> paths, List<PathRecord> records) {
  /** Fits the tally's rows, starting from earlier paths if there are any. */
  public static GroupFit of(
      ModelConfig model, GroupAggregate tally, List<RegressionPath> previous) {
    return of(model, tally, previous, iteration -> {});
  }

  /** The same, with a report of each iteration. */
  public static GroupFit of(
      ModelConfig model,
      GroupAggregate tally,
      List<RegressionPath> previous,
      Consumer<Iteration> trace) {
    List<RegressionPath> paths =
        Regression.fit(tally.statistics().dataset(), model.fit(), previous, trace);
    Map<String, String> group = new LinkedHashMap<>();
    model
        .accumulation()
        .placement()
        .groupBy()
        .forEach(field -> group.put(field, tally.group().get(group.size())));
    List<PathRecord> records = new ArrayList<>();
    for (RegressionPath path : paths) {
      PathRecord record = PathRecords.of(path, model.accumulation().design());
      record.setModel(model.name());
      record.setGroup(group);
      record.setRows(tally.statistics().rows());
      record.setWeight(tally.statistics().weight());
      record.setCoverage(tally.coverage());
      records.add(record);
    }
    return new GroupFit(paths, records);
  }
}
