package io.gramstream.internal.streams.topology;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.gramstream.internal.engine.config.ModelFile;
import io.gramstream.internal.engine.decode.JsonDecoder;
import io.gramstream.internal.engine.fit.FitExtensions;
import io.gramstream.internal.engine.fit.Fitter;
import io.gramstream.internal.engine.pipeline.BatchAggregator;
import io.gramstream.internal.engine.pipeline.RowPipeline;
import io.gramstream.internal.features.expression.Event;
import io.gramstream.internal.solver.selection.Selection;
import io.gramstream.schemas.PathRecord;
import io.gramstream.schemas.Point;
import java.util.List;

/** Batch fits to hold live ones against. */
final class Fits {
  private Fits() {}

  /** The file's first model, fitted to these events in one piece. */
  static List<PathRecord> batch(String yaml, List<String> events) {
    return of(aggregated(yaml, events));
  }

  /** A record for each group and target. */
  static List<PathRecord> of(BatchAggregator batch) {
    return batch.aggregates().stream()
        .flatMap(group -> Fitter.fit(batch.model(), group, List.of()).records().stream())
        .toList();
  }

  static BatchAggregator aggregated(String yaml, List<String> events) {
    BatchAggregator batch = new BatchAggregator(ModelFile.parse(yaml, "test").models().get(0));
    Event values = new Event();
    RowPipeline pipeline = RowPipeline.ofFiles(batch.model(), values, batch);
    JsonDecoder decoder = new JsonDecoder(values);
    for (String event : events) {
      pipeline.acceptFileRow(decoder.decode(event.getBytes(UTF_8)));
    }
    pipeline.finish();
    return batch;
  }

  static void assertSame(PathRecord live, PathRecord batch) {
    assertThat(live.getRows()).isEqualTo(batch.getRows());
    assertThat(live.getFeatures()).isEqualTo(batch.getFeatures());
    if (!countsRows(live)) {
      assertThat(effectiveRows(live)).isCloseTo(effectiveRows(batch), withinPercentage(1e-6));
    }
    assertThat(live.getPath()).hasSameSizeAs(batch.getPath());
    for (int k = 0; k < batch.getPath().size(); k++) {
      Point got = live.getPath().get(k);
      Point want = batch.getPath().get(k);
      assertThat(got.getIntercept()).isCloseTo(want.getIntercept(), within(1e-8));
      for (String feature : batch.getFeatures()) {
        assertThat(got.getCoefficients().getOrDefault(feature, 0.0))
            .as("%s at point %d", feature, k)
            .isCloseTo(want.getCoefficients().getOrDefault(feature, 0.0), within(1e-8));
      }
    }
  }

  static boolean countsRows(PathRecord fit) {
    return fit.getWarnings().stream().anyMatch(w -> w.startsWith(Selection.COUNTS_ROWS));
  }

  /** 0 unless the extended BIC selected the point. */
  static double effectiveRows(PathRecord fit) {
    return FitExtensions.get(fit.getExtensions(), FitExtensions.EFFECTIVE_ROWS).asDouble();
  }

  /** Each estimate lies within so many of its standard errors. */
  static void assertWithin(double errors, PathRecord live, PathRecord exact) {
    Point got = live.getPath().get(0);
    Point want = exact.getPath().get(0);
    assertThat(want.getStdErrors()).isNotEmpty();
    want.getStdErrors()
        .forEach(
            (name, error) ->
                assertThat(got.getCoefficients().get(name))
                    .as(name)
                    .isCloseTo(want.getCoefficients().get(name), within(errors * error)));
    assertThat(got.getIntercept())
        .isCloseTo(
            want.getIntercept(), within(errors * want.getInterceptInference().getStdError()));
  }
}
