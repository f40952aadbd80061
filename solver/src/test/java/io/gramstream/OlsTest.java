package io.gramstream;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.gramstream.internal.solver.text.Spelling;
import io.gramstream.path.FitOptions;
import io.gramstream.path.Method;
import io.gramstream.path.PathPoint;
import io.gramstream.path.RegressionPath;
import java.util.Arrays;
import java.util.Map;
import java.util.Random;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class OlsTest {
  private static final FitOptions OLS = FitOptions.builder().method(Method.OLS).build();
  private static final Pattern DIGITS =
      Pattern.compile("about (\\d) holds? in the coefficient of '(.*)'");

  static Stream<Arguments> cases() {
    return Stream.of(
            HardDesign.CORRELATED,
            HardDesign.BADLY_SCALED,
            HardDesign.RANK_DEFICIENT,
            HardDesign.FACTORS)
        .flatMap(shape -> IntStream.range(0, 4).mapToObj(seed -> Arguments.of(shape, seed)));
  }

  @ParameterizedTest
  @MethodSource("cases")
  void agreesWithExactArithmetic(HardDesign shape, int seed) {
    Rows rows = shape.rows(new Random(seed * 7919L)).head(120, 24);
    ExactLeastSquares exact = new ExactLeastSquares(rows);
    RegressionPath path = Regression.fit(rows.partitioned(seed), OLS).get(0);
    assertThat(path.points()).hasSize(1);
    PathPoint point = path.selectedPoint();
    assertThat(point.lambda()).isZero();
    assertThat(point.df()).isEqualTo(exact.estimates.size());
    assertThat(point.stdErrors().keySet()).containsExactlyElementsOf(exact.estimates.keySet());
    exact.stdErrors.forEach(
        (name, error) -> {
          double t = figure(exact.estimates, name) / error;
          assertThat(estimate(point, name) / error).as(name).isCloseTo(t, within(1e-9));
          assertThat(figure(point.stdErrors(), name) / error).as(name).isCloseTo(1, within(1e-10));
          assertThat(figure(point.tValues(), name)).as(name).isCloseTo(t, within(1e-8));
        });
    assertThat(path.warnings()).hasSize(exact.aliased.isEmpty() ? 0 : 1);
    for (String name : exact.aliased) {
      assertThat(point.coefficients()).doesNotContainKey(name);
      assertThat(path.warnings().get(0)).contains("aliased", Spelling.quote(name));
    }
  }

  @Test
  void aSlopeOfExactlyZeroStillUsesADegreeOfFreedom() {
    RegressionPath path = Rows.of(new double[] {1, 3, 3, 1}, new double[] {-1, -1, 1, 1}).fit(OLS);
    PathPoint point = path.selectedPoint();
    assertThat(point.df()).isEqualTo(2);
    assertThat(path.noiseVariance().orElseThrow()).isCloseTo(2, within(1e-14));
    assertThat(point.aic().orElseThrow()).isCloseTo(4, within(1e-14));
    assertThat(point.pValues()).containsEntry("x0", 1.0);
    // With two degrees of freedom p is 1 − t / √(2 + t²), and here t² is 8.
    assertThat(figure(point.pValues(), PathPoint.INTERCEPT))
        .isCloseTo(1 - Math.sqrt(0.8), within(1e-14));
  }

  @Test
  void anExactFitHasNoStandardErrors() {
    RegressionPath path =
        Rows.of(new double[] {1.3, 1.6, 1.9, 3.1}, new double[] {1, 2, 3, 7}).fit(OLS);
    assertThat(estimate(path.selectedPoint(), "x0")).isCloseTo(0.3, within(1e-15));
    assertThat(path.selectedPoint().stdErrors()).isEmpty();
    assertThat(path.warnings()).anyMatch(w -> w.matches("std_errors.*the fit is exact.*"));
  }

  @Test
  void wideDataLeavesNoDegreesOfFreedom() {
    Rows rows = HardDesign.WIDE.rows(new Random(1));
    RegressionPath path = rows.fit(OLS);
    assertThat(path.selectedPoint().df()).isEqualTo(rows.y.length);
    assertThat(path.selectedPoint().pValues()).isEmpty();
    assertThat(path.warnings()).anyMatch(w -> w.contains("no degrees of freedom"));
  }

  @ParameterizedTest
  @ValueSource(ints = {2, 3, 4, 5, 6, 7, 8})
  void theDigitsSaidToHoldDoHold(int degree) {
    Random random = new Random(degree);
    double[] x = random.doubles(60, 0.3, 1).toArray();
    double[][] powers = new double[degree][];
    Arrays.setAll(powers, k -> Arrays.stream(x).map(value -> Math.pow(value, k + 1)).toArray());
    Rows rows = Rows.of(Arrays.stream(x).map(v -> v + random.nextGaussian()).toArray(), powers);
    RegressionPath path = rows.fit(OLS);
    Matcher claim = DIGITS.matcher(String.join("\n", path.warnings()));
    boolean warned = claim.find();
    int digits = warned ? Integer.parseInt(claim.group(1)) : 6;
    assertThat(warned).as("%s", path.warnings()).isEqualTo(degree > 5);
    // The highest powers can be aliased, and the claim is about the model without them.
    new ExactLeastSquares(rows.head(x.length, path.selectedPoint().df() - 1))
        .estimates.forEach(
            (name, exact) ->
                assertThat(estimate(path.selectedPoint(), name) / exact)
                    .as(name)
                    .isCloseTo(1, within(Math.pow(10, -digits))));
  }

  private static double estimate(PathPoint point, String name) {
    return name.equals(PathPoint.INTERCEPT)
        ? point.intercept()
        : figure(point.coefficients(), name);
  }

  private static double figure(Map<String, Double> figures, String name) {
    return figures.getOrDefault(name, Double.NaN);
  }
}
