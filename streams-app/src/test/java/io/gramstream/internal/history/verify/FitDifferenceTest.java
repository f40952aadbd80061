package io.gramstream.internal.history.verify;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.gramstream.internal.engine.config.ModelConfig;
import io.gramstream.internal.engine.config.ModelFile;
import io.gramstream.internal.engine.fit.FitEncoder;
import io.gramstream.internal.engine.fit.Fitter;
import io.gramstream.internal.engine.fit.OutputFormat;
import io.gramstream.internal.engine.pipeline.BatchAggregator;
import io.gramstream.internal.features.formula.Row;
import io.gramstream.schemas.PathRecord;
import io.gramstream.schemas.Point;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class FitDifferenceTest {
  private static final ModelConfig MODEL =
      ModelConfig.of(Map.of("name", "m", "formula", "y ~ x + z"));

  @Test
  void aCoefficientsDifferenceIsMeasuredInStandardDeviations() {
    PathRecord published = fit(200);
    published.getPath().get(70).setCoefficients(shifted(published.getPath().get(70), "z", 1e-9));

    FitDifference difference = FitDifference.between(published, fit(200));

    double ratio = deviation(FitDifferenceTest::z) / deviation(FitDifferenceTest::y);
    assertThat(difference.size()).isCloseTo(1e-9 * ratio, withinPercentage(0.01));
    assertThat(difference.place()).startsWith("'z' at point 70: ");
    assertThat(FitDifference.between(fit(200), fit(200)).size()).isZero();
    assertThat(FitDifference.between(fit(200), fit(199)).place())
        .isEqualTo("rows: 200 published, 199 replayed");
  }

  @Test
  void aThinnedPathIsComparedAtThePointsThatItKept() {
    PathRecord published = fit(200);
    new FitEncoder(OutputFormat.of(ModelFile.Output.AVRO), 3000).encodePath(published);
    assertThat(published.getPath()).hasSizeBetween(2, 50);
    assertThat(FitDifference.between(published, fit(200)).size()).isZero();

    Point first = published.getPath().get(0);
    first.setCoefficients(shifted(first, "x", 0.01));
    assertThat(FitDifference.between(published, fit(200)).place()).startsWith("'x' at point 0: ");
    published.setWarnings(List.of());
    assertThat(FitDifference.between(published, fit(200)).place()).startsWith("points: ");
  }

  @Test
  void anotherSelectionDiffersUnlessTheFitIsOfAReleaseWithAnotherRule() {
    PathRecord published = fit(200);
    published.setSelected(3);
    assertThat(FitDifference.between(published, fit(200)).place()).startsWith("the selected point");

    published.setExtensions(null);
    assertThat(FitDifference.between(published, fit(200)).size()).isZero();
  }

  @Test
  void aFitOfOtherClassesDiffers() {
    PathRecord published = fit(200);
    PathRecord replayed = fit(200);
    published.setFormula("classes(y,[a,b]) ~ x + z");
    replayed.setFormula("classes(y,[a,c]) ~ x + z");
    assertThat(FitDifference.between(published, replayed).place())
        .isEqualTo("the classes: [a, b] published, [a, c] replayed");
  }

  private static Map<String, Double> shifted(Point point, String feature, double by) {
    Map<String, Double> coefficients = new HashMap<>(point.getCoefficients());
    coefficients.merge(feature, by, Double::sum);
    return coefficients;
  }

  private static PathRecord fit(int rows) {
    BatchAggregator batch = new BatchAggregator(MODEL);
    for (int i = 0; i < rows; i++) {
      batch.accept(new Row(new double[] {y(i), Math.sin(i), z(i)}), 0, i);
    }
    return Fitter.fit(MODEL, batch.aggregates().get(0), List.of()).records().get(0);
  }

  private static double z(int i) {
    return 1e6 * (i % 7);
  }

  private static double y(int i) {
    return Math.sin(i) + 1e-6 * z(i) + Math.cos(3.0 * i);
  }

  private static double deviation(IntToDoubleFunction value) {
    double mean = IntStream.range(0, 200).mapToDouble(value).sum() / 200;
    return Math.sqrt(
        IntStream.range(0, 200).mapToDouble(value).map(v -> (v - mean) * (v - mean)).sum() / 200);
  }
}
