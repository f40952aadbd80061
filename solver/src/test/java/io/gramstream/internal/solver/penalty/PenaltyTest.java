package io.gramstream.internal.solver.penalty;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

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
  @CsvSource({"1, 0.99", "1, 1.01", "0.4, 0.3", "0.4, 1.01"})
  void groupProxIsStationaryAndIsZeroFromLambdaMax(double alpha, double ratio) {
    double[][] z = {{3}, {-4}};
    GroupPenalty penalty = new GroupPenalty(elasticNet(alpha, -9, 9, 0));
    penalty.onNorm().setLambda(ratio * penalty.lambdaMax(0, z));
    double shrinkage = penalty.shrinkage(0, 5);
    assertThat(shrinkage == 0).isEqualTo(ratio > 1);
    double[][] prox = {{3 * shrinkage}, {-4 * shrinkage}};
    double[][] correlations = {{3 - prox[0][0]}, {-4 - prox[1][0]}};
    for (int t = 0; t < 2; t++) {
      assertThat(penalty.negativeGradient(t, 0, prox, correlations)).isCloseTo(0, within(1e-14));
    }
  }

  private static Penalty elasticNet(double alpha, double lower, double upper, double lambda) {
    FeaturePenalties feature =
        new FeaturePenalties(
            new double[] {0.8}, new double[] {1.5}, new double[] {lower}, new double[] {upper});
    Penalty penalty = new ElasticNet(feature, alpha, 1 - alpha, 2);
    penalty.setLambda(lambda);
    return penalty;
  }
}
