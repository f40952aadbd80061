package io.gramstream.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.gramstream.schemas.PathRecord;
import io.gramstream.schemas.Point;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Small files on which a plausible fit is wrong. Each gets the right one, or a warning. */
class MisleadingDataTest extends CommandLines {
  private static final String QUARTIC = "y~year+I(year^2)+I(year^3)+I(year^4)";

  @Test
  void wideNoiseHasNoFeature() {
    assertThat(selected(quietFit("wide_noise.csv --formula y~.")).getCoefficients()).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(strings = {"one", "share", "people"})
  void theUnitOfTheWeightsDoesNotSelect(String weight) {
    PathRecord fit =
        quietFit(
            "weight_scale.csv --family binomial --formula y~x+n1+n2+n3+n4+n5+n6+n7+n8 --weight "
                + weight);

    assertThat(selected(fit).getCoefficients()).containsOnlyKeys("x");
  }

  @Test
  void rowsThatHaveDecayedDoNotCount() {
    PathRecord fit = quietFit("half_life.csv.gz --formula y~. --time day --half-life 14d");

    assertThat(selected(fit).getCoefficients()).containsOnlyKeys("x");
    double decay = Math.pow(2, -1 / 14.0);
    assertThat(Double.parseDouble(fit.getExtensions().get("effective_rows")))
        .isCloseTo((1 + decay) / (1 - decay), within(1e-6));
  }

  @Test
  void aTinyRateHasItsSlope() {
    PathRecord fit =
        quietFit(
            "rare_weighted.csv --formula y~x --family binomial --weight w --set method=newton");

    // By Newton's method in 50 digits.
    assertThat(selected(fit).getCoefficients().get("x")).isCloseTo(0.8468127459, within(1e-9));
    assertThat(Double.parseDouble(fit.getExtensions().get("tolerance")))
        .isBetween(selected(fit).getKkt(), 1e-18);
  }

  @Test
  void largeCountsConverge() {
    assertThat(quietFit("big_counts.csv --formula visits~month --family poisson").getPath())
        .hasSize(100)
        .allMatch(Point::getConverged);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "year_poly.csv --set method=lars --formula " + QUARTIC + "| ill-conditioned | poly(",
        "year_poly.csv --formula " + QUARTIC + "| end of the grid | lambda_min_ratio",
        "grid_end.csv --formula y~. --folds 5 --set alpha=0 | end of the grid | lambda_min_ratio: 1e-09",
        "one_event.csv --formula y~x --family binomial --folds 5 | only one class | select: ebic",
        "rare_weighted.csv --formula y~x --family binomial --weight w | relative | weight_type"
      })
  void aDoubtfulFitNamesItsCauseAndTheWayOut(String arguments, String cause, String remedy) {
    assertThat(fit(arguments).getWarnings()).singleElement().asString().contains(cause, remedy);
  }

  @Test
  void theWaysOutLeadToTheRightFits() {
    PathRecord poly =
        quietFit("year_poly.csv --formula y~poly(year,4,range=[1990,2020]) --set method=lars");
    PathRecord longer =
        quietFit("grid_end.csv --formula y~. --folds 5 --set alpha=0 --set lambda_min_ratio=1e-9");

    assertThat(poly.getPath().get(poly.getPath().size() - 1).getDeviance())
        .isCloseTo(2.156, within(5e-4));
    assertThat(selected(longer).getCvError()).isLessThan(0.02);
  }

  private PathRecord quietFit(String arguments) {
    PathRecord fit = fit(arguments);
    assertThat(fit.getWarnings()).isEmpty();
    return fit;
  }

  private PathRecord fit(String arguments) {
    return succeed("fit --json src/test/resources/io/gramstream/cli/fits/" + arguments)
        .fits()
        .get(0);
  }

  private static Point selected(PathRecord fit) {
    return fit.getPath().get(fit.getSelected());
  }
}
