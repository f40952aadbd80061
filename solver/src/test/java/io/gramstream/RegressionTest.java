package io.gramstream;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.gramstream.moments.Moments;
import io.gramstream.path.Criterion;
import io.gramstream.path.Dataset;
import io.gramstream.path.FitOptions;
import io.gramstream.path.Method;
import io.gramstream.path.PathPoint;
import io.gramstream.path.RegressionPath;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.CancellationException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

class RegressionTest {
  private static final double[] X = {1, 2, 4, 7, 8};
  private static final double[] LINE = {5, 7, 11, 17, 19};
  private static final double[] FLAT = {0.3, 0.3, 0.3, 0.3, 0.3};
  private static final FitOptions UNPENALISED = FitOptions.builder().lambda(0).build();

  @ParameterizedTest
  @EnumSource
  void constantTargetGivesOnePointAndSaysWhatIsUndefined(Method method) {
    RegressionPath path = Rows.of(FLAT, X).fit(options(method));
    PathPoint point = path.selectedPoint();

    assertThat(path.points()).extracting(PathPoint::lambda).containsExactly(0.0);
    assertThat(point.intercept()).isEqualTo(0.3);
    assertThat(point.coefficients()).isEmpty();
    assertThat(point.deviance()).hasValue(0);
    assertThat(point.devianceExplained()).isEmpty();
    assertThat(point.bic()).isEmpty();
    assertThat(point.converged()).isTrue();
    assertThat(pathWarnings(path)).singleElement().asString().contains("target is constant");
  }

  @Test
  void boundThatHoldsACoefficientOffZeroSpoilsTheFitOfAConstantTarget() {
    FitOptions bounded = UNPENALISED.with(Map.of("lower", 2));
    double mean = Arrays.stream(X).average().orElseThrow();
    double squares = Arrays.stream(X).map(x -> 4 * (x - mean) * (x - mean)).sum();

    assertThat(Rows.of(FLAT, X).fit(bounded).selectedPoint().deviance())
        .hasValueCloseTo(squares, within(1e-12 * squares));
  }

  @ParameterizedTest
  @EnumSource
  void modelThatNothingCanEnterIsItsMean(Method method) {
    for (Rows rows : List.of(Rows.of(LINE), Rows.of(LINE, FLAT))) {
      RegressionPath path = rows.fit(options(method));

      assertThat(path.points()).extracting(PathPoint::lambda).containsExactly(0.0);
      assertThat(path.selectedPoint().intercept()).isCloseTo(11.8, within(1e-12));
      assertThat(pathWarnings(path)).singleElement().asString().contains("none enters");
    }
  }

  @ParameterizedTest
  @CsvSource({"1e-19, 1", "1e-100, 1e90", "1e90, 1e-100", "1e99, 1e98"})
  void scaleOfTheDataDoesNotMatter(double xScale, double yScale) {
    Rows rows = Rows.of(times(yScale, LINE), FLAT, times(xScale, X));
    for (FitOptions options : List.of(UNPENALISED, options(Method.LARS))) {
      PathPoint point = rows.fit(options).selectedPoint();

      assertThat(point.coefficients()).containsOnlyKeys("x1");
      assertThat(point.coefficients().get("x1"))
          .isCloseTo(2 * yScale / xScale, withinPercentage(1e-10));
      assertThat(point.intercept()).isCloseTo(3 * yScale, withinPercentage(1e-10));
    }
  }

  @Test
  void constantFeatureCountsWithoutAnIntercept() {
    PathPoint point = Rows.of(LINE, FLAT, X).withoutIntercept().fit(UNPENALISED).selectedPoint();

    assertThat(point.coefficientArray()).containsExactly(new double[] {10, 2}, within(1e-12));
    assertThat(point.intercept()).isZero();
    assertThat(point.df()).isEqualTo(2);
  }

  @Test
  void exactFitIsSelectedThoughItsCriteriaAreUndefined() {
    RegressionPath path = Rows.of(LINE, X).fit(options(Method.LARS));

    assertThat(path.selected()).isEqualTo(1);
    assertThat(path.selectedPoint().deviance()).hasValue(0);
    assertThat(path.selectedPoint().bic()).isEmpty();
    assertThat(path.selectedPoint().cp()).isEmpty();
    assertThat(path.warnings()).hasSize(2).allMatch(warning -> warning.contains("undefined"));
  }

  @Test
  void saturatedPointIsNotSelected() {
    Rows rows = HardDesign.WIDE.rows(new Random(3));
    RegressionPath path = rows.fit(options(Method.LARS));

    assertThat(path.points().get(path.points().size() - 1).df()).isEqualTo(rows.y.length);
    assertThat(path.selectedPoint().df()).isLessThan(rows.y.length);
    assertThat(
            rows.fit(FitOptions.builder().method(Method.LARS).select(Criterion.CP).build())
                .warnings())
        .contains("cp is undefined at every point, so the last one is selected");
  }

