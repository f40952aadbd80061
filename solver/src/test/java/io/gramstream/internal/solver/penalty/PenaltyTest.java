package io.gramstream.internal.solver.penalty;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.gramstream.path.FitOptions;
import java.util.Map;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * A penalty's value, proximal operator, KKT violation and lambda_max must agree with each other.
 */
class PenaltyTest {
  @ParameterizedTest
  @CsvSource({"1, -9, 9", "0.4, -9, 9", "0, -9, 9", "0.7, -0.2, 0.5", "1, 0.3, 9"})
  void proxIsTheMinimumOnAGridAndTheOnlyPointWithNoViolation(
      double alpha, double lower, double upper) {
    Penalty penalty = elasticNet(alpha, lower, upper, 0.5);
    for (double z : new double[] {-4, -0.1, 0, 0.1, 1.5, 4}) {
      double prox = penalty.prox(0, z, 2, 0);
      assertThat(prox).isBetween(lower, upper);
      assertThat(penalty.violation(0, prox, z - 2 * prox)).isLessThan(1e-14);
      for (int k = 0; k <= 100; k++) {
        double b = penalty.clamp(0, lower + (upper - lower) * k / 100);
        if (Math.abs(b - prox) > 1e-6) {
          assertThat(penalty.value(0, b) + b * b - z * b)
              .isGreaterThan(penalty.value(0, prox) + prox * prox - z * prox);
          assertThat(penalty.violation(0, b, z - 2 * b)).isPositive();
        }
      }
    }
  }

  @ParameterizedTest
  @CsvSource({"1, 0, -2", "0.4, 0, 2", "0.4, 0.3, 2"})
  void lambdaMaxIsWhereTheNullModelStopsBeingOptimal(
      double alpha, double held, double correlation) {
    Penalty penalty = elasticNet(alpha, held == 0 ? -9 : held, 9, 0);
    double lambdaMax = penalty.lambdaMax(0, held, correlation, 0);
    penalty.setLambda(1.000001 * lambdaMax);
    assertThat(penalty.violation(0, held, correlation)).isZero();
    penalty.setLambda(0.999999 * lambdaMax);
    assertThat(penalty.violation(0, held, correlation)).isPositive();
  }

  @ParameterizedTest
  @ValueSource(strings = {"group_lasso", "mcp", "scad"})
  void aNormPenaltyHasItsOwnDerivatives(String name) {
    NormPenalty penalty = NormPenalty.of(FitOptions.fromMap(Map.of("penalty", name)));
    double h = 1e-4;

    assertThat(penalty.value(0, 0.5)).isZero();
    assertThat(penalty.slope(0, 0.5)).isEqualTo(0.5);
    for (double norm = 0.013; norm < 3; norm += 0.1) {
      assertThat((penalty.value(norm + h, 0.5) - penalty.value(norm - h, 0.5)) / (2 * h))
          .isCloseTo(penalty.slope(norm, 0.5), within(1e-10));
      assertThat((penalty.slope(norm + h, 0.5) - penalty.slope(norm, 0.5)) / h)
          .isCloseTo(penalty.curvature(norm, 0.5), within(1e-10));
      assertThat(penalty.change(0.2, norm, 0.5))
          .isCloseTo(penalty.value(0.2 + norm, 0.5) - penalty.value(0.2, 0.5), within(1e-14));
    }
  }

  private static Penalty elasticNet(double alpha, double lower, double upper, double lambda) {
    FeaturePenalties feature =
        new FeaturePenalties(
            new double[] {0.8},
            new double[] {1.5},
            new double[] {lower},
            new double[] {upper},
            Grouping.separate(1, new Lasso()));
    Penalty penalty = new ElasticNet(feature, alpha, 1 - alpha, 2);
    penalty.setLambda(lambda);
    return penalty;
  }
}
