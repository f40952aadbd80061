package io.gramstream;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.gramstream.path.FitOptions;
import io.gramstream.path.LarsType;
import io.gramstream.path.Method;
import io.gramstream.path.PathPoint;
import io.gramstream.path.RegressionPath;
import io.gramstream.path.Scale;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Fitted paths, read between their points. */
class InterpolationTest {
  @Test
  void lassoBetweenKnotsIsTheFitAtThatLambda() throws IOException {
    Rows rows = Rows.diabetes();
    RegressionPath path = rows.fit(FitOptions.builder().method(Method.LARS).build());

    for (PathPoint fitted : rows.fit(FitOptions.builder().lambda(30, 2, 0.08).build()).points()) {
      PathPoint read = path.atLambda(fitted.lambda());
      assertThat(read.coefficientArray()).containsExactly(fitted.coefficientArray(), within(1e-7));
      assertThat(read.intercept()).isCloseTo(fitted.intercept(), within(1e-6));
      assertThat(read.df()).isEqualTo(fitted.df());
      assertThat(read.l1Norm().orElseThrow())
          .isCloseTo(fitted.l1Norm().orElseThrow(), within(1e-6));
      double deviance = fitted.deviance().orElseThrow();
      assertThat(read.cp().orElseThrow())
          .isCloseTo(
              deviance / path.noiseVariance().orElseThrow() - 442 + 2 * fitted.df(), within(1e-7));
    }
  }

  @ParameterizedTest
  @MethodSource("io.gramstream.HardDesign#cases")
  void fitAtAFractionHasThatShareOfTheNorm(HardDesign shape, int seed) {
    Random random = new Random(1_000_003L * seed);
    Rows rows = shape.rows(random);
    FitOptions options =
        seed % 5 == 4
            ? FitOptions.builder().nlambda(8).build()
            : FitOptions.builder()
                .method(Method.LARS)
                .larsType(List.of(LarsType.values()).get(seed % 5))
                .build();
    RegressionPath path = rows.fit(options);
    KnotConditions conditions = new KnotConditions(rows, options);
    PathPoint last = path.points().get(path.points().size() - 1);

    for (int draw = 0; draw < 5; draw++) {
      double fraction = random.nextDouble();
      double whole = conditions.l1Norm(last);
      assertThat(conditions.l1Norm(path.atFraction(fraction)))
          .isCloseTo(fraction * whole, within(1e-9 * whole));
      assertThat(plainNorm(path.atFraction(fraction, Scale.ORIGINAL)))
          .isCloseTo(fraction * plainNorm(last), within(1e-9 * plainNorm(last)));
    }
  }

  private static double plainNorm(PathPoint point) {
    return Arrays.stream(point.coefficientArray()).map(Math::abs).sum();
  }
}
