package io.gramstream;

import static io.gramstream.SparseSample.fit;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.gramstream.family.Family;
import io.gramstream.path.Dataset;
import io.gramstream.path.DatasetBuilder;
import io.gramstream.path.RegressionPath;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

/** A path that is optimal at its lambdas, and yet not the fit that was wanted, has a warning. */
class DoubtfulPathTest {
  @ParameterizedTest
  @CsvSource({"GAUSSIAN, false", "GAUSSIAN, true", "BINOMIAL, false", "POISSON, true"})
  void aGridThatEndsTooSoonSaysHowFarToGo(Family family, boolean folds) {
    SparseSample sample = new SparseSample(family, 400, 4, 1, 1, -1, 0.5);
    DatasetBuilder rows = folds ? sample.builder().folds(4) : sample.builder();

    assertThat(fit(rows, Map.of("nlambda", 20)).warnings()).isEmpty();
    List<String> warnings = fit(rows, Map.of("nlambda", 20, "lambda_min_ratio", 0.5)).warnings();
    assertThat(warnings)
        .singleElement()
        .asString()
        .contains("end of the grid", "set lambda_min_ratio: ");
    double advised = Double.parseDouble(warnings.get(0).replaceFirst(".*: ", ""));
    assertThat(fit(rows, Map.of("nlambda", 20, "lambda_min_ratio", advised)).warnings()).isEmpty();
  }

  /** The grid grows with the target's unit, and so then does the ridge term at its end. */
  @ParameterizedTest
  @CsvSource({"0, true", "0, false", "0.5, true", "0.5, false"})
  void aLargeTargetsRidgeTermDoesNotHideItsFeatures(double alpha, boolean folds) {
    for (double effect : new double[] {0, 1}) {
      SparseSample sample = new SparseSample(Family.GAUSSIAN, 400, 20, 1, effect);
      Arrays.setAll(sample.y, i -> 1e12 * sample.y[i]);

      List<String> warnings =
          fit(folds ? sample.builder().folds(4) : sample.builder(), Map.of("alpha", alpha))
              .warnings();

      assertThat(warnings.toString().contains("set lambda_min_ratio")).isEqualTo(effect > 0);
    }
  }

  @Test
  void aGridWhoseEndIsAsGoodAsAnyHasNoWarning() {
    SparseSample sample = new SparseSample(Family.GAUSSIAN, 400, 3, 2, 1, -1, 0.5);
    Arrays.stream(sample.x).forEach(row -> row[2] = row[0]);

    RegressionPath path = fit(sample.builder(), Map.of());

    assertThat(path.selected()).isEqualTo(99);
    assertThat(path.warnings()).isEmpty();
  }

  @Test
  void norHasOneBeyondWhichTheFitWouldOnlyInterpolate() {
    RegressionPath path =
        fit(
            new SparseSample(Family.GAUSSIAN, 30, 25, 1, 1).builder(),
            Map.of("select", "aic", "lambda_min_ratio", 0.01));

    assertThat(path.selected()).isEqualTo(99);
    assertThat(path.warnings()).isEmpty();
  }

  @Test
  void lambdaMaxStartsTheGridAndOneTooSmallIsNamed() {
    DatasetBuilder noise = new SparseSample(Family.GAUSSIAN, 60, 20, 3).builder().folds(5);

    RegressionPath low = fit(noise, Map.of("lambda_max", 0.01, "nlambda", 5));

    assertThat(low.points().get(0).lambda()).isEqualTo(0.01);
    assertThat(low.points().get(4).lambda()).isCloseTo(1e-6, withinPercentage(1e-10));
    assertThat(low.warnings())
        .singleElement()
        .asString()
        .contains("start of the grid", "lambda_max");
    assertThat(fit(noise, Map.of("lambda_max", 5)).warnings()).isEmpty();
    assertThatThrownBy(() -> fit(noise, Map.of("lambda_max", 1, "lambda_min", 2)))
        .hasMessage("'lambda_min' is above 'lambda_max'");
  }

  @Test
  void aTargetThatLiesBelowTheCommonGridIsNamed() {
    SparseSample sample = new SparseSample(Family.GAUSSIAN, 100, 3, 4, 1);
    double[] large = Arrays.stream(sample.y).map(y -> 1e6 * y).toArray();

    List<RegressionPath> paths = Regression.fit(sample.builder().target("large", large).build());

    assertThat(paths.get(0).warnings()).singleElement().asString().contains("common_lambda: false");
    assertThat(paths.get(1).warnings()).isEmpty();
  }

  /** At 2000 the fourth power is lost; at 1e10 already the second. */
  @ParameterizedTest
  @CsvSource({
    "GAUSSIAN, lars, 2000, 4",
    "GAUSSIAN, cd, 2000, 4",
    "GAUSSIAN, admm, 2000, 4",
    "GAUSSIAN, lars, 1e10, 2",
    "POISSON, cd, 2000, 4"
  })
  void powersOfAFarFeatureAreIllConditioned(
      Family family, String method, double start, int degree) {
    Map<String, ?> keys =
        method.equals("lars") ? Map.of("method", method) : Map.of("method", method, "lambda", 0);

    assertThat(fit(powers(family, start, degree), keys).warnings())
        .anyMatch(warning -> warning.contains("ill-conditioned") && warning.contains("poly("));
    assertThat(fit(powers(family, -15, degree), keys).warnings()).isEmpty();
  }

  @ParameterizedTest
  @EnumSource(names = {"BINOMIAL", "POISSON"})
  void aTrainingSetWithNoEventIsNamed(Family family) {
    SparseSample sample = new SparseSample(family, 40, 1, 5);
    Arrays.setAll(sample.y, i -> i == 3 || i == 7 ? 1 : 0);
    Map<String, ?> keys = Map.of("nlambda", 5);

    assertThat(fit(sample.builder().folds(folds(4)), keys).warnings())
        .singleElement()
        .asString()
        .contains("1 of 4 training sets has only", "'fold' field");
    assertThat(fit(sample.builder().folds(folds(5)), keys).warnings()).isEmpty();
  }

  private static int[] folds(int count) {
    return IntStream.range(0, 40).map(i -> 1 + i % count).toArray();
  }

  private static DatasetBuilder powers(Family family, double start, int degree) {
    Random random = new Random(6);
    double[][] x = new double[31][degree];
    double[] y = new double[31];
    for (int i = 0; i < y.length; i++) {
      double value = start + i;
      Arrays.setAll(x[i], k -> Math.pow(value, k + 1));
      y[i] = 5 + Math.pow(i - 10, 4) / 6000 + random.nextDouble();
    }
    return Dataset.builder(x).family(family).target(y);
  }
}
