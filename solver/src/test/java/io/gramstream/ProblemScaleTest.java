package io.gramstream;

import static io.gramstream.SparseSample.fit;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.gramstream.family.Family;
import io.gramstream.path.Dataset;
import io.gramstream.path.DatasetBuilder;
import io.gramstream.path.RegressionPath;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** By default, convergence does not depend on the unit of the target or of a feature. */
class ProblemScaleTest {
  private static final List<String> METHODS = List.of("newton", "bfgs", "cd", "admm");

  /** A Poisson fit of c y has the slopes of that of y, and log c more in its intercept. */
  @ParameterizedTest
  @ValueSource(doubles = {1e-30, 1e-10, 1e9, 1e15})
  void aCountsUnitMovesOnlyTheIntercept(double unit) {
    SparseSample sample = new SparseSample(Family.POISSON, 120, 4, 1, 0.5, -0.3);
    double[] scaled = Arrays.stream(sample.y).map(y -> y * unit).toArray();
    for (String method : METHODS) {
      Map<String, String> keys = Map.of("method", method, "select", "last");
      RegressionPath plain = fit(sample.builder(), keys);
      RegressionPath path =
          fit(Dataset.builder(sample.x).family(Family.POISSON).target(scaled), keys);

      assertThat(path.warnings()).as(method).isEmpty();
      assertThat(path.points()).hasSameSizeAs(plain.points());
      assertConverged(path);
      assertThat(path.selectedPoint().coefficientArray())
          .containsExactly(plain.selectedPoint().coefficientArray(), within(1e-7));
      assertThat(path.selectedPoint().intercept() - Math.log(unit))
          .isCloseTo(plain.selectedPoint().intercept(), within(1e-7));
    }
  }

  /** With two groups, the slope is the log of their odds ratio, whichever class is the rare one. */
  @ParameterizedTest
  @ValueSource(ints = {0, 1})
  void oneEventInTenBillionIsFitted(int rare) {
    DatasetBuilder rows =
        Dataset.builder(new double[][] {{0}, {0}, {1}, {1}})
            .family(Family.BINOMIAL)
            .target(new double[] {rare, 1 - rare, rare, 1 - rare})
            .weights(new double[] {20, 2e11, 60, 2e11});
    for (String method : METHODS) {
      Map<String, ?> keys =
          method.matches("cd|admm")
              ? Map.of("method", method, "lambda", 0)
              : Map.of("method", method);
      RegressionPath path = fit(rows, keys);

      assertThat(path.warnings()).as(method).isEmpty();
      assertConverged(path);
      assertThat(path.selectedPoint().coefficients().get("x0"))
          .isCloseTo((2 * rare - 1) * Math.log(3), within(1e-8));
    }
  }

  @ParameterizedTest
  @CsvSource({"GAUSSIAN, 1e12", "GAUSSIAN, 1e-12", "BINOMIAL, 1e12", "BINOMIAL, 1e-12"})
  void anUnstandardisedFeaturesUnitDividesItsCoefficient(Family family, double unit) {
    SparseSample sample = new SparseSample(family, 200, 3, 2, 1, 1);
    Map<String, ?> keys = Map.of("standardize", false, "lambda", 0);
    double plain = fit(sample.builder(), keys).selectedPoint().coefficients().get("x0");
    Arrays.stream(sample.x).forEach(row -> row[0] *= unit);

    RegressionPath path = fit(sample.builder(), keys);

    assertConverged(path);
    assertThat(path.selectedPoint().coefficients().get("x0") * unit).isCloseTo(plain, within(1e-8));
  }

  @Test
  void aToleranceThatIsSetBoundsKktItself() {
    SparseSample sample = new SparseSample(Family.POISSON, 120, 4, 1, 0.5, -0.3);
    Arrays.setAll(sample.y, i -> sample.y[i] * 1e12);

    RegressionPath path = fit(sample.builder(), Map.of("method", "newton", "tolerance", 1e-9));

    assertThat(path.tolerance()).hasValue(1e-9);
    assertThat(path.selectedPoint().kkt()).isGreaterThan(1e-9);
    assertThat(path.selectedPoint().converged()).isFalse();
    assertThat(path.warnings()).singleElement().asString().contains("tolerance 1.0e-09");
  }

  private static void assertConverged(RegressionPath path) {
    double bound = path.tolerance().orElseThrow();
    assertThat(path.points()).allMatch(point -> point.converged() && point.kkt() <= bound);
  }
}
