package io.gramstream;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.gramstream.internal.solver.result.PathBuilder;
import io.gramstream.internal.solver.result.PointBuilder;
import io.gramstream.path.FitOptions;
import io.gramstream.path.PathPoint;
import io.gramstream.path.RegressionPath;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class CoordinateDescentTest {
  @ParameterizedTest
  @MethodSource("io.gramstream.HardDesign#cases")
  void elasticNetIsOptimalFromAnyStart(HardDesign shape, int seed) {
    Random random = new Random(1_000_003L * seed);
    Rows rows = shape.rows(random);
    double[] alphas = {0, 0.05, 0.5, 0.99};
    FitOptions options =
        FitOptions.builder()
            .alpha(alphas[seed % alphas.length])
            .standardize(random.nextInt(3) > 0)
            .scaleResponse(random.nextBoolean())
            .nlambda(random.nextBoolean() ? 60 : 5)
            .build();
    assertOptimalAndRepeatable(rows, options);
  }

  @ParameterizedTest
  @MethodSource("io.gramstream.HardDesign#cases")
  void lassoIsOptimalAndTheSameHoweverRowsArrive(HardDesign shape, int seed) {
    Random random = new Random(1_000_003L * seed);
    Rows rows = shape.rows(random);
    for (int count : new int[] {4, 50}) {
      assertOptimalAndRepeatable(
          rows, FitOptions.builder().standardize(seed % 2 == 0).nlambda(count).build());
    }
  }

  @ParameterizedTest
  @MethodSource("io.gramstream.HardDesign#cases")
  void pointDoesNotDependOnTheLambdasBeforeIt(HardDesign shape, int seed) {
    Rows rows = shape.rows(new Random(1_000_003L * seed));
    FitOptions.Builder options = FitOptions.builder().standardize(seed % 2 == 0);
    double top = rows.fit(options.build().with(Map.of("nlambda", 1))).points().get(0).lambda();
    double[] lambdas = {0.01 * top, 0, 0.3 * top, 0.3 * top, 1e-3 * top, 2 * top, 0.05 * top};
    RegressionPath path = rows.fit(options.lambda(lambdas).build());

    KktAssertions optimality = new KktAssertions(rows, options.build());
    optimality.assertOptimal(path);
    assertThat(path.points().stream().mapToDouble(PathPoint::lambda).toArray()).isEqualTo(lambdas);
    for (PathPoint point : path.points()) {
      optimality.assertSameCoefficients(
          PathBuilder.of("y", "cd", List.of(point)).build(),
          rows.fit(options.lambda(point.lambda()).build()));
    }
  }

  @Test
  void gridFallsGeometricallyFromWhereTheFirstFeatureEnters() throws IOException {
    List<PathPoint> points = Rows.diabetes().fit(FitOptions.defaults()).points();

    assertThat(points).hasSize(100);
    assertThat(points.get(0).coefficients()).isEmpty();
    assertThat(points.get(1).coefficients()).isNotEmpty();
    // glmnet 4.1-6 starts at this lambda and ends at this deviance.
    for (int k = 0; k < 100; k++) {
      assertThat(points.get(k).lambda())
          .isCloseTo(45.16003002046 * Math.pow(1e-4, k / 99.0), withinPercentage(1e-9));
    }
    assertThat(points.get(99).deviance().orElseThrow()).isCloseTo(1263989.892176, within(0.01));
  }

  @Test
  void gridEndsWhereTheOptionsOrTheShapeSay() throws IOException {
    Rows rows = Rows.diabetes();
    assertThat(span(rows.head(9, 10).fit(FitOptions.defaults()))).isCloseTo(1e-2, within(1e-15));
    assertThat(span(rows.fit(FitOptions.builder().lambdaMinRatio(0.5).build()))).isEqualTo(0.5);
    assertThat(rows.fit(FitOptions.builder().lambdaMin(3).build()).points().get(99).lambda())
        .isEqualTo(3);
    assertThat(rows.fit(FitOptions.builder().alpha(0).build()).points().get(0).lambda())
        .isCloseTo(45160.03002046, within(1e-6));

    RegressionPath above = rows.fit(FitOptions.builder().lambdaMin(50).build());
    assertThat(above.points()).extracting(PathPoint::lambda).containsExactly(50.0);
    assertThat(above.warnings()).singleElement().asString().contains("lambda_min");
  }

  @ParameterizedTest
  @ValueSource(doubles = {0, 0.01, 0.5})
  void earlierOfEquivalentFeaturesTakesTheCoefficient(double lambda) {
    double[] a = {1, 2, 4, 3, 7, 5};
    double[] yes = {1, 0, 1, 0, 0, 1};
    double[] no = {0, 1, 0, 1, 1, 0};
    Rows rows = Rows.of(new double[] {9, 2, 13, 3, 8, 14}, a, no, a, yes);
    FitOptions options = FitOptions.builder().lambda(lambda).build();
    PathPoint cold = rows.fit(options).selectedPoint();
    double[] b = cold.coefficientArray();
    PathPoint onLater =
        PointBuilder.of(lambda, rows.features(), new double[] {0, 0, b[0], -b[1]}).build();
    RegressionPath previous = PathBuilder.of("y", "cd", List.of(onLater)).build();

    PathPoint warm =
        Regression.fit(rows.dataset(), options, List.of(previous)).get(0).selectedPoint();

    assertThat(cold.coefficients()).containsOnlyKeys("x0", "x1");
    assertThat(warm.coefficientArray()).containsExactly(b, within(1e-12));
  }

  @ParameterizedTest
  @ValueSource(doubles = {1, 0.5})
  void correlatedPathTakesFewIterationsAPoint(double alpha) {
    Rows rows = manyCorrelated();
    FitOptions options = FitOptions.builder().alpha(alpha).build();
    RegressionPath path = rows.fit(options);

    new KktAssertions(rows, options).assertOptimal(path);
    assertThat(iterations(path)).isLessThan(500);
  }

  @Test
  void warmStartSavesIterationsWhereLambdasAreFarApart() {
    Rows rows = manyCorrelated();
    FitOptions options = FitOptions.builder().lambda(0.3, 0.03).build();
    List<RegressionPath> previous = List.of(rows.head(990, 150).fit(options));

    RegressionPath warm = Regression.fit(rows.dataset(), options, previous).get(0);

    assertThat(2 * iterations(warm)).isLessThan(iterations(rows.fit(options)));
  }

  @Test
  void wildWarmStartDoesNoHarm() throws IOException {
    Rows rows = Rows.diabetes();
    FitOptions options = FitOptions.builder().lambda(1).build();
    PathPoint wild =
        PointBuilder.of(1, List.of("gone", "x3", "x4"), new double[] {1, 1e300, -1e300}).build();
    List<RegressionPath> previous = List.of(PathBuilder.of("y", "cd", List.of(wild)).build());

    new KktAssertions(rows, options)
        .assertOptimal(Regression.fit(rows.dataset(), options, previous).get(0));
  }

  @Test
  void fitThatRunsOutOfIterationsSaysHowFarItGot() throws IOException {
    Rows rows = Rows.diabetes();
    FitOptions options = FitOptions.builder().lambda(0.1).maxIterations(2).build();
    RegressionPath path = rows.fit(options);
    PathPoint point = path.selectedPoint();

    assertThat(point.converged()).isFalse();
    assertThat(point.iterations()).isEqualTo(2);
    assertThat(point.kkt()).isCloseTo(new KktAssertions(rows, options).kkt(point), within(1e-12));
    assertThat(path.warnings())
        .singleElement()
        .asString()
        .contains("did not converge", "max_iterations");
  }

  /** A batch fit, against one from merged partitions that starts from fewer rows and features. */
  private static void assertOptimalAndRepeatable(Rows rows, FitOptions options) {
    RegressionPath batch = rows.fit(options);
    RegressionPath earlier = rows.head(rows.y.length - 2, rows.columns.size() - 1).fit(options);
    RegressionPath live = Regression.fit(rows.partitioned(7), options, List.of(earlier)).get(0);

    KktAssertions optimality = new KktAssertions(rows, options);
    optimality.assertOptimal(batch);
    optimality.assertOptimal(live);
    optimality.assertSameCoefficients(live, batch);
    if (options.alpha() == 1) {
      assertThat(supports(live)).isEqualTo(supports(batch));
    }
  }

  private static List<String> supports(RegressionPath path) {
    return path.points().stream().map(point -> point.coefficients().keySet().toString()).toList();
  }

  private static Rows manyCorrelated() {
    Random random = new Random(1);
    List<double[]> columns = HardDesign.correlated(1000, 150, 0.5, random);
    return Rows.of(HardDesign.noisySum(columns, random), columns.toArray(double[][]::new));
  }

  private static int iterations(RegressionPath path) {
    return path.points().stream().mapToInt(PathPoint::iterations).sum();
  }

  private static double span(RegressionPath path) {
    return path.points().get(99).lambda() / path.points().get(0).lambda();
  }
}
