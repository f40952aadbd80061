package io.gramstream;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.gramstream.path.FitOptions;
import io.gramstream.path.Method;
import io.gramstream.path.PathPoint;
import io.gramstream.path.RegressionPath;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class AdmmTest {
  private final Rows correlated = HardDesign.CORRELATED.rows(new Random(5));

  @ParameterizedTest
  @EnumSource(HardDesign.class)
  void choosesTheSameSolutionAndZerosAsCoordinateDescent(HardDesign shape) {
    Rows rows = shape.rows(new Random(3));
    FitOptions cd = FitOptions.builder().nlambda(20).build();
    RegressionPath expected = rows.fit(cd);
    RegressionPath path = rows.fit(admm().nlambda(20).build());
    assertThat(path.method()).isEqualTo("admm");
    new KktAssertions(rows, cd).assertSameCoefficients(path, expected);
    assertThat(path.points().stream().map(PathPoint::df))
        .containsExactlyElementsOf(expected.points().stream().map(PathPoint::df).toList());
  }

  @Test
  void aStopOnAStableSupportReportsItsTrueKkt() {
    FitOptions options = admm().nlambda(20).supportStability(2).build();
    RegressionPath path = correlated.fit(options);
    for (PathPoint point : path.points()) {
      double kkt = new KktAssertions(correlated, options).kkt(point);
      assertThat(point.kkt()).isCloseTo(kkt, within(1e-12));
      assertThat(point.converged()).isEqualTo(kkt <= 1e-9);
      assertThat(point.devianceExplained().orElseThrow()).isNotNegative();
    }
    assertThat(path.warnings()).anyMatch(w -> w.matches(".*not converge.*support_stability.*"));
    assertThat(iterations(path)).isLessThan(iterations(correlated.fit(admm().nlambda(20).build())));
  }

  @Test
  void anEarlyStopIsNeverWorseThanTheNullModel() {
    Random random = new Random(1);
    List<double[]> columns = HardDesign.correlated(100, 60, 0.999999, random);
    Rows rows = Rows.of(HardDesign.noisySum(columns, random), columns.toArray(double[][]::new));
    assertThat(rows.fit(admm().supportStability(5).build()).points())
        .allSatisfy(point -> assertThat(point.devianceExplained().orElseThrow()).isNotNegative());
  }

  @Test
  void aStopAtMaxIterationsKeepsTheBoundsAndSaysSo() {
    RegressionPath path = correlated.fit(admm().lambda(0.01).lower(0).maxIterations(7).build());
    assertThat(path.selectedPoint().iterations()).isEqualTo(7);
    assertThat(path.selectedPoint().converged()).isFalse();
    assertThat(path.selectedPoint().coefficients().values()).isNotEmpty().allMatch(b -> b > 0);
    assertThat(path.warnings()).anyMatch(warning -> warning.contains("max_iterations"));
  }

  @Test
  void startsSaveIterations() {
    FitOptions options = admm().lambda(0.01).build();
    RegressionPath cold = correlated.fit(options);
    RegressionPath warm = Regression.fit(correlated.dataset(), options, List.of(cold)).get(0);
    RegressionPath started =
        correlated.fit(admm().lambda(0.01).start(cold.selectedPoint().coefficients()).build());
    assertThat(iterations(cold)).isGreaterThan(10);
    assertThat(iterations(warm)).isLessThan(5);
    assertThat(iterations(started)).isLessThan(5);
  }

  private static FitOptions.Builder admm() {
    return FitOptions.builder().method(Method.ADMM);
  }

  private static int iterations(RegressionPath path) {
    return path.points().stream().mapToInt(PathPoint::iterations).sum();
  }
}
