package io.gramstream;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.gramstream.path.Dataset;
import io.gramstream.path.FitOptions;
import io.gramstream.path.PathPoint;
import io.gramstream.path.RegressionPath;
import java.util.List;
import org.junit.jupiter.api.Test;

class SeveralTargetsTest {
  /** Wide enough for the targets to be fitted side by side. */
  private final TwoTargetData sample = new TwoTargetData(300, 110, 6);

  @Test
  void givesEachTargetThePathThatItHasAlone() {
    FitOptions options = FitOptions.builder().nlambda(15).commonLambda(false).build();
    List<RegressionPath> together = Regression.fit(sample.all().build(), options);
    for (int t = 0; t < 2; t++) {
      Dataset one = Dataset.builder(sample.x).target(sample.y[t]).weights(sample.weights).build();
      List<PathPoint> alone = Regression.fit(one, options).get(0).points();
      for (int k = 0; k < 15; k++) {
        PathPoint point = together.get(t).points().get(k);
        assertThat(point.lambda()).isCloseTo(alone.get(k).lambda(), within(1e-12));
        assertThat(point.coefficientArray())
            .containsExactly(alone.get(k).coefficientArray(), within(1e-9));
      }
    }
  }

  @Test
  void sharesTheGridOfTheTargetThatStartsHighest() {
    FitOptions.Builder options = FitOptions.builder().nlambda(5);
    List<RegressionPath> common = Regression.fit(sample.all().build(), options.build());
    List<RegressionPath> own =
        Regression.fit(sample.all().build(), options.commonLambda(false).build());
    assertThat(lambdas(common.get(1)))
        .isEqualTo(lambdas(own.get(0)))
        .isNotEqualTo(lambdas(own.get(1)));
  }

  private static List<Double> lambdas(RegressionPath path) {
    return path.points().stream().map(PathPoint::lambda).toList();
  }
}
