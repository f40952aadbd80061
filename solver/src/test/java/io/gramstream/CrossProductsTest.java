package io.gramstream;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import io.gramstream.path.CrossProducts;
import io.gramstream.path.Dataset;
import io.gramstream.path.FitOptionException;
import io.gramstream.path.FitOptions;
import io.gramstream.path.Method;
import io.gramstream.path.PathPoint;
import io.gramstream.path.RegressionPath;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class CrossProductsTest {
  private static final int N = 40;
  private static final int P = 5;
  private static final FitOptions NET = FitOptions.builder().alpha(0.5).nlambda(10).build();

  private final TwoTargetData sample = new TwoTargetData(N, P, 7);
  private final double[] y = sample.y[0];
  private final double[][] columns = new double[P][];

  CrossProductsTest() {
    for (double[] row : sample.x) {
      row[4] = row[0] - row[1];
    }
    Arrays.setAll(columns, j -> Arrays.stream(sample.x).mapToDouble(row -> row[j]).toArray());
  }

  @Test
  void packedCentredSumsGiveTheFitOfTheirRows() {
    double[][] xtx = matrix(columns, 1);
    double[] packed =
        IntStream.range(0, P)
            .boxed()
            .flatMapToDouble(j -> Arrays.stream(xtx[j], 0, j + 1))
            .toArray();
    CrossProducts.Builder sums =
        withMeans().n(N).centered(true).xtx(packed).xty(products(columns, 1)).yty(product(y, y));
    FitOptions lars = FitOptions.builder().method(Method.LARS).build();
    for (FitOptions options : List.of(NET, lars)) {
      RegressionPath path = fit(sums, options);
      RegressionPath expected = assertFitOfRows(path, options);
      assertThat(path.selected()).isEqualTo(expected.selected());
      assertThat(path.selectedPoint().cp().orElseThrow())
          .isCloseTo(expected.selectedPoint().cp().orElseThrow(), within(1e-8));
      assertThat(path.warnings()).isEqualTo(expected.warnings());
    }
  }

  @Test
  void correlationsAloneGiveTheCoefficientsAndNoInventedFigure() {
    double[] sdx = Arrays.stream(columns).mapToDouble(x -> Math.sqrt(product(x, x) / N)).toArray();
    double[][] scaled = new double[P][];
    Arrays.setAll(scaled, j -> Arrays.stream(columns[j]).map(value -> value / sdx[j]).toArray());
    RegressionPath path =
        fit(withMeans().sigma(matrix(scaled, N)).gamma(products(scaled, N)).sdx(sdx), NET);
    assertFitOfRows(path, NET);
    assertThat(path.selected()).isEqualTo(9);
    assertThat(path.noiseVariance()).isEmpty();
    assertThat(path.nullDeviance()).isEmpty();
    PathPoint last = path.selectedPoint();
    assertThat(
            List.of(last.deviance(), last.devianceExplained(), last.aic(), last.bic(), last.cp()))
        .allMatch(figure -> figure.isEmpty());
    assertThat(path.warnings()).singleElement().asString().contains("yty and n", "last point");
  }

  @Test
  void uncentredSumsGiveAModelWithNoIntercept() {
    PathPoint point =
        fit(small().n(20).yty(9), FitOptions.builder().lambda(0).build()).selectedPoint();
    assertThat(point.coefficientArray())
        .containsExactly(new double[] {5 / 11.0, 2 / 11.0}, within(1e-12));
    assertThat(point.df()).isEqualTo(2);
    assertThat(point.deviance().orElseThrow()).isCloseTo(9 - 12 / 11.0, within(1e-12));
  }

  @Test
  void standardErrorsNeedYtyAndN() {
    FitOptions ols = FitOptions.builder().method(Method.OLS).build();
    assertThat(fit(small().n(20).yty(9), ols).selectedPoint().stdErrors()).hasSize(2);
    assertThat(fit(small().n(20), ols).selectedPoint().stdErrors()).isEmpty();
    assertThat(fit(small().yty(9), ols).selectedPoint().pValues()).isEmpty();
  }

  @Test
  void refusesOptionsThatNeedWhatIsNotGiven() {
    assertThatThrownBy(
            () -> fit(small(), FitOptions.builder().alpha(0.5).scaleResponse(true).build()))
        .isInstanceOf(FitOptionException.class)
        .hasMessageContaining("needs yty");
    assertThatThrownBy(
            () -> fit(small().sdx(1, 2), FitOptions.builder().standardize(false).build()))
        .isInstanceOf(FitOptionException.class)
        .hasMessageContaining("sdx");
  }

  @Test
  void namesTheEntryThatNoRowsCouldGive() {
    refused(
        small().xtx(new double[][] {{4, 1}, {2, 3}}), "xtx[0][1] ('a', 'b') is 1.0, but xtx[1][0]");
    refused(small().xtx(new double[] {4, 1, -3}), "xtx[2] ('b') is -3.0");
    refused(small().xtx(new double[] {4, 5, 3}), "xtx[1] ('a', 'b') is 5.0, a correlation past 1");
    refused(small().xtx(new double[] {0, 1, 3}), "xtx[1] ('a', 'b') is 1.0, a correlation past 1");
    refused(small().xtx(new double[] {4, Double.NaN, 3}), "xtx[1] ('a', 'b') is NaN");
    refused(small().xtx(new double[] {4, 4, 4}), "xty[1][0] ('b', 'y') is impossible");
    refused(small().yty(1.05), "yty[0] ('y') is 1.05, but the features explain 1.0909");
    refused(small().yty(0.5), "xty[0][0] ('a', 'y'), beside yty[0] ('y'), is 2.0");
    refused(small().yty(-1), "yty[0] ('y') is -1.0");
    refused(small().sdx(1, 0), "sdx[1] ('b') is 0.0");
    refused(
        CrossProducts.builder(List.of("a", "b", "c"), List.of("y"))
            .sigma(new double[] {1, 0.9, 1, 0.9, -0.9, 1})
            .gamma(new double[3][1]),
        "sigma[5] ('c') is too small");
  }

  @Test
  void namesWhatIsMissingOrHasTheWrongSize() {
    refused(small().xtx(new double[][] {{4, 1}, {1}}), "xtx[1] has 1 entries for 2 features");
    refused(small().xtx(new double[4]), "the packed triangle of 2 features has 3");
    refused(small().xty(new double[][] {{2, 1}}), "xty has 1 rows for 2 features");
    refused(small().yty(9, 9), "yty has 2 entries for 1 targets");
    refused(small().gamma(new double[2][1]), "either xtx and xty, or sigma and gamma");
    refused(small().n(0), "n must be at least 1");
    refused(small().centered(true).yMean(1), "both x_mean and y_mean");
    refused(small().xMean(1, 2).yMean(1), "need 'centered'");
  }

  private RegressionPath assertFitOfRows(RegressionPath path, FitOptions options) {
    RegressionPath expected =
        Regression.fit(Dataset.builder(sample.x).target(y).build(), options).get(0);
    assertThat(path.points()).hasSameSizeAs(expected.points());
    for (int k = 0; k < path.points().size(); k++) {
      PathPoint point = path.points().get(k);
      assertThat(point.lambda()).isCloseTo(expected.points().get(k).lambda(), within(1e-10));
      assertThat(point.intercept()).isCloseTo(expected.points().get(k).intercept(), within(1e-8));
      assertThat(point.coefficientArray())
          .containsExactly(expected.points().get(k).coefficientArray(), within(1e-8));
    }
    return expected;
  }

  private CrossProducts.Builder withMeans() {
    return CrossProducts.builder(List.of("x0", "x1", "x2", "x3", "x4"), List.of("y"))
        .xMean(Arrays.stream(columns).mapToDouble(CrossProductsTest::mean).toArray())
        .yMean(mean(y));
  }

  private double[][] products(double[][] of, double divisor) {
    return Arrays.stream(of)
        .map(x -> new double[] {product(x, y) / divisor})
        .toArray(double[][]::new);
  }

  private static double[][] matrix(double[][] of, double divisor) {
    return Arrays.stream(of)
        .map(a -> Arrays.stream(of).mapToDouble(b -> product(a, b) / divisor).toArray())
        .toArray(double[][]::new);
  }

  private static double product(double[] a, double[] b) {
    return IntStream.range(0, N).mapToDouble(i -> (a[i] - mean(a)) * (b[i] - mean(b))).sum();
  }

  private static double mean(double[] values) {
    return Arrays.stream(values).average().orElseThrow();
  }

  private static CrossProducts.Builder small() {
    return CrossProducts.builder(List.of("a", "b"), List.of("y"))
        .xtx(new double[][] {{4, 1}, {1, 3}})
        .xty(new double[][] {{2}, {1}});
  }

  private static RegressionPath fit(CrossProducts.Builder sums, FitOptions options) {
    return Regression.fit(Dataset.of(sums.build()), options).get(0);
  }

  private static void refused(CrossProducts.Builder sums, String message) {
    assertThatThrownBy(sums::build)
        .isInstanceOf(IllegalArgumentException.class)
        .hasMessageContaining(message);
  }

  @Test
  void withoutMeansTheInterceptHasNoStandardError() {
    Dataset data = Dataset.of(small().n(20).centered(true).yty(9).build());
    PathPoint point =
        Regression.fit(data, FitOptions.builder().method(Method.OLS).build())
            .get(0)
            .selectedPoint();

    assertThat(point.stdErrors()).containsOnlyKeys(data.features());
    assertThat(point.pValues()).containsOnlyKeys(data.features());
  }
}
