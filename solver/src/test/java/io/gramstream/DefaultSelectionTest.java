package io.gramstream;

import static io.gramstream.SparseSample.fit;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.gramstream.family.Family;
import io.gramstream.path.Dataset;
import io.gramstream.path.DatasetBuilder;
import io.gramstream.path.FitOptions;
import io.gramstream.path.PathPoint;
import io.gramstream.path.RegressionPath;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

/**
 * The extended BIC. {@code -Dselection.draws=N} simulates more, and prints the manual's figures.
 */
class DefaultSelectionTest {
  private static final int DRAWS = Integer.getInteger("selection.draws", 12);
  private static final Set<String> TRUE_FEATURES = Set.of("x0", "x1", "x2");

  /** Over some draws: those with just the true features, those with all, and the false features. */
  private record Recovery(int exact, int complete, int noise) {}

  @ParameterizedTest
  @CsvSource({
    "GAUSSIAN, 100, 10, 0.5",
    "GAUSSIAN, 1000, 20, 0.15",
    "GAUSSIAN, 1000, 100, 0.25",
    "BINOMIAL, 400, 10, 0.5",
    "POISSON, 400, 10, 0.2"
  })
  void tallDataHasItsTrueFeaturesFoundAsOftenAsByBic(Family family, int n, int p, double effect) {
    Recovery bic = recovery(family, n, p, effect, Map.of("select", "bic"));
    Recovery ebic = recovery(family, n, p, effect, Map.of());

    assertThat(bic.exact()).isPositive();
    assertThat(ebic.exact()).isGreaterThanOrEqualTo(bic.exact());
    assertThat(ebic.complete()).isGreaterThanOrEqualTo(bic.complete());
  }

  @ParameterizedTest
  @CsvSource({
    "40, 38, 0, lars",
    "40, 60, 0, cd",
    "40, 60, 0, lars",
    "100, 50, 1, cd",
    "100, 300, 1, cd"
  })
  void wideDataHasLittleNoiseSelected(int n, int p, double effect, String method) {
    Recovery bic =
        recovery(Family.GAUSSIAN, n, p, effect, Map.of("method", method, "select", "bic"));
    Recovery ebic = recovery(Family.GAUSSIAN, n, p, effect, Map.of("method", method));

    assertThat(ebic.noise()).isLessThan(p > n ? bic.noise() / 20 : bic.noise());
    assertThat(ebic.exact()).isGreaterThan(bic.exact());
  }

  @Test
  void theSelectedPointHasTheLeastScoreByTheManualsFormula() {
    SparseSample sample = new SparseSample(Family.GAUSSIAN, 60, 80, 1, 2, -2, 1, 1);
    double[] weights = new Random(1).doubles(60, 0.2, 3).toArray();
    RegressionPath path = fit(sample.builder().weights(weights), Map.of());

    double total = Arrays.stream(weights).sum();
    double n = total * total / Arrays.stream(weights).map(w -> w * w).sum();
    double gamma = Math.min(1 - Math.log(n) / (2 * Math.log(80)), Math.log10(800 / n) / 2);
    List<Double> scores = new ArrayList<>();
    for (PathPoint point : path.points()) {
      int df = point.df();
      double models =
          IntStream.range(0, Math.min(df - 1, 40))
              .mapToDouble(i -> (80.0 - i) / (i + 1))
              .map(Math::log)
              .sum();
      scores.add(
          df >= n
              ? Double.POSITIVE_INFINITY
              : n * Math.log(point.deviance().orElseThrow() / total)
                  + Math.max(1, n / 2 / (n - df)) * df * Math.log(n)
                  + 2 * gamma * models);
    }
    assertThat(path.effectiveRows().orElseThrow()).isCloseTo(n, within(1e-10));
    assertThat(path.selected()).isPositive().isEqualTo(scores.indexOf(Collections.min(scores)));
  }

  @ParameterizedTest
  @EnumSource(names = {"GAUSSIAN", "BINOMIAL", "POISSON"})
  void theUnitOfRelativeWeightsChangesNothing(Family family) {
    SparseSample sample = new SparseSample(family, 150, 8, 2, 0.9);
    double[] weights = new Random(2).doubles(150, 0.5, 2).toArray();
    RegressionPath path = fit(sample.builder().weights(weights), Map.of());
    assertThat(path.selectedPoint().coefficients()).containsKey("x0").hasSizeLessThan(3);

    for (double unit : new double[] {1e-90, 0.01, 500, 1e90}) {
      double[] scaled = Arrays.stream(weights).map(w -> w * unit).toArray();
      RegressionPath other = fit(sample.builder().weights(scaled), Map.of());
      assertThat(other.selected()).isEqualTo(path.selected());
      assertThat(other.warnings()).isEmpty();
    }
  }

