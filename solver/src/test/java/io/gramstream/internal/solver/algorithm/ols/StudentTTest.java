package io.gramstream.internal.solver.algorithm.ols;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.math.BigDecimal;
import java.math.MathContext;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class StudentTTest {
  private static final MathContext PRECISION = new MathContext(330);

  @ParameterizedTest
  @ValueSource(doubles = {1e-9, 0.3, 1, 2, 50, 1e9, 1e200})
  void oneDegreeOfFreedomIsCauchy(double t) {
    assertThat(StudentT.twoSidedTail(-t, 1) / (2 / Math.PI * Math.atan(1 / t)))
        .isCloseTo(1, within(1e-12));
  }

  @ParameterizedTest
  @ValueSource(ints = {2, 4, 10, 58, 62, 400, 5000})
  void evenDegreesOfFreedomMatchTheirFiniteSeries(int df) {
    for (double t : new double[] {0.001, 0.5, 1.2, 1.7, 1.75, 2, 4, 11, 35}) {
      assertThat(StudentT.twoSidedTail(t, df) / finiteSeries(t, df))
          .as("t = %s", t)
          .isCloseTo(1, within(1e-12));
    }
  }

  @Test
  void endlessDegreesOfFreedomGiveTheNormalTails() {
    assertThat(StudentT.twoSidedTail(1, 1e18) / 0.3173105078629141).isCloseTo(1, within(1e-12));
    assertThat(StudentT.twoSidedTail(2, 1e18) / 0.04550026389635842).isCloseTo(1, within(1e-12));
    assertThat(StudentT.twoSidedTail(10, 1e18) / 1.523970604832105e-23).isCloseTo(1, within(1e-12));
  }

  @Test
  void theEndsAreExact() {
    assertThat(StudentT.twoSidedTail(0, 7)).isEqualTo(1);
    assertThat(StudentT.twoSidedTail(1e6, 1e6)).isZero();
  }

  /** 1 − sin θ (1 + ½cos²θ + (1·3)/(2·4) cos⁴θ + …), for tan θ = t / √df. */
  private static double finiteSeries(double t, int df) {
    BigDecimal degrees = BigDecimal.valueOf(df);
    BigDecimal cosSquared = degrees.divide(degrees.add(new BigDecimal(t).pow(2)), PRECISION);
    BigDecimal sum = BigDecimal.ZERO;
    BigDecimal term = BigDecimal.ONE;
    for (long k = 2; k <= df; k += 2) {
      sum = sum.add(term, PRECISION);
      term =
          term.multiply(cosSquared)
              .multiply(BigDecimal.valueOf(k - 1))
              .divide(BigDecimal.valueOf(k), PRECISION);
    }
    BigDecimal sin = BigDecimal.ONE.subtract(cosSquared).sqrt(PRECISION);
    return BigDecimal.ONE.subtract(sin.multiply(sum)).doubleValue();
  }
}
