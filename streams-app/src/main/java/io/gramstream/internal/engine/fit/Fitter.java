package io.gramstream.internal.engine.fit;

import io.gramstream.Regression;
import io.gramstream.internal.engine.aggregate.GroupAggregate;
import io.gramstream.internal.engine.config.ModelConfig;
import io.gramstream.path.Dataset;
import io.gramstream.path.FitOptions;
import io.gramstream.path.Iteration;
import io.gramstream.path.RegressionPath;
import io.gramstream.path.WeightType;
import io.gramstream.schemas.PathRecord;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;

/** Solves a model's regularisation paths. Live fits, backtests and fits of files all come here. */
public final class Fitter {
  private Fitter() {}

  /** Fits one group, warm-started from its earlier paths if there are any. */
  public static GroupFit fit(
      ModelConfig model, GroupAggregate aggregate, List<RegressionPath> warmStart) {
    return fit(model, aggregate, warmStart, iteration -> {});
  }

  /** The same, with a report of each iteration. */
  public static GroupFit fit(
      ModelConfig model,
      GroupAggregate aggregate,
      List<RegressionPath> warmStart,
      Consumer<Iteration> trace) {
    FitOptions options = model.fit();
    if (options.weightType().isEmpty()
        && model.accumulation().rowSpec().formula().counts().isPresent()) {
      options = options.with(Map.of("weight_type", WeightType.FREQUENCY));
    }
    List<RegressionPath> paths =
        Regression.fit(aggregate.statistics().dataset(), options, warmStart, trace);
    return new GroupFit(paths, PathRecords.of(paths, model, aggregate));
  }

  /** Fits cross-products of so many rows, which have no formula, groups or offsets. */
  public static List<PathRecord> fit(String model, Dataset data, long rows, FitOptions options) {
    return Regression.fit(data, options).stream()
        .map(path -> PathRecords.of(path, model, rows))
        .toList();
  }
}
