package io.gramstream;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.gramstream.path.FitOptions;
import io.gramstream.path.LarsType;
import io.gramstream.path.Method;
import io.gramstream.path.PathPoint;
import io.gramstream.path.RegressionPath;
import java.io.IOException;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.MethodSource;

class LarsTypesTest {
  @ParameterizedTest
  @MethodSource("io.gramstream.HardDesign#cases")
  void everyStepMeetsTheConditionsOfItsType(HardDesign shape, int seed) {
    Random random = new Random(1_000_003L * seed);
    Rows rows = shape.rows(random);
    Map<String, Double> factors = seed % 3 == 0 ? Map.of() : factors(rows, random);
    for (LarsType type : LarsType.values()) {
      FitOptions options = lars(type).standardize(seed % 2 == 0).penaltyFactor(factors).build();
      RegressionPath path = rows.fit(options);

      KnotConditions conditions = new KnotConditions(rows, options);
      conditions.assertHold(path);
      List<Double> lambdas = path.points().stream().map(PathPoint::lambda).toList();
      assertThat(lambdas).isSortedAccordingTo((a, b) -> b.compareTo(a)).doesNotHaveDuplicates();
      assertThat(lambdas).as("%s", type).endsWith(0.0);
      for (int draw = 0; draw < 4; draw++) {
        conditions.assertFigures(path.points().get(random.nextInt(lambdas.size())));
        conditions.assertFigures(path.atFraction(random.nextDouble()));
      }
    }
  }

  @Test
  void coefficientThatEntersOnAMinuteStepIsNotRoundedAway() {
    everyStepMeetsTheConditionsOfItsType(HardDesign.BADLY_SCALED, 621);
  }

  /** The definition itself: many tiny moves, each of the feature most correlated at the time. */
  @Test
  void stagewiseIsTheLimitOfTinyGreedyMoves() throws IOException {
    Rows rows = Rows.diabetes();
    List<double[]> columns = rows.columns.stream().map(rows::centred).toList();
    double[] units = columns.stream().mapToDouble(rows::unit).toArray();
    double[][] gram = new double[10][10];
    double[] correlations = new double[10];
    for (int j = 0; j < 10; j++) {
      correlations[j] = rows.meanProduct(columns.get(j), rows.y) / units[j];
      for (int k = 0; k < 10; k++) {
        gram[j][k] = rows.meanProduct(columns.get(j), columns.get(k)) / (units[j] * units[k]);
      }
    }
    double lambda = 0.1;
    double[] moved = new double[10];
    for (int best = 2; Math.abs(correlations[best]) > lambda; ) {
      double move = Math.copySign(1e-4, correlations[best]);
      double[] products = gram[best];
      moved[best] += move;
      Arrays.setAll(correlations, k -> correlations[k] - move * products[k]);
      for (int k = 0; k < 10; k++) {
        best = Math.abs(correlations[k]) > Math.abs(correlations[best]) ? k : best;
      }
    }

    double[] stagewise =
        rows.fit(lars(LarsType.STAGEWISE).build()).atLambda(lambda).coefficientArray();
    double[] lasso = rows.fit(lars(LarsType.LASSO).build()).atLambda(lambda).coefficientArray();
    Arrays.setAll(stagewise, j -> stagewise[j] * units[j]);
    assertThat(stagewise).containsExactly(moved, within(0.02));
    assertThat(Math.abs(lasso[6] * units[6] - moved[6])).isGreaterThan(0.2);
  }

  @Test
  void stagewiseHoldsTheFeaturesThatLeave() throws IOException {
    List<PathPoint> knots = Rows.diabetes().fit(lars(LarsType.STAGEWISE).build()).points();

    assertThat(knots).hasSize(14);
    assertThat(knots.get(8).left()).containsExactly("x2", "x6");
    assertThat(knots.get(8).coefficients().get("x2")).isCloseTo(5.629089525528, within(1e-9));
  }

  @ParameterizedTest
  @EnumSource(LarsType.class)
  void unpenalisedFeaturesAreFittedAtTheFirstPoint(LarsType type) throws IOException {
    Rows rows = Rows.diabetes();
    RegressionPath path = rows.fit(lars(type).penaltyFactor(Map.of("x0", 0)).build());

    double[] age = rows.centred(rows.columns.get(0));
    PathPoint first = path.points().get(0);
    assertThat(first.entered()).containsExactly("x0");
    assertThat(first.coefficients().get("x0"))
        .isCloseTo(rows.meanProduct(age, rows.y) / rows.meanProduct(age, age), within(1e-12));
    assertThat(path.nullDeviance().orElseThrow()).isGreaterThan(first.deviance().orElseThrow());
  }

  @ParameterizedTest
  @MethodSource("io.gramstream.HardDesign#cases")
  void limitsEndThePathAtTheLastKnotWithinThem(HardDesign shape, int seed) {
    Rows rows = shape.rows(new Random(1_000_003L * seed));
    LarsType type = List.of(LarsType.values()).get(seed % 4);
    int limit = 2 + seed % 7;
    List<PathPoint> whole = rows.fit(lars(type).build()).points();
    int withinNonzero = 1;
    while (withinNonzero < whole.size()
        && everUsed(whole.subList(withinNonzero - 1, withinNonzero + 1)) <= limit) {
      withinNonzero++;
    }
    int withinEntered = 1;
    while (withinEntered < whole.size() && everUsed(whole.subList(0, withinEntered + 1)) <= limit) {
      withinEntered++;
    }

    RegressionPath byNonzero = rows.fit(lars(type).maxNonzero(limit).build());
    assertThat(byNonzero.points()).hasSize(withinNonzero);
    assertThat(byNonzero.warnings().toString().contains("max_nonzero"))
        .isEqualTo(withinNonzero < whole.size());
    assertThat(rows.fit(lars(type).maxEntered(limit).build()).points()).hasSize(withinEntered);
  }

  private static long everUsed(List<PathPoint> knots) {
    return knots.stream().flatMap(knot -> knot.coefficients().keySet().stream()).distinct().count();
  }

  /** Few distinct factors, so that ties survive them; the first feature is always penalised. */
  private static Map<String, Double> factors(Rows rows, Random random) {
    double[] choices = {0, 0.01, 0.5, 1, 1, 1, 1, 2, 2, 30};
    Map<String, Double> factors = new HashMap<>();
    rows.features().stream()
        .skip(1)
        .forEach(name -> factors.put(name, choices[random.nextInt(choices.length)]));
    return factors;
  }

  private static FitOptions.Builder lars(LarsType type) {
    return FitOptions.builder().method(Method.LARS).larsType(type);
  }
}
