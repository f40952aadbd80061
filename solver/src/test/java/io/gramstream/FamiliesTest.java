package io.gramstream;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.gramstream.family.Family;
import io.gramstream.path.Dataset;
import io.gramstream.path.FitOptions;
import io.gramstream.path.PathPoint;
import io.gramstream.path.RegressionPath;
import io.gramstream.path.Ties;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.MethodSource;

/** Gamma, Tweedie, multinomial and Cox fits, judged by {@link FamilySample}. */
class FamiliesTest {
  private static final Map<String, Object> NEWTON = Map.of("method", "newton");

  static Stream<Family> families() {
    return Stream.of(Family.GAMMA, Family.TWEEDIE, Family.MULTINOMIAL, Family.COX);
  }

  @ParameterizedTest
  @MethodSource("families")
  void everyPointMeetsTheOptimalityConditionsOfItsRows(Family family) {
    List<Map<String, ?>> settings =
        List.of(
            Map.of("nlambda", 12),
            Map.of("nlambda", 8, "alpha", 0.4, "standardize", false),
            Map.of("nlambda", 8, "penalty_factor", Map.of("x1", 0, "x2", 3)),
            Map.of("nlambda", 8, "lower", Map.of("x0", -1, "x4", 0.1), "upper", Map.of("x2", 0.01)),
            Map.of("lambda", List.of(0.1, 0.001), "alpha", 0),
            Map.of("nlambda", 5, "method", "admm"),
            Map.of("lambda", List.of(0.02, 0)),
            NEWTON,
            Map.of("method", "bfgs"));
    for (int seed = 0; seed < 2 * settings.size(); seed++) {
      Map<String, ?> keys = settings.get(seed / 2);
      FamilySample sample = new FamilySample(family, 150, 6, seed);
      sample.intercept = seed % 5 != 4 || family == Family.GAMMA;
      sample.ties = family == Family.COX && seed % 2 == 1 ? Ties.BRESLOW : Ties.EFRON;
      List<RegressionPath> paths = sample.fit(keys);
      assertThat(paths).hasSize(sample.classes);
      for (int k = 0; k < paths.get(0).points().size(); k++) {
        PathPoint point = paths.get(0).points().get(k);
        assertThat(sample.kkt(FamilySample.at(paths, k), point.lambda(), FitOptions.fromMap(keys)))
            .as("seed %d, %s, point %d", seed, keys, k)
            .isLessThan(1e-8);
        assertThat(point.converged()).isTrue();
      }
    }
  }

  @ParameterizedTest
  @MethodSource("families")
  void theGridStartsWhereTheFirstFeatureIsAboutToEnter(Family family) {
    FamilySample sample = new FamilySample(family, 120, 5, 1);
    List<RegressionPath> paths = sample.fit(Map.of("nlambda", 2, "lambda_min_ratio", 0.999));
    assertThat(paths).allMatch(path -> path.points().get(0).coefficients().isEmpty());
    assertThat(paths).anyMatch(path -> !path.points().get(1).coefficients().isEmpty());
  }

  /**
   * Cox's deviance is known up to its saturated term, so differences along the path are compared.
   */
  @ParameterizedTest
  @MethodSource("families")
  void crossValidationEqualsRefitsWithoutEachFold(Family family) {
    FamilySample sample = new FamilySample(family, 160, 5, 2);
    int[] folds = IntStream.range(0, 160).map(i -> 1 + i % 4).toArray();
    Map<String, ?> keys = Map.of("lambda", List.of(0.3, 0.05, 0.002));
    List<RegressionPath> paths =
        Regression.fit(sample.builder().folds(folds).build(), FitOptions.fromMap(keys));
    double[] errors = new double[3];
    for (int fold = 1; fold <= 4; fold++) {
      int own = fold;
      double[] weights =
          IntStream.range(0, 160)
              .mapToDouble(i -> folds[i] == own ? 0 : sample.weights[i])
              .toArray();
      List<RegressionPath> refit =
          Regression.fit(sample.builder().weights(weights).build(), FitOptions.fromMap(keys));
      for (int k = 0; k < 3; k++) {
        double[][] model = FamilySample.at(refit, k);
        errors[k] +=
            2
                * (sample.loss(model, i -> true) - sample.loss(model, i -> folds[i] != own))
                / Arrays.stream(sample.weights).sum();
      }
    }
    for (RegressionPath path : paths) {
      double shift =
          family == Family.COX ? path.points().get(0).cvError().orElseThrow() - errors[0] : 0;
      for (int k = 0; k < 3; k++) {
        assertThat(path.points().get(k).cvError().orElseThrow())
            .isCloseTo(errors[k] + shift, within(1e-7));
      }
      assertThat(path.selected()).isEqualTo(paths.get(0).selected());
    }
  }

