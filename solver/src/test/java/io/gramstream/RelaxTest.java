package io.gramstream;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.gramstream.path.FitOptions;
import io.gramstream.path.PathPoint;
import io.gramstream.path.RegressionPath;
import io.gramstream.path.RelaxedFit;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class RelaxTest {
  private final TwoTargetData sample = new TwoTargetData(60, 10, 3);

  static Stream<Map<String, Object>> options() {
    return Stream.of(
        Map.of(),
        Map.of("lambda", List.of(0.01, 2, 0.3, 100)),
        Map.of("method", "lars"),
        Map.of("method", "admm", "nlambda", 10),
        Map.of("multi_target", "joint", "nlambda", 10),
        Map.of("exclude", List.of("x1"), "alpha", 0.5),
        Map.of("lower", -0.5, "upper", 1),
        Map.of("lower", 0));
  }

  @ParameterizedTest
  @MethodSource("options")
  void leavesResidualsThatTheSupportCannotImprove(Map<String, Object> keys) {
    check(sample, FitOptions.fromMap(keys));
  }

  @Test
  void givesACollinearSupportsFitToItsEarliestFeatures() {
    for (double[] row : sample.x) {
      row[9] = 10 * row[0];
    }
    // Unstandardised, the later and larger twin enters first.
    FitOptions options = FitOptions.builder().alpha(0.02).standardize(false).build();
    RegressionPath path = check(sample, options).get(0);
    assertThat(path.points())
        .anyMatch(p -> p.coefficients().containsKey("x9") && !p.coefficients().containsKey("x0"));
    assertThat(path.points())
        .filteredOn(point -> point.coefficients().keySet().containsAll(List.of("x0", "x9")))
        .isNotEmpty()
        .noneMatch(point -> point.relaxed().orElseThrow().coefficients().containsKey("x9"));
    assertThat(path.warnings()).anyMatch(warning -> warning.contains("collinear"));
  }

  @Test
  void refitsSupportsWiderThanTheRows() {
    List<RegressionPath> paths =
        check(new TwoTargetData(12, 80, 4), FitOptions.builder().alpha(0.1).nlambda(20).build());
    assertThat(paths.get(0).points().get(19).coefficients()).hasSizeGreaterThan(12);
  }

  private static List<RegressionPath> check(TwoTargetData sample, FitOptions options) {
    List<RegressionPath> paths =
        Regression.fit(sample.all().build(), options.with(Map.of("relax", true)));
    for (int t = 0; t < paths.size(); t++) {
      for (PathPoint point : paths.get(t).points()) {
        RelaxedFit fit = point.relaxed().orElseThrow();
        assertThat(point.coefficients().keySet()).containsAll(fit.coefficients().keySet());
        assertThat(gradient(sample, t, fit, -1)).isCloseTo(0, within(1e-8));
        for (String feature : point.coefficients().keySet()) {
          double value = fit.coefficients().getOrDefault(feature, 0.0);
          assertThat(value).isBetween(options.lower(feature), options.upper(feature));
          assertThat(gradient(sample, t, fit, paths.get(t).features().indexOf(feature)))
              .isBetween(
                  value == options.lower(feature) ? Double.NEGATIVE_INFINITY : -1e-7,
                  value == options.upper(feature) ? Double.POSITIVE_INFINITY : 1e-7);
        }
      }
    }
    return paths;
  }

  /** The mean product of the residuals with a feature, or with 1 for index −1. */
  private static double gradient(TwoTargetData sample, int target, RelaxedFit fit, int feature) {
    double[] fitted = Regression.predict(fit, sample.x);
    double sum = 0;
    for (int i = 0; i < fitted.length; i++) {
      double value = feature < 0 ? 1 : sample.x[i][feature];
      sum += sample.weights[i] * value * (sample.y[target][i] - fitted[i]);
    }
    return sum / sample.weight(i -> true);
  }
}