  /** Near twins are resolved or, past what moments can tell, left out: never a wild fit. */
  @ParameterizedTest
  @ValueSource(doubles = {1e-4, 1e-5, 2e-6, 1e-6, 1e-7, 1e-9})
  void nearlyCollinearFeaturesGiveAnHonestFit(double difference) {
    Random random = new Random(1);
    List<double[]> columns = HardDesign.correlated(200, 10, 0.5, random);
    for (int j = 0; j < 5; j++) {
      columns.add(
          Arrays.stream(columns.get(j)).map(x -> x + difference * random.nextGaussian()).toArray());
    }
    Rows rows = Rows.of(HardDesign.noisySum(columns, random), columns.toArray(double[][]::new));
    FitOptions deep = FitOptions.builder().lambdaMinRatio(1e-13).build();

    for (FitOptions options :
        List.of(deep, deep.with(Map.of("alpha", 0.5)), options(Method.LARS))) {
      RegressionPath path = rows.fit(options);
      KktAssertions optimality = new KktAssertions(rows, options);
      for (PathPoint point : path.points()) {
        assertThat(optimality.kkt(point))
            .isLessThan(point.converged() ? 1e-9 : difference)
            .isCloseTo(point.kkt(), within(1e-10));
      }
      assertThat(path.warnings().toString().contains("nearly collinear"))
          .isEqualTo(!path.points().stream().allMatch(PathPoint::converged));
    }
  }

  @Test
  void criteriaFollowTheirFormulasAndSelect() throws IOException {
    Rows rows = Rows.diabetes();
    RegressionPath path = rows.fit(FitOptions.defaults());
    RegressionPath byAic = rows.fit(FitOptions.builder().select(Criterion.AIC).build());
    double noise = path.points().get(99).deviance().orElseThrow() / (442 - 11);

    for (PathPoint point : path.points()) {
      double deviance = point.deviance().orElseThrow();
      double misfit = 442 * Math.log(deviance / 442);
      assertThat(point.df()).isEqualTo(point.coefficients().size() + 1);
      assertThat(point.aic().orElseThrow())
          .isCloseTo(misfit + 2.0 * point.df(), within(1e-9))
          .isGreaterThanOrEqualTo(byAic.selectedPoint().aic().orElseThrow());
      assertThat(point.bic().orElseThrow())
          .isCloseTo(misfit + Math.log(442) * point.df(), within(1e-9))
          .isGreaterThanOrEqualTo(path.selectedPoint().bic().orElseThrow());
      assertThat(point.cp().orElseThrow())
          .isCloseTo(deviance / noise - 442 + 2.0 * point.df(), within(1e-9));
      assertThat(point.devianceExplained().orElseThrow())
          .isCloseTo(1 - deviance / 2621009.124434, within(1e-9));
    }
    assertThat(rows.fit(FitOptions.builder().select(Criterion.LAST).build()).selected())
        .isEqualTo(99);
    assertThat(rows.fit(FitOptions.builder().lambda(9, 3, 1).select(2.5).build()).selected())
        .isEqualTo(1);
  }

  @Test
  void targetsShareOneGridAndAreFittedApart() {
    double[] other = {40, -10, 30, -90, -60};
    Moments moments = new Moments(3);
    for (int i = 0; i < X.length; i++) {
      moments.accept(new double[] {LINE[i], other[i], X[i]}, 1);
    }
    FitOptions options = FitOptions.builder().nlambda(9).build();

    List<RegressionPath> paths =
        Regression.fit(Dataset.of(List.of("x0"), List.of("a", "b"), true, moments), options);

    assertThat(paths).extracting(RegressionPath::target).containsExactly("a", "b");
    new KktAssertions(Rows.of(LINE, X), options).assertOptimal(paths.get(0));
    new KktAssertions(Rows.of(other, X), options).assertOptimal(paths.get(1));
    assertThat(paths.get(0).points().get(0).lambda())
        .isCloseTo(Rows.of(other, X).fit(options).points().get(0).lambda(), within(1e-12));
  }

  @ParameterizedTest
  @EnumSource
  void interruptionStopsAFit(Method method) {
    Dataset data = Rows.of(LINE, X).dataset();
    Thread.currentThread().interrupt();
    try {
      assertThatThrownBy(() -> Regression.fit(data, options(method)))
          .isInstanceOf(CancellationException.class);
    } finally {
      assertThat(Thread.interrupted()).isTrue();
    }
  }

  @Test
  void senselessDatasetsAreRefused() {
    List<String> y = List.of("y");
    Dataset empty = Dataset.of(List.of("a"), y, true, new Moments(2));

    assertThatIllegalArgumentException()
        .isThrownBy(() -> Regression.fit(empty, UNPENALISED))
        .withMessage("there are no rows to fit");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> Dataset.of(List.of("a"), y, true, new Moments(3)))
        .withMessageContaining("3 columns");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> Dataset.of(List.of("a", "a"), y, true, new Moments(3)))
        .withMessage("feature 'a' is named twice");
  }

  private static FitOptions options(Method method) {
    return FitOptions.builder().method(method).build();
  }

  private static double[] times(double factor, double[] values) {
    return Arrays.stream(values).map(value -> factor * value).toArray();
  }

  /** Without those that least squares adds about its aliased columns and standard errors. */
  private static List<String> pathWarnings(RegressionPath path) {
    boolean ols = List.of("ols", "newton", "bfgs").contains(path.method());
    return path.warnings().stream()
        .filter(w -> !(ols && w.matches("(aliased|std_errors).*")))
        .toList();
  }
}
