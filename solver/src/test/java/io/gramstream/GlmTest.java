package io.gramstream;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.gramstream.family.Family;
import io.gramstream.path.Dataset;
import io.gramstream.path.FitOptionException;
import io.gramstream.path.FitOptions;
import io.gramstream.path.Iteration;
import io.gramstream.path.PathPoint;
import io.gramstream.path.RegressionPath;
import io.gramstream.path.RelaxedFit;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

@ParameterizedClass
@EnumSource(names = {"BINOMIAL", "POISSON"})
class GlmTest {
  private static final List<Map<String, ?>> OPTIONS =
      List.of(
          Map.of(),
          Map.of("method", "admm"),
          Map.of("alpha", 0),
          Map.of("alpha", 0.4, "method", "admm", "penalty_factor", Map.of("x0", 0, "x4", 3)),
          Map.of("standardize", false, "exclude", List.of("x1")),
          Map.of("lower", Map.of("x0", -0.5, "x5", 0.05), "upper", Map.of("x2", 0.01)),
          Map.of("upper", 0, "penalty_factor", Map.of("x2", 0), "start", Map.of("x1", -3)));

  private final Family family;

  GlmTest(Family family) {
    this.family = family;
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 1, 2, 3, 4, 5})
  void everyPointMeetsTheConditionsRecomputedFromRows(int seed) {
    GlmSample rows =
        seed == 5 ? new GlmSample(family, 40, 70, seed) : new GlmSample(family, 150, 7, seed);
    rows.intercept = seed != 1;
    for (double[] row : rows.x) {
      row[6] = seed == 2 ? row[0] : seed == 3 ? 7 : row[6];
    }
    for (Map<String, ?> keys : OPTIONS) {
      FitOptions options = FitOptions.fromMap(keys).with(Map.of("nlambda", 8));
      RegressionPath path = rows.fit(options.toMap());
      assertThat(path.points()).hasSize(8);
      for (PathPoint point : path.points()) {
        assertThat(point.converged()).as("%s at %s", keys, point).isTrue();
        assertThat(rows.kkt(point, options)).as("%s at %s", keys, point).isLessThanOrEqualTo(1e-9);
        assertThat(point.deviance().orElseThrow())
            .isCloseTo(
                rows.deviance(point.intercept(), point.coefficientArray(), i -> true),
                withinPercentage(1e-7));
      }
    }
  }

  @Test
  void theGridStartsWhereTheFirstFeatureEnters() {
    GlmSample rows = new GlmSample(family, 200, 6, 1);
    PathPoint first = rows.fit(Map.of("nlambda", 2)).points().get(0);
    assertThat(first.coefficients()).isEmpty();
    assertThat(first.devianceExplained().orElseThrow()).isCloseTo(0, within(1e-12));
    assertThat(
            rows.fit(Map.of("lambda", List.of(0.9999 * first.lambda())))
                .selectedPoint()
                .coefficients())
        .hasSize(1);
  }

  @ParameterizedTest
  @CsvSource({"newton, 300, 6", "bfgs, 300, 6", "bfgs, 3000, 510"})
  void unpenalisedMethodsZeroTheGradient(String method, int count, int features) {
    GlmSample rows = new GlmSample(family, count, features, 2);
    PathPoint point = rows.fit(Map.of("method", method)).selectedPoint();
    for (int j = -1; j < 6; j++) {
      assertThat(rows.gradient(point.intercept(), point.coefficientArray(), j, true))
          .isCloseTo(0, within(1e-9));
    }
    assertThat(point.converged()).isTrue();
  }

  @Test
  void standardErrorsAreThoseOfATwoByTwoTable() {
    double[][] x = {{0, 0}, {0, 0}, {1, 1}, {1, 1}};
    Dataset table =
        Dataset.builder(x)
            .family(family)
            .target(new double[] {0, 1, 0, 1})
            .weights(new double[] {30, 10, 15, 45})
            .build();
    RegressionPath path =
        Regression.fit(table, FitOptions.fromMap(Map.of("method", "newton"))).get(0);
    PathPoint point = path.selectedPoint();
    boolean odds = family == Family.BINOMIAL;
    assertThat(point.coefficients()).containsOnlyKeys("x0");
    assertThat(point.coefficients().get("x0")).isCloseTo(Math.log(odds ? 9 : 3), within(1e-8));
    double variance = 1 / 10.0 + 1 / 45.0 + (odds ? 1 / 30.0 + 1 / 15.0 : 0);
    assertThat(point.stdErrors().get("x0")).isCloseTo(Math.sqrt(variance), within(1e-8));
    assertThat(point.stdErrors().get(PathPoint.INTERCEPT))
        .isCloseTo(Math.sqrt(0.1 + (odds ? 1 / 30.0 : 0)), within(1e-8));
    // 2 Φ(−z), from the C library's erfc.
    assertThat(point.pValues().get("x0"))
        .isCloseTo(odds ? 3.146504316105887e-06 : 0.0016753623226352992, withinPercentage(1e-4));
    assertThat(path.warnings()).singleElement().asString().contains("aliased", "'x1'");
  }

  @ParameterizedTest
  @ValueSource(strings = {"cd", "newton", "bfgs"})
  void aTimestampIsAnOrdinaryFeature(String method) {
    GlmSample rows = new GlmSample(family, 200, 4, 3);
    Arrays.stream(rows.x).forEach(row -> row[1] = Math.rint(1000 * row[1]));
    PathPoint near = rows.fit(Map.of("method", method, "select", "last")).selectedPoint();
    Arrays.stream(rows.x).forEach(row -> row[1] += 1.7e9);
    PathPoint far = rows.fit(Map.of("method", method, "select", "last")).selectedPoint();
    assertThat(far.converged()).isTrue();
    assertThat(far.coefficients().get("x1"))
        .isCloseTo(near.coefficients().get("x1"), withinPercentage(1e-5));
  }

  @Test
  void crossValidationIsTheDevianceOfFitsWithoutEachFold() {
    GlmSample rows = new GlmSample(family, 120, 5, 4);
    Map<String, ?> keys = Map.of("lambda", List.of(0.1, 0.01));
    int[] folds = IntStream.range(0, 120).map(i -> 1 + i % 3).toArray();
    RegressionPath path =
        Regression.fit(rows.builder().folds(folds).build(), FitOptions.fromMap(keys)).get(0);
    double sum = 0;
    for (int fold = 0; fold < 3; fold++) {
      int out = fold;
      double[] rest =
          IntStream.range(0, 120).mapToDouble(i -> i % 3 == out ? 0 : rows.weights[i]).toArray();
      PathPoint fit =
          Regression.fit(rows.builder().weights(rest).build(), FitOptions.fromMap(keys))
              .get(0)
              .points()
              .get(1);
      sum += rows.deviance(fit.intercept(), fit.coefficientArray(), i -> i % 3 == out);
    }
    assertThat(path.points().get(1).cvError().orElseThrow())
        .isCloseTo(sum / Arrays.stream(rows.weights).sum(), within(1e-8));
  }

  @Test
  void aRelaxedFitIsUnpenalisedOnItsSupportAndLimitsEndThePath() {
    GlmSample rows = new GlmSample(family, 300, 8, 5);
    RegressionPath path = rows.fit(Map.of("relax", true, "max_nonzero", 2, "select", "last"));
    RelaxedFit refit = path.selectedPoint().relaxed().orElseThrow();
    assertThat(refit.coefficients())
        .hasSize(2)
        .containsOnlyKeys(path.selectedPoint().coefficients().keySet());
    for (String name : refit.coefficients().keySet()) {
      assertThat(
              rows.gradient(
                  refit.intercept(), refit.coefficientArray(), path.features().indexOf(name), true))
          .isCloseTo(0, within(1e-9));
    }
    assertThat(path.warnings()).singleElement().asString().contains("max_nonzero");
  }

  @Test
  void aStableSupportStopsAdmmEarly() {
    RegressionPath path =
        new GlmSample(family, 200, 8, 6)
            .fit(Map.of("method", "admm", "support_stability", 2, "nlambda", 10));
    assertThat(path.warnings()).singleElement().asString().contains("support_stability");
  }

  @ParameterizedTest
  @ValueSource(strings = {"cd", "admm", "newton", "bfgs"})
  void dataWithNoMaximumGivesFiniteCoefficientsAndAWarning(String method) {
    GlmSample rows = new GlmSample(family, 100, 4, 7);
    Arrays.setAll(rows.y, i -> rows.x[i][3] == 1 ? 0 : rows.y[i]);
    assertFiniteWithWarning(rows, method, "in the rows of 'x3'");
    Arrays.fill(rows.y, 0);
    assertFiniteWithWarning(rows, method, "0 in every row");
    if (family == Family.BINOMIAL) {
      Arrays.fill(rows.y, 1);
      assertFiniteWithWarning(rows, method, "1 in every row");
      Arrays.setAll(rows.y, i -> 10 * rows.x[i][0] + rows.x[i][1] > 1 ? 1 : 0);
      assertFiniteWithWarning(rows, method, "separate the two classes");
    }
  }

  @Test
  void theTraceFallsToTheMeanNegativeLogLikelihood() {
    GlmSample rows = new GlmSample(family, 100, 4, 8);
    List<Iteration> trace = new ArrayList<>();
    PathPoint point =
        Regression.fit(
                rows.builder().build(),
                FitOptions.fromMap(Map.of("method", "newton")),
                List.of(),
                trace::add)
            .get(0)
            .selectedPoint();
    double[] links = Regression.predict(point, rows.x);
    double loss = 0;
    for (int i = 0; i < links.length; i++) {
      double link = links[i] + rows.offsets[i];
      double cumulant = family == Family.POISSON ? Math.exp(link) : Math.log1p(Math.exp(link));
      loss += rows.weights[i] * (cumulant - rows.y[i] * link) / Arrays.stream(rows.weights).sum();
    }
    assertThat(trace).hasSize(point.iterations() + 1);
    assertThat(trace.get(0).objective()).isGreaterThan(loss + 0.01);
    assertThat(trace.get(point.iterations()).objective()).isCloseTo(loss, within(1e-12));
  }

  @Test
  void gaussianOptionsAreRefusedByName() {
    GlmSample rows = new GlmSample(family, 20, 4, 9);
    Map.of("method", "lars", "select", "cp", "scale_response", true, "updates", "naive")
        .forEach(
            (key, value) ->
                assertThatThrownBy(() -> rows.fit(Map.of(key, value)))
                    .isInstanceOf(FitOptionException.class)
                    .hasMessageContaining(key));
  }

  private static void assertFiniteWithWarning(GlmSample rows, String method, String warning) {
    RegressionPath path = rows.fit(Map.of("method", method, "select", "last"));
    assertThat(path.warnings()).anyMatch(sentence -> sentence.contains(warning));
    assertThat(Math.abs(path.selectedPoint().intercept())).isLessThan(1e6);
    assertThat(path.selectedPoint().coefficients().values())
        .allMatch(value -> Math.abs(value) < 1e6);
  }
}