  @ParameterizedTest
  @EnumSource(names = {"MULTINOMIAL", "COX"})
  void standardErrorsInvertTheHessianOfTheRows(Family family) {
    FamilySample sample = new FamilySample(family, 200, 3, 4);
    List<RegressionPath> paths = sample.fit(NEWTON);
    double[][] model = FamilySample.at(paths, 0);
    int classes = sample.classes;
    int width = family == Family.COX ? 3 : 4;
    double[][] hessian = new double[classes * width][classes * width];
    for (int a = 0; a < hessian.length; a++) {
      model[a / width][a % width] += 1e-6;
      double[][] up = sample.gradient(model);
      model[a / width][a % width] -= 2e-6;
      double[][] down = sample.gradient(model);
      model[a / width][a % width] += 1e-6;
      for (int b = 0; b < hessian.length; b++) {
        // A multiple of the projection on the classes' mean makes it invertible.
        double projection = classes > 1 && a % width == b % width ? 1e4 / classes : 0;
        hessian[a][b] = (up[b / width][b % width] - down[b / width][b % width]) / 2e-6 + projection;
      }
    }
    invert(hessian);
    for (int a = 0; a < hessian.length; a++) {
      String name = a % width == 3 ? PathPoint.INTERCEPT : "x" + a % width;
      assertThat(paths.get(a / width).selectedPoint().stdErrors().get(name))
          .isCloseTo(
              Math.sqrt(hessian[a][a] - (classes > 1 ? 1e-4 / classes : 0)),
              withinPercentage(1e-3));
    }
    for (int j = 0; classes > 1 && j < width; j++) {
      int column = j;
      assertThat(Arrays.stream(model).mapToDouble(own -> own[column]).sum())
          .isCloseTo(0, within(1e-9));
    }
    assertThat(paths.get(0).selectedPoint().df()).isEqualTo(Math.max(1, classes - 1) * width);
  }

  @Test
  void tweedieStandardErrorsUsePearsonsDispersionAndTheExpectedInformation() {
    FamilySample sample = new FamilySample(Family.TWEEDIE, 200, 1, 5);
    List<RegressionPath> paths = sample.fit(NEWTON);
    double[][] information = new double[2][2];
    double pearson = 0;
    for (int i = 0; i < 200; i++) {
      double mean = sample.mean(FamilySample.at(paths, 0)[0], i);
      double variance = Math.pow(mean, FamilySample.POWER);
      pearson += sample.weights[i] * Math.pow(sample.y[i] - mean, 2) / variance;
      for (int a = 0; a < 4; a++) {
        information[a / 2][a % 2] +=
            sample.weights[i] * mean * mean / variance * Math.pow(sample.x[i][0], a / 2 + a % 2);
      }
    }
    invert(information);
    assertThat(paths.get(0).selectedPoint().stdErrors().get("x0"))
        .isCloseTo(Math.sqrt(pearson / 198 * information[1][1]), withinPercentage(1e-6));
  }

  @ParameterizedTest
  @EnumSource(names = {"GAMMA", "TWEEDIE"})
  void theSelectionFindsTheTrueFeaturesInAnyUnitOfTheTarget(Family family) {
    for (double unit : new double[] {1e-6, 1, 1e6}) {
      FamilySample sample = new FamilySample(family, 3000, 10, 6);
      Arrays.setAll(sample.y, i -> unit * sample.y[i]);
      RegressionPath path = sample.fit(Map.of("nlambda", 25)).get(0);
      assertThat(path.selectedPoint().coefficients())
          .containsKeys("x0", "x1", "x2")
          .hasSizeLessThan(7);
      assertThat(path.warnings()).isEmpty();
    }
  }

  @ParameterizedTest
  @MethodSource("families")
  void theUnitOfTheWeightsChangesNothing(Family family) {
    FamilySample sample = new FamilySample(family, 1000, 6, 4);
    FitOptions options = FitOptions.builder().nlambda(15).build();
    RegressionPath path = Regression.fit(sample.builder().build(), options).get(0);
    assertThat(path.selected()).isPositive();
    for (double unit : new double[] {1e-60, 500, 1e60}) {
      double[] scaled = Arrays.stream(sample.weights).map(w -> w * unit).toArray();
      RegressionPath other =
          Regression.fit(sample.builder().weights(scaled).build(), options).get(0);
      assertThat(other.selected()).isEqualTo(path.selected());
      assertThat(other.selectedPoint().coefficientArray())
          .containsExactly(path.selectedPoint().coefficientArray(), within(1e-7));
      assertThat(other.warnings()).isEmpty();
    }
  }

