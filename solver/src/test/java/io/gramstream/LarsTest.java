package io.gramstream;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.gramstream.path.Criterion;
import io.gramstream.path.FitOptions;
import io.gramstream.path.LarsType;
import io.gramstream.path.Method;
import io.gramstream.path.PathPoint;
import io.gramstream.path.RegressionPath;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class LarsTest {
  @ParameterizedTest
  @MethodSource("io.gramstream.HardDesign#cases")
  void everyKnotIsOptimalHoweverRowsArrive(HardDesign shape, int seed) {
    Rows rows = shape.rows(new Random(1_000_003L * seed));
    for (LarsType type : LarsType.values()) {
      FitOptions options = lars().larsType(type).standardize(seed % 2 == 0).build();
      RegressionPath path = rows.fit(options);

      KktAssertions optimality = new KktAssertions(rows, options);
      new KnotConditions(rows, options).assertHold(path);
      optimality.assertSameCoefficients(Regression.fit(rows.partitioned(7), options).get(0), path);
      List<Double> lambdas = path.points().stream().map(PathPoint::lambda).toList();
      assertThat(lambdas).isSortedAccordingTo((a, b) -> b.compareTo(a)).doesNotHaveDuplicates();
      assertThat(lambdas).endsWith(0.0);
    }
  }

  @ParameterizedTest
  @MethodSource("io.gramstream.HardDesign#cases")
  void coordinateDescentAgreesAtKnotsAndBetweenThem(HardDesign shape, int seed) {
    Rows rows = shape.rows(new Random(1_000_003L * seed));
    boolean standardize = seed % 2 == 0;
    List<PathPoint> knots = rows.fit(lars().standardize(standardize).build()).points();
    double[] lambdas = new double[2 * knots.size() - 1];
    Arrays.setAll(lambdas, k -> (knots.get(k / 2).lambda() + knots.get((k + 1) / 2).lambda()) / 2);
    FitOptions options = FitOptions.builder().standardize(standardize).lambda(lambdas).build();
    List<PathPoint> points = rows.fit(options).points();

    // Fitted values are unique where coefficients are not, and settle them where they are.
    KktAssertions optimality = new KktAssertions(rows, options);
    for (int k = 0; k < lambdas.length; k++) {
      double[] above = optimality.residuals(knots.get(k / 2));
      double[] below = optimality.residuals(knots.get((k + 1) / 2));
      double[] residuals = optimality.residuals(points.get(k));
      Arrays.setAll(residuals, i -> Math.abs(residuals[i] - (above[i] + below[i]) / 2));
      assertThat(Arrays.stream(residuals).max().orElseThrow()).isLessThan(1e-8 * rows.targetUnit());
    }
  }

  /** The expected figures are those of R's lars 1.3. */
  @Test
  void diabetesFollowsThePublishedPath() throws IOException {
    RegressionPath path = Rows.diabetes().fit(lars().select(Criterion.CP).build());
    List<PathPoint> knots = path.points();

    assertThat(knots)
        .flatExtracting(PathPoint::entered)
        .containsExactly("x2", "x8", "x3", "x6", "x1", "x9", "x4", "x7", "x5", "x0", "x6");
    assertThat(knots.get(10).coefficients()).doesNotContainKey("x6");
    assertThat(knots.get(11).left()).containsExactly("x6");
    assertThat(knots)
        .extracting(PathPoint::df)
        .containsExactly(1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 10, 11);
    assertThat(path.selected()).isEqualTo(7);
    assertThat(path.selectedPoint().cp().orElseThrow()).isCloseTo(8.877450792834, within(1e-8));
    assertThat(knots.get(12).l1Norm().orElseThrow()).isCloseTo(3459.977632437, within(1e-6));
    assertThat(path.warnings()).isEmpty();
  }

  @Test
  void larCarriesACoefficientThroughZero() throws IOException {
    List<PathPoint> knots = Rows.diabetes().fit(lars().larsType(LarsType.LAR).build()).points();

    assertThat(knots).hasSize(11).flatExtracting(PathPoint::left).isEmpty();
    assertThat(knots.get(9).coefficients().get("x6")).isNegative();
    assertThat(knots.get(10).coefficients().get("x6")).isPositive();
  }

  @Test
  void stepFiguresAreThoseOfUnitLengthFeatures() throws IOException {
    Rows rows = Rows.diabetes();
    FitOptions options = lars().standardize(false).build();
    List<PathPoint> knots = rows.fit(options).points();
    KktAssertions optimality = new KktAssertions(rows, options);
    double root = Math.sqrt(rows.y.length);

    for (int k = 1; k < knots.size(); k++) {
      double[] residuals = optimality.residuals(knots.get(k));
      double[] moved = optimality.residuals(knots.get(k - 1));
      Arrays.setAll(moved, i -> moved[i] - residuals[i]);
      double correlation =
          rows.columns.stream()
              .mapToDouble(x -> Math.abs(root * rows.meanProduct(x, residuals) / rows.unit(x)))
              .max()
              .orElseThrow();
      assertThat(knots.get(k).correlation().orElseThrow()).isCloseTo(correlation, within(1e-7));
      assertThat(knots.get(k).stepSize().orElseThrow())
          .isCloseTo(root * Math.sqrt(rows.meanProduct(moved, moved)), within(1e-7));
    }
  }

  @Test
  void tiedFeaturesEnterInOneStepAndADuplicateNever() {
    double[] a = {1, 1, -1, -1};
    double[] b = {1, -1, 1, -1};
    double[] c = {1, -1, -1, 1};
    List<PathPoint> knots =
        Rows.of(new double[] {6, -2, -2, -2}, a, a, b, c).fit(lars().build()).points();

    assertThat(knots).hasSize(2);
    assertThat(knots.get(1).entered()).containsExactly("x0", "x2", "x3");
    assertThat(knots.get(1).coefficientArray())
        .containsExactly(new double[] {2, 0, 2, 2}, within(1e-12));
  }

  @Test
  void coefficientInLargeUnitsRestsAtZeroBeforeItChangesSign() {
    Rows rows = HardDesign.BADLY_SCALED.rows(new Random(1_000_003L * 55));
    FitOptions options = lars().standardize(false).build();

    new KktAssertions(rows, options).assertOptimal(rows.fit(options));
  }

  @ParameterizedTest
  @ValueSource(ints = {137, 293, 299, 313})
  void coefficientsThatReachZeroTogetherShareAKnot(int seed) {
    everyKnotIsOptimalHoweverRowsArrive(HardDesign.TIED, seed);
  }

  @Test
  void maxStepsEndsThePathWithAWarning() throws IOException {
    RegressionPath cut = Rows.diabetes().fit(lars().maxSteps(3).build());

    assertThat(cut.points()).hasSize(4);
    assertThat(cut.warnings()).singleElement().asString().contains("max_steps (3)");
    assertThat(Rows.diabetes().fit(lars().maxSteps(12).build()).warnings()).isEmpty();
  }

  private static FitOptions.Builder lars() {
    return FitOptions.builder().method(Method.LARS);
  }
}
