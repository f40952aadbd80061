package io.gramstream.internal.solver.loss;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.gramstream.family.Family;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** What every loss must satisfy, checked by central differences. */
class LossTest {
  private static final double H = 1e-5;
  private static final double[] LINKS = {-3, -0.4, 0.2, 2};

  @ParameterizedTest
  @EnumSource(
      names = {"MULTINOMIAL", "COX"},
      mode = EnumSource.Mode.EXCLUDE)
  void scoreAndCurvatureAreTheDerivativesOfHalfTheDeviance(Family family) {
    Loss loss = FamilyLosses.of(family);
    for (double link : LINKS) {
      double slope = (loss.score(1, link + H) - loss.score(1, link - H)) / (2 * H);
      assertThat(loss.curvature(1, link)).isCloseTo(-slope, within(1e-8));
      double derivative = (loss.deviance(1, link + H) - loss.deviance(1, link - H)) / (4 * H);
      assertThat(loss.score(1, link)).isCloseTo(-derivative, within(1e-8));
    }
  }

  @ParameterizedTest
  @EnumSource(Family.class)
  void weightIsTheSquaredSlopeOfTheMeanOverTheVariance(Family family) {
    Loss loss = FamilyLosses.of(family);
    for (double link : LINKS) {
      double slope = (family.mean(link + H) - family.mean(link - H)) / (2 * H);
      assertThat(loss.weight(link)).isCloseTo(slope * slope / loss.variance(link), within(1e-8));
    }
  }

  @ParameterizedTest
  @EnumSource(Family.class)
  void nullLinkInvertsTheMeanAndIsAlwaysFinite(Family family) {
    Loss loss = FamilyLosses.of(family);
    assertThat(loss.mean(loss.nullLink(0.3))).isCloseTo(0.3, within(1e-15));
    assertThat(loss.nullLink(0)).isFinite();
    assertThat(loss.nullLink(1)).isFinite();
  }
}