  @Test
  void twoClassesGiveTheLogisticFit() {
    GlmSample sample = new GlmSample(Family.BINOMIAL, 200, 4, 7);
    Arrays.fill(sample.offsets, 0);
    PathPoint logistic = sample.fit(NEWTON).selectedPoint();
    String[] labels =
        Arrays.stream(sample.y).mapToObj(y -> y == 1 ? "yes" : "no").toArray(String[]::new);
    List<RegressionPath> paths =
        Regression.fit(
            Dataset.builder(sample.x).weights(sample.weights).classes("left", labels).build(),
            FitOptions.fromMap(NEWTON));
    assertThat(paths).extracting(RegressionPath::target).containsExactly("left=no", "left=yes");
    double[][] probabilities =
        Regression.probabilities(
            paths.stream().map(RegressionPath::selectedPoint).toList(), sample.x);
    double[] links = Regression.predict(logistic, sample.x);
    for (int i = 0; i < links.length; i++) {
      assertThat(probabilities[i][1]).isCloseTo(Family.BINOMIAL.mean(links[i]), within(1e-8));
    }
    assertThat(paths.get(0).selectedPoint().bic().orElseThrow())
        .isCloseTo(logistic.bic().orElseThrow(), within(1e-6));
  }

  @Test
  void rowsWithNothingToEstimateGetAWarning() {
    double[][] x = {{1}, {2}, {4}};
    assertThat(
            Regression.fit(Dataset.builder(x).classes("y", new String[] {"a", "a", "a"}).build())
                .get(0)
                .warnings())
        .anyMatch(warning -> warning.contains("the same class"));
    assertThat(
            Regression.fit(
                    Dataset.builder(x).survival(new double[] {1, 2, 3}, new double[3]).build())
                .get(0)
                .warnings())
        .anyMatch(warning -> warning.contains("no row has an event"));
  }

  @Test
  void aFeatureThatIsConstantWithinStrataIsAliased() {
    FamilySample sample = new FamilySample(Family.COX, 150, 3, 8);
    IntStream.range(0, 150).forEach(i -> sample.x[i][1] = 1e6 + sample.strata[i] / 3.0);
    RegressionPath path = sample.fit(NEWTON).get(0);
    assertThat(path.selectedPoint().coefficients()).containsOnlyKeys("x0", "x2");
    assertThat(path.warnings()).singleElement().asString().contains("aliased", "'x1'");
    assertThat(sample.fit(Map.of("nlambda", 5)).get(0).points())
        .allMatch(point -> point.converged() && !point.coefficients().containsKey("x1"));
  }

  /** Each event has the largest feature of its risk set, so the likelihood has no maximum. */
  @Test
  void aMonotoneCoxLikelihoodGetsAWarning() {
    double[][] x = IntStream.range(0, 20).mapToObj(i -> new double[] {-i}).toArray(double[][]::new);
    double[] events = new double[20];
    Arrays.fill(events, 1);
    Dataset data =
        Dataset.builder(x)
            .survival(IntStream.range(0, 20).asDoubleStream().toArray(), events)
            .build();
    assertThat(Regression.fit(data, FitOptions.fromMap(NEWTON)).get(0).warnings()).isNotEmpty();
  }

  @Test
  void arraysThatDoNotSuitTheFamilyAreRefused() {
    double[][] x = {{1}, {2}};
    double[] two = {1, 0};
    assertThatThrownBy(() -> Dataset.builder(x).family(Family.COX).target(two).build())
        .hasMessageContaining("survival()");
    assertThatThrownBy(() -> Dataset.builder(x).survival(two, two, two).build())
        .hasMessageContaining("stop[0]");
    assertThatThrownBy(
            () -> Dataset.builder(x).family(Family.MULTINOMIAL).target(two).offset(two).build())
        .hasMessageContaining("no offset");
    assertThatThrownBy(() -> Dataset.builder(x).family(Family.GAMMA).target(two).build())
        .hasMessageContaining("row 1");
    assertThatThrownBy(() -> Dataset.builder(x).tweedie(2)).hasMessageContaining("below 2");
  }

  /** Gauss–Jordan elimination in place, of a positive definite matrix. */
  private static void invert(double[][] matrix) {
    for (int k = 0; k < matrix.length; k++) {
      double[] pivotRow = matrix[k];
      double pivot = pivotRow[k];
      pivotRow[k] = 1;
      Arrays.setAll(pivotRow, j -> pivotRow[j] / pivot);
      for (int i = 0; i < matrix.length; i++) {
        double[] row = matrix[i];
        double factor = row[k];
        if (i != k) {
          row[k] = 0;
          Arrays.setAll(row, j -> row[j] - factor * pivotRow[j]);
        }
      }
    }
  }
}
