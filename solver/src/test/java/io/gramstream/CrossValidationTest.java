package io.gramstream;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.gramstream.moments.Moments;
import io.gramstream.path.Criterion;
import io.gramstream.path.Dataset;
import io.gramstream.path.FitOptionException;
import io.gramstream.path.FitOptions;
import io.gramstream.path.Method;
import io.gramstream.path.MultiTarget;
import io.gramstream.path.PathPoint;
import io.gramstream.path.RegressionPath;
import io.gramstream.path.Updates;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class CrossValidationTest {
  private final TwoTargetData sample = new TwoTargetData(150, 8, 1);
  private final int[] five = dealt(150, 5);

  static Stream<Map<String, Object>> options() {
    return Stream.of(
        Map.of("nlambda", 12),
        Map.of("nlambda", 12, "alpha", 0.4, "scale_response", true, "common_lambda", false),
        Map.of("nlambda", 30, "max_nonzero", 3),
        Map.of("nlambda", 8, "exclude", List.of("x0"), "penalty_factor", Map.of("x1", 0)),
        Map.of("lambda", List.of(0.01, 1, 0.1), "lower", 0),
        Map.of("nlambda", 8, "method", "admm"),
        Map.of("nlambda", 8, "multi_target", "joint"),
        Map.of("method", "lars"),
        Map.of("method", "lars", "max_steps", 1),
        Map.of("method", "lars", "max_nonzero", 3),
        Map.of("method", "ols"));
  }

  @ParameterizedTest
  @MethodSource("options")
  void agreesWithRefittingFromRows(Map<String, Object> keys) {
    check(sample, five, sample.all().folds(five).build(), FitOptions.fromMap(keys));
  }

  @ParameterizedTest
  @ValueSource(ints = {2, 13, 30, 150})
  void takesAnyNumberOfFolds(int count) {
    int[] folds = dealt(150, count);
    check(
        sample, folds, sample.all().folds(folds).build(), FitOptions.builder().nlambda(3).build());
  }

  @Test
  void scoresWideDataFromItsRowsAndLeavesThemRows() {
    TwoTargetData wide = new TwoTargetData(30, 300, 2);
    int[] folds = dealt(30, 3);
    Dataset data = wide.all().folds(folds).keepRows().build();
    check(wide, folds, data, FitOptions.builder().nlambda(6).updates(Updates.NAIVE).build());
    assertThat(data.moments().holdsRows()).isTrue();
    assertThat(data.folds()).allMatch(fold -> fold.holdsRows());
  }

  @Test
  void leavesFeaturesOutOfSparseRows() {
    List<Moments> folds = Stream.generate(() -> new Moments(10)).limit(5).toList();
    folds.forEach(Moments::keepRows);
    for (int i = 0; i < 150; i++) {
      double[] x = sample.x[i];
      x[3 + i % 4] = 0;
      double[] dense = {sample.y[0][i], sample.y[1][i], x[0], x[1], x[2]};
      int[] columns = {5, 6, 7, 8, 9};
      folds
          .get(five[i] - 1)
          .accept(dense, columns, Arrays.copyOfRange(x, 3, 8), 5, sample.weights[i]);
    }
    Dataset data = Dataset.ofFolds(sample.all().build().features(), List.of("a", "b"), true, folds);
    FitOptions.Builder options = FitOptions.builder().nlambda(5).updates(Updates.NAIVE);
    check(sample, five, data, options.exclude("x1", "x4").build());
  }

  @Test
  void givesNothingToALevelThatOnlyTheHeldOutFoldHas() {
    for (int i = 0; i < 150; i++) {
      sample.x[i][7] = five[i] == 2 && i < 60 ? 1 : 0;
      sample.y[0][i] += 20 * sample.x[i][7];
    }
    check(
        sample, five, sample.all().folds(five).build(), FitOptions.builder().lambda(1, 0).build());
  }

  @Test
  void passesOverEmptyFolds() {
    int[] folds = IntStream.of(dealt(150, 3)).map(fold -> 2 * fold).toArray();
    Dataset data = sample.all().folds(folds).build();
    check(sample, folds, data, FitOptions.builder().nlambda(5).build());
    assertThat(Regression.fit(data).get(0).warnings())
        .containsExactly("only 3 of 6 folds have rows, and cross-validation uses those");
  }

  @Test
  void fallsBackToBicWithOneFold() {
    int[] folds = IntStream.of(five).map(fold -> 2).toArray();
    RegressionPath path = Regression.fit(sample.all().folds(folds).build()).get(0);
    assertThat(path.selected()).isEqualTo(Regression.fit(sample.all().build()).get(0).selected());
    assertThat(path.selectedPoint().cvError()).isEmpty();
    assertThat(path.warnings()).singleElement().asString().contains("only one fold", "bic");
  }

  @Test
  void selectsByEachRule() {
    Dataset data = sample.all().folds(five).build();
    RegressionPath least = fit(data, FitOptions.builder().select(Criterion.CV_MIN));
    PathPoint best = least.selectedPoint();
    assertThat(least.points()).allMatch(point -> error(point) >= error(best));

    RegressionPath simplest = fit(data, FitOptions.builder());
    double limit = error(best) + best.cvSe().orElseThrow();
    assertThat(simplest.selected()).isPositive().isLessThan(least.selected());
    assertThat(error(simplest.selectedPoint())).isLessThanOrEqualTo(limit);
    assertThat(simplest.points().subList(0, simplest.selected())).allMatch(p -> error(p) > limit);

    assertThat(fit(data, FitOptions.builder().select(Criterion.LAST)).selected()).isEqualTo(99);
    assertThat(fit(data, FitOptions.builder().select(1e9)).selected()).isZero();
  }

  @Test
  void selectsOnePointForJointTargets() {
    FitOptions options =
        FitOptions.builder().multiTarget(MultiTarget.JOINT).select(Criterion.CV_MIN).build();
    List<RegressionPath> paths = Regression.fit(sample.all().folds(five).build(), options);
    double[] sums =
        IntStream.range(0, 100)
            .mapToDouble(k -> paths.stream().mapToDouble(path -> error(path.points().get(k))).sum())
            .toArray();
    assertThat(paths.get(1).selected()).isEqualTo(paths.get(0).selected());
    assertThat(Arrays.stream(sums).min()).hasValue(sums[paths.get(0).selected()]);
  }

  @Test
  void refusesToSelectWithoutFolds() {
    assertThatThrownBy(
            () -> fit(sample.all().build(), FitOptions.builder().select(Criterion.CV_MIN)))
        .isInstanceOf(FitOptionException.class)
        .hasMessage("'select' is 'cv_min', which needs the rows in 'folds'");
  }

  private static void check(TwoTargetData sample, int[] folds, Dataset data, FitOptions options) {
    List<RegressionPath> paths = Regression.fit(data, options);
    int[] used = IntStream.of(folds).distinct().toArray();
    for (int t = 0; t < paths.size(); t++) {
      List<PathPoint> points = paths.get(t).points();
      FitOptions onGrid = onGrid(options, points);
      double[][] errors = new double[points.size()][used.length];
      double[] shares = new double[used.length];
      for (int f = 0; f < used.length; f++) {
        int fold = used[f];
        Dataset training = sample.where(i -> folds[i] != fold).build();
        List<PathPoint> fits = Regression.fit(training, onGrid).get(t).points();
        shares[f] = sample.weight(i -> folds[i] == fold) / sample.weight(i -> true);
        for (int k = 0; k < points.size(); k++) {
          errors[k][f] = sample.meanSquaredError(fits.get(k), t, i -> folds[i] == fold);
        }
      }
      for (int k = 0; k < points.size(); k++) {
        double[] at = errors[k];
        double mean = IntStream.range(0, at.length).mapToDouble(f -> shares[f] * at[f]).sum();
        double variance =
            IntStream.range(0, at.length)
                .mapToDouble(f -> shares[f] * Math.pow(at[f] - mean, 2))
                .sum();
        assertThat(error(points.get(k))).isCloseTo(mean, withinPercentage(1e-5));
        assertThat(points.get(k).cvSe().orElseThrow())
            .isCloseTo(Math.sqrt(variance / (at.length - 1)), withinPercentage(1e-4));
      }
    }
  }

  /**
   * Coordinate descent stands in for the other penalised methods, as it solves the same problem.
   */
  private static FitOptions onGrid(FitOptions options, List<PathPoint> points) {
    if (options.method() == Method.OLS) {
      return options;
    }
    Map<String, Object> keys = new HashMap<>(options.toMap());
    List.of("method", "updates", "nlambda", "max_nonzero", "max_steps").forEach(keys::remove);
    keys.put("lambda", points.stream().map(PathPoint::lambda).toList());
    return FitOptions.fromMap(keys);
  }

  private static RegressionPath fit(Dataset data, FitOptions.Builder options) {
    return Regression.fit(data, options.build()).get(0);
  }

  private static double error(PathPoint point) {
    return point.cvError().orElseThrow();
  }

  private static int[] dealt(int rows, int folds) {
    return IntStream.range(0, rows).map(i -> 1 + i % folds).toArray();
  }
}
