package io.gramstream;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.gramstream.path.FitOptions;
import io.gramstream.path.PathPoint;
import io.gramstream.path.RegressionPath;
import io.gramstream.path.Updates;
import java.io.IOException;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class DescentOptionsTest {
  @ParameterizedTest
  @MethodSource("io.gramstream.HardDesign#cases")
  void anyMixIsOptimalAndTheSameFromAnyStartAndEitherUpdates(HardDesign shape, int seed) {
    Random random = new Random(7_000_003L * seed + shape.name().length());
    Rows rows = shape.rows(random);
    FitOptions options = mix(rows, random).nlambda(random.nextBoolean() ? 25 : 4).build();
    KktAssertions optimality = new KktAssertions(rows, options);

    RegressionPath cold = rows.fit(options);
    RegressionPath earlier = rows.head(rows.y.length - 2, rows.columns.size() - 1).fit(options);
    RegressionPath warm = Regression.fit(rows.partitioned(7), options, List.of(earlier)).get(0);
    RegressionPath naive =
        Regression.fit(rows.kept(seed % 2 == 0), options.with(Map.of("updates", "naive"))).get(0);

    for (RegressionPath path : List.of(cold, warm, naive)) {
      optimality.assertOptimal(path);
    }
    // At 0 there is no tie to break: feature order decides only where no bound does.
    if (cold.points().get(0).lambda() > 0) {
      optimality.assertSameCoefficients(warm, cold);
      optimality.assertSameCoefficients(naive, cold);
    }
  }

  @ParameterizedTest
  @MethodSource("io.gramstream.HardDesign#cases")
  void anyMixIsOptimalAtZeroAndInAnyOrder(HardDesign shape, int seed) {
    Random random = new Random(9_000_011L * seed + shape.name().length());
    Rows rows = shape.rows(random);
    FitOptions.Builder mix = mix(rows, random);
    double top = rows.fit(mix.build().with(Map.of("nlambda", 1))).points().get(0).lambda();
    FitOptions options =
        mix.lambda(0.01 * top, 0, 0.3 * top, 2 * top)
            .updates(seed % 2 == 0 ? Updates.NAIVE : Updates.COVARIANCE)
            .build();

    new KktAssertions(rows, options).assertOptimal(Regression.fit(rows.kept(true), options).get(0));
  }

  @ParameterizedTest
  @MethodSource("io.gramstream.HardDesign#cases")
  void gridStartsAtTheLeastLambdaThatHoldsThePenalisedFeatures(HardDesign shape, int seed) {
    Random random = new Random(5_000_011L * seed + shape.name().length());
    Rows rows = shape.rows(random);
    FitOptions options = mix(rows, random).alpha(seed % 2 == 0 ? 1 : 0.4).build();
    PathPoint first = rows.fit(options.with(Map.of("nlambda", 1))).points().get(0);
    double[] above = penalisedAt(10 * first.lambda() + 1, rows, options);

    if (first.lambda() == 0) {
      assertThat(new KktAssertions(rows, options).kkt(first)).isLessThan(1e-9);
    } else {
      assertThat(penalised(first, options)).containsExactly(above);
      assertThat(penalisedAt(0.999 * first.lambda(), rows, options)).isNotEqualTo(above);
    }
  }

  @Test
  void factorsAreRescaledAndAnUnpenalisedFeatureIsFittedFirst() throws IOException {
    Rows rows = Rows.diabetes();
    FitOptions options =
        FitOptions.builder().penaltyFactor(Map.of("x0", 0, "x2", 3, "x9", 0.2, "x99", 50)).build();

    PathPoint first = rows.fit(options).points().get(0);

    // From glmnet 4.1-6.
    assertThat(first.lambda()).isCloseTo(127.9479170029, withinPercentage(1e-8));
    assertThat(first.coefficients()).containsOnlyKeys("x0");
    assertThat(first.coefficients().get("x0")).isCloseTo(1.104956714373, within(1e-10));
  }

  @Test
  void coefficientAtABoundIsThatVeryNumber() throws IOException {
    FitOptions options =
        FitOptions.builder()
            .lower(Map.of("x1", -0.7, "x0", 0.3, "x7", 1.1))
            .upper(Map.of("x2", 4.1, "x7", 1.1))
            .build();

    List<PathPoint> points = Rows.diabetes().fit(options).points();

    assertThat(points.get(0).coefficients()).isEqualTo(Map.of("x0", 0.3, "x7", 1.1));
    assertThat(points.get(99).coefficients())
        .containsAllEntriesOf(Map.of("x1", -0.7, "x2", 4.1, "x7", 1.1));
  }

  @ParameterizedTest
  @ValueSource(strings = {"max_nonzero", "max_entered"})
  void limitEndsThePathJustBeforeItIsPassed(String key) throws IOException {
    Rows rows = Rows.diabetes();
    List<PathPoint> whole = rows.fit(FitOptions.defaults()).points();
    Set<String> counted = new HashSet<>();
    int within = -1;
    while (counted.size() <= 6) {
      if (key.equals("max_nonzero")) {
        counted.clear();
      }
      counted.addAll(whole.get(++within).coefficients().keySet());
    }

    RegressionPath path = rows.fit(FitOptions.fromMap(Map.of(key, 6)));

    assertThat(path.points()).hasSize(within);
    assertThat(path.warnings()).singleElement().asString().startsWith(key + " is 6");
  }

  @Test
  void featureThatLeftStillCountsAsEntered() throws IOException {
    Rows rows = Rows.diabetes();
    // At the first lambda x6 is in and x0 is not; at the second it is the other way round.
    FitOptions.Builder options = FitOptions.builder().lambda(0.25, 0.08);

    assertThat(rows.fit(options.maxNonzero(9).build()).points()).hasSize(2);
    assertThat(rows.fit(options.maxEntered(9).build()).points()).hasSize(1);
  }

  @Test
  void firstPointPastALimitIsTheWholePath() throws IOException {
    RegressionPath path =
        Rows.diabetes().fit(FitOptions.builder().lambda(1, 40).maxNonzero(2).build());

    assertThat(path.points()).extracting(PathPoint::lambda).containsExactly(1.0);
    assertThat(path.warnings()).singleElement().asString().contains("at the first point");
  }

  @Test
  void startAtTheAnswerLeavesOneSolve() throws IOException {
    Rows rows = Rows.diabetes();
    FitOptions.Builder options = FitOptions.builder().lambda(0.1);
    PathPoint cold = rows.fit(options.build()).selectedPoint();

    PathPoint started = rows.fit(options.start(cold.coefficients()).build()).selectedPoint();

    assertThat(cold.iterations()).isGreaterThan(1);
    assertThat(started.iterations()).isEqualTo(1);
    assertThat(started.coefficientArray()).containsExactly(cold.coefficientArray(), within(1e-9));
  }

  /** Random factors, bounds on either side of 0, a start, and any alpha. */
  static FitOptions.Builder mix(Rows rows, Random random) {
    Map<String, Double> factors = new HashMap<>();
    Map<String, Double> lower = new HashMap<>();
    Map<String, Double> upper = new HashMap<>();
    Map<String, Double> start = new HashMap<>();
    double unpenalised = random.nextInt(3) * Math.min(0.2, 2.0 / rows.columns.size());
    double weighted = random.nextInt(2) * 0.5;
    double bounded = random.nextInt(3) * 0.45;
    for (int j = 0; j < rows.columns.size(); j++) {
      String name = "x" + j;
      double unit = 0.2 * rows.targetUnit() / rows.unit(rows.columns.get(j));
      if (random.nextDouble() < unpenalised) {
        factors.put(name, 0.0);
      } else if (random.nextDouble() < weighted) {
        factors.put(name, Math.exp(random.nextGaussian()));
      }
      if (random.nextDouble() < bounded) {
        double a = unit * random.nextDouble();
        switch (random.nextInt(12)) {
          case 0, 1, 2 -> lower.put(name, 0.0);
          case 3 -> upper.put(name, 0.0);
          case 4 -> lower.put(name, a / 4);
          case 5 -> upper.put(name, -a / 4);
          case 6 -> {
            lower.put(name, a / 4);
            upper.put(name, a / 4);
          }
          default -> {
            lower.put(name, -a);
            upper.put(name, unit * random.nextDouble());
          }
        }
      }
      start.put(name, unit * random.nextGaussian() / 10);
    }
    double[] alphas = {1, 1, 1, 0.9, 0.3, 0.02, 0};
    return FitOptions.builder()
        .alpha(alphas[random.nextInt(alphas.length)])
        .standardize(random.nextInt(3) > 0)
        .scaleResponse(random.nextBoolean())
        .penaltyFactor(factors)
        .lower(lower)
        .upper(upper)
        .start(random.nextBoolean() ? start : Map.of());
  }

  private static double[] penalisedAt(double lambda, Rows rows, FitOptions options) {
    return penalised(rows.fit(options.with(Map.of("lambda", lambda))).selectedPoint(), options);
  }

  private static double[] penalised(PathPoint point, FitOptions options) {
    double[] coefficients = point.coefficientArray();
    for (int j = 0; j < coefficients.length; j++) {
      coefficients[j] =
          options.penaltyFactor().getOrDefault("x" + j, 1.0) > 0 ? coefficients[j] : 0;
    }
    return coefficients;
  }
}
