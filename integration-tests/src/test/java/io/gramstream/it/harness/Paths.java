package io.gramstream.it.harness;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.gramstream.schemas.PathRecord;
import io.gramstream.schemas.Point;

/** Compares paths. */
public final class Paths {
  /** A hundred times the solver's own tolerance, and far below what one row of the tests moves. */
  private static final double COEFFICIENT_TOLERANCE = 1e-7;

  private static final double RELATIVE_PERCENT = 1e-7;

  private Paths() {}

  /** The two are the same fit, to rounding, at every point. */
  public static void assertSame(PathRecord actual, PathRecord expected) {
    assertThat(actual.getRows()).isEqualTo(expected.getRows());
    // Whole weights add up exactly, and decayed ones to rounding.
    double rounding = expected.getWeight() % 1 == 0 ? 0 : 1e-12 * expected.getWeight();
    assertThat(actual.getWeight()).isCloseTo(expected.getWeight(), within(rounding));
    assertThat(actual.getFeatures()).isEqualTo(expected.getFeatures());
    assertThat(actual.getSelected()).isEqualTo(expected.getSelected());
    assertThat(actual.getPath()).hasSameSizeAs(expected.getPath());
    for (int i = 0; i < expected.getPath().size(); i++) {
      Point got = actual.getPath().get(i);
      Point want = expected.getPath().get(i);
      assertThat(got.getConverged()).as("converged at point %d", i).isTrue();
      assertThat(got.getLambda()).isCloseTo(want.getLambda(), withinPercentage(RELATIVE_PERCENT));
      assertThat(got.getDeviance())
          .isCloseTo(want.getDeviance(), withinPercentage(RELATIVE_PERCENT));
      if (want.getCvError() != null) {
        assertThat(got.getCvError())
            .isCloseTo(want.getCvError(), withinPercentage(100 * COEFFICIENT_TOLERANCE));
      }
      assertThat(got.getIntercept())
          .as("intercept at point %d", i)
          .isCloseTo(want.getIntercept(), within(COEFFICIENT_TOLERANCE));
      for (String feature : expected.getFeatures()) {
        assertThat(got.getCoefficients().getOrDefault(feature, 0.0))
            .as("%s at point %d", feature, i)
            .isCloseTo(
                want.getCoefficients().getOrDefault(feature, 0.0), within(COEFFICIENT_TOLERANCE));
      }
    }
  }

  /** The largest gap between two unpenalised fits, in standard errors of the second. */
  public static double largestGap(Point actual, Point exact) {
    // A Cox model has no intercept.
    double gap =
        exact.getInterceptInference() == null
            ? 0
            : Math.abs(actual.getIntercept() - exact.getIntercept())
                / exact.getInterceptInference().getStdError();
    for (String feature : exact.getStdErrors().keySet()) {
      double difference =
          actual.getCoefficients().get(feature) - exact.getCoefficients().get(feature);
      gap = Math.max(gap, Math.abs(difference) / exact.getStdErrors().get(feature));
    }
    return gap;
  }
}
