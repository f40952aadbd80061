package io.gramstream.internal.engine.fit;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.gramstream.internal.engine.config.ModelConfig;
import io.gramstream.internal.engine.config.ModelFile;
import io.gramstream.internal.engine.pipeline.BatchAggregator;
import io.gramstream.internal.engine.pipeline.RowPipeline;
import io.gramstream.internal.features.expression.Event;
import io.gramstream.internal.features.expression.RowOutcome;
import io.gramstream.records.Records;
import io.gramstream.schemas.CoefficientsRecord;
import io.gramstream.schemas.PathRecord;
import io.gramstream.schemas.Point;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class FitEncoderTest {
  private final ModelConfig model =
      ModelConfig.of(Map.of("name", "m", "formula", "log(y) ~ a + b"));

  private PathRecord fit() {
    BatchAggregator batch = new BatchAggregator(model);
    Event event = new Event();
    RowPipeline pipeline = new RowPipeline(model, event, batch);
    Random random = new Random(1);
    for (int i = 0; i < 50; i++) {
      double a = random.nextGaussian();
      event.setNumber(0, Math.exp(a + random.nextGaussian()));
      event.setNumber(1, a);
      event.setNumber(2, random.nextGaussian());
      pipeline.acceptFileRow(RowOutcome.ACCEPTED);
    }
    return Fitter.fit(model, batch.aggregates().get(0), List.of()).records().get(0);
  }

  @ParameterizedTest
  @EnumSource(names = {"AVRO", "JSON"})
  void aPathThatIsTooLongIsThinnedAroundItsSelectedPoint(ModelFile.Output output) {
    PathRecord whole = fit();
    Point selected = whole.getPath().get(whole.getSelected());
    EncodedFit publication =
        new FitEncoder(OutputFormat.of(output), 3000).encode(List.of(fit())).get(0);

    assertThat(publication.key()).isEqualTo("m/log%28y%29");
    assertThat(publication.path().value().length).isLessThanOrEqualTo(3000);
    PathRecord thinned = Records.readPath(publication.path().value());
    List<Point> points = thinned.getPath();
    assertThat(points).hasSizeBetween(4, 50).isSubsetOf(whole.getPath());
    assertThat(points.get(thinned.getSelected())).isEqualTo(selected);
    assertThat(thinned.getWarnings()).singleElement().asString().contains("thinned from 100");
    CoefficientsRecord coefficients = Records.readCoefficients(publication.coefficients().value());
    assertThat(coefficients.getCoefficients()).isEqualTo(selected.getCoefficients()).isNotEmpty();
    assertThat(coefficients.getFormula()).isEqualTo("log(y) ~ a + b");
  }

  @Test
  void aPointThatIsTooLargeFailsTheFitAndNotTheProducer() {
    assertThatThrownBy(
            () -> new FitEncoder(OutputFormat.of(ModelFile.Output.AVRO), 50).encode(List.of(fit())))
        .hasMessageContaining("larger than the 50 bytes");
  }
}