  @ParameterizedTest
  @EnumSource(names = {"GAUSSIAN", "BINOMIAL", "POISSON"})
  void frequenciesSelectAsTheRepeatedRowsDo(Family family) {
    SparseSample sample = new SparseSample(family, 60, 8, 3, 0.6, 0.2);
    double[] repeats = new Random(3).ints(60, 1, 9).asDoubleStream().toArray();
    int[] rows =
        IntStream.range(0, 60)
            .flatMap(i -> IntStream.generate(() -> i).limit((long) repeats[i]))
            .toArray();
    DatasetBuilder repeated =
        Dataset.builder(IntStream.of(rows).mapToObj(i -> sample.x[i]).toArray(double[][]::new))
            .family(family)
            .target(IntStream.of(rows).mapToDouble(i -> sample.y[i]).toArray());

    int selected =
        fit(sample.builder().weights(repeats), Map.of("weight_type", "frequency")).selected();

    assertThat(selected).isEqualTo(fit(repeated, Map.of()).selected());
    assertThat(selected).isGreaterThan(fit(sample.builder().weights(repeats), Map.of()).selected());
  }

  @Test
  void oneDominantRowSelectsNoFeature() {
    SparseSample sample = new SparseSample(Family.GAUSSIAN, 50, 5, 4, 1);
    double[] weights = IntStream.range(0, 50).mapToDouble(i -> i == 0 ? 1e18 : 1).toArray();

    assertThat(fit(sample.builder().weights(weights), Map.of()).selected()).isZero();
  }

  @Test
  void jointTargetsOfNoiseSelectNothing() {
    SparseSample sample = new SparseSample(Family.GAUSSIAN, 30, 50, 5);
    double[] other = new SparseSample(Family.GAUSSIAN, 30, 1, 6).y;
    Dataset data = sample.builder().target("z", other).build();

    assertThat(Regression.fit(data, FitOptions.fromMap(Map.of("multi_target", "joint"))))
        .hasSize(2)
        .allMatch(path -> path.selectedPoint().coefficients().isEmpty());
  }

  @Test
  void ridgeWithFewRowsAsksForFolds() {
    Map<String, Object> ridge = Map.of("alpha", 0);
    SparseSample few = new SparseSample(Family.GAUSSIAN, 40, 30, 7, 1);

    assertThat(fit(few.builder(), ridge).warnings())
        .singleElement()
        .asString()
        .contains("give 'folds'");
    assertThat(fit(few.builder().folds(5), ridge).warnings()).isEmpty();
  }

  @Test
  void weightsThatLookLikeTrialsAskForTheirType() {
    DatasetBuilder shares =
        Dataset.builder(new double[][] {{0}, {1}, {2}, {3}, {4}})
            .family(Family.BINOMIAL)
            .target(new double[] {0.1, 0.12, 0.15, 0.18, 0.22})
            .weights(new double[] {900, 1000, 1100, 1000, 800});

    assertThat(fit(shares, Map.of()).warnings())
        .singleElement()
        .asString()
        .contains("weight_type: frequency");
    assertThat(fit(shares, Map.of("weight_type", "relative")).warnings()).isEmpty();
    RegressionPath trials = fit(shares, Map.of("weight_type", "frequency"));
    assertThat(trials.selectedPoint().coefficients()).containsKey("x0");
    assertThat(trials.warnings()).isEmpty();
  }

  private static Recovery recovery(
      Family family, int n, int p, double effect, Map<String, ?> keys) {
    Set<String> truth = effect == 0 ? Set.of() : TRUE_FEATURES;
    int exact = 0;
    int complete = 0;
    int noise = 0;
    for (int seed = 0; seed < DRAWS; seed++) {
      SparseSample sample = new SparseSample(family, n, p, seed, effect, effect, -effect);
      Set<String> found = fit(sample.builder(), keys).selectedPoint().coefficients().keySet();
      exact += found.equals(truth) ? 1 : 0;
      complete += found.containsAll(truth) ? 1 : 0;
      noise += (int) found.stream().filter(name -> !truth.contains(name)).count();
    }
    Recovery recovery = new Recovery(exact, complete, noise);
    if (System.getProperty("selection.draws") != null) {
      System.out.printf("%s, %d x %d, effect %s, %s: %s%n", family, n, p, effect, keys, recovery);
    }
    return recovery;
  }
}
