package io.gramstream.internal.cli.demo;

import io.gramstream.internal.aggregate.SufficientStatistics;
import io.gramstream.internal.cli.batch.FilePipeline;
import io.gramstream.internal.cli.input.source.RowSource;
import io.gramstream.internal.engine.config.ModelConfig;
import io.gramstream.internal.engine.pipeline.BatchAggregator;
import io.gramstream.schemas.Point;
import java.util.List;

/** Scores the fits of a one-target model on a whole file, including rows not yet sent. */
final class FullDataScore {
  private final SufficientStatistics all;

  FullDataScore(ModelConfig model, RowSource rows) {
    FilePipeline<BatchAggregator> file = new FilePipeline<>(model, false, BatchAggregator::new);
    FilePipeline.read(rows, List.of(file));
    all = file.sink().aggregates().get(0).statistics();
  }

  long rows() {
    return all.rows();
  }

  /** The root mean squared error. */
  double rmse(Point point) {
    return Math.sqrt(all.meanDeviance(0, point.getIntercept(), point.getCoefficients()));
  }
}
