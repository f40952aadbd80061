package io.gramstream.internal.aggregate;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.gramstream.Regression;
import io.gramstream.family.Family;
import io.gramstream.internal.features.formula.FeatureKey;
import io.gramstream.internal.features.formula.Formula;
import io.gramstream.internal.features.formula.Row;
import io.gramstream.internal.solver.data.RowBlockStore;
import io.gramstream.path.FitOptions;
import io.gramstream.path.PathPoint;
import io.gramstream.path.RegressionPath;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class GlmStatisticsTest {
  private static final FitOptions NEWTON = FitOptions.fromMap(Map.of("method", "newton"));

  private final Random random = new Random(1);
  private final GlmStatistics live = statistics(DecayAndWindow.NONE);

  @Test
  void rowsWithNoEventStillCountOnceCondensed() {
    for (int i = 1; i <= 250_000; i++) {
      live.accept(row(i > 100_000 && i % 50_000 == 25_000 ? 1 : 0, 0, 0, 0));
      if (i % 1000 == 0) {
        live.condense();
      }
      if (i == 100_000) {
        assertThat(live.storedBytes()).isLessThan(1000);
        assertThat(fit(live).warnings()).anyMatch(warning -> warning.contains("0 in every row"));
      }
    }
    // Without the first 100,000 rows, the log of the rate would be 0.51 higher.
    assertThat(fit(live).selectedPoint().intercept())
        .isCloseTo(Math.log(3 / 250_000.0), within(0.25));
  }

  @Test
  void aRareLevelThatComesARowAtATimeKeepsItsEffectOrGetsAWarning() {
    GlmStatistics exact = statistics(DecayAndWindow.NONE);
    for (int i = 1; i <= 6000; i++) {
      int level = i < 1000 || i % 50 > 1 ? 0 : 1 + i % 50;
      double x = random.nextGaussian();
      Row row =
          row(
              level < 2 && random.nextDouble() < Family.BINOMIAL.mean(x + level) ? 1 : 0,
              x,
              level,
              0);
      exact.accept(row);
      live.accept(row);
      if (i % 20 == 0) {
        live.condense();
      }
    }
    PathPoint best = fit(exact).selectedPoint();
    assertThat(fit(live).selectedPoint().coefficients().get("f=1"))
        .isCloseTo(best.coefficients().get("f=1"), within(best.stdErrors().get("f=1") / 2));
    assertThat(fit(live).warnings())
        .singleElement()
        .asString()
        .contains("one class in the rows of 'f=2'");
  }

  @ParameterizedTest
  @ValueSource(strings = {"group_lasso", "mcp"})
  void aLightPenaltyOnCondensedRowsIsCloseToTheExactFit(String penalty) {
    GlmStatistics exact = statistics(DecayAndWindow.NONE);
    for (int i = 1; i <= 3000; i++) {
      double x = random.nextGaussian();
      Row row = row(random.nextDouble() < Family.BINOMIAL.mean(x + i % 3 - 1) ? 1 : 0, x, i % 3, 0);
      exact.accept(row);
      live.accept(row);
      if (i % 1000 == 0) {
        live.condense();
      }
    }
    FitOptions options = FitOptions.fromMap(Map.of("penalty", penalty, "lambda", 0.01));

    PathPoint point = Regression.fit(live.dataset(), options).get(0).selectedPoint();

    assertThat(live.isExact()).isFalse();
    assertThat(point.converged()).isTrue();
    assertThat(point.coefficientArray())
        .containsExactly(
            Regression.fit(exact.dataset(), options).get(0).selectedPoint().coefficientArray(),
            within(0.02));
  }

  /** The exact error is then infinite but for the tolerance, and no quadratic can follow it. */
  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aLiveCvErrorIsCloseUnlessATrainingSetHasALevelInOneClass(boolean oneClass) {
    GlmStatistics exact = statistics(DecayAndWindow.NONE, 2);
    GlmStatistics condensed = statistics(DecayAndWindow.NONE, 2);
    for (int i = 0; i < 1200; i++) {
      double x = random.nextGaussian();
      boolean rare = i % 100 < 2;
      boolean rareEvent = i / 100 % 2 == 0 || (oneClass && i % 2 == 0);
      boolean event = rare ? rareEvent : random.nextDouble() < Family.BINOMIAL.mean(x);
      Row row = row(event ? 1 : 0, x, rare ? 1 : 0, 0);
      row.setGroupTimeFold(List.of(), 0, i % 2);
      exact.accept(row);
      condensed.accept(row);
      if (i % 100 == 99) {
        condensed.condense();
      }
    }

    double ratio =
        fit(condensed).selectedPoint().cvError().orElseThrow()
            / fit(exact).selectedPoint().cvError().orElseThrow();
    if (oneClass) {
      assertThat(ratio).isLessThan(0.92);
      assertThat(fit(condensed).warnings())
          .singleElement()
          .asString()
          .contains("'f=1'", "below the exact");
      assertThat(fit(exact).warnings())
          .singleElement()
          .asString()
          .contains("'f=1'", "only by the tolerance");
    } else {
      assertThat(ratio).isCloseTo(1, within(0.002));
      assertThat(fit(condensed).warnings()).isEmpty();
    }
  }

  @ParameterizedTest
  @ValueSource(doubles = {20, 1e4, 1e11})
  void sharesOfManyTrialsAreCondensedCloseToTheExactFit(double trials) {
    GlmStatistics exact = statistics(DecayAndWindow.NONE);
    for (int i = 1; i <= 3000; i++) {
      double x = random.nextDouble(-1, 1);
      double expected = 3 * Math.exp(x);
      Row row = row(0, x, 0, 0);
      row.dense()[0] = Math.rint(expected * random.nextDouble(2)) / trials;
      row.setWeight(trials);
      exact.accept(row);
      live.accept(row);
      if (i % 100 == 0) {
        live.condense();
      }
    }

    assertThat(live.storedBytes()).isLessThan(1000);
    PathPoint best = fit(exact).selectedPoint();
    assertThat(fit(live).selectedPoint().coefficients().get("x"))
        .isCloseTo(best.coefficients().get("x"), within(best.stdErrors().get("x") / 5));
  }

  @Test
  void separatedClassesAreNotCondensed() {
    for (int i = 0; i < 2000; i++) {
      double x = random.nextGaussian();
      live.accept(row(x > 0 ? 1 : 0, x, 0, 0));
    }
    live.condense();
    assertThat(fit(live).warnings())
        .anyMatch(warning -> warning.contains("separate the two classes"));
  }

  @Test
  void aWindowAndDecayOverMergedPartsAreWeightsOnRows() {
    DecayAndWindow decay = new DecayAndWindow(3000, 1000, 6);
    List<GlmStatistics> parts = List.of(statistics(decay), statistics(decay));
    for (int time = 0; time < 20_000; time++) {
      double x = random.nextGaussian();
      Row row =
          row(
              random.nextDouble() < Family.BINOMIAL.mean(x) ? 1 : 0,
              x,
              time < 9000 ? 3 : time % 3,
              time);
      parts.get(time / 7 % 2).accept(row);
      row.setWeight(time < 14_000 ? 0 : Math.pow(2, (time - 19_999) / 3000.0));
      live.accept(row);
    }
    parts.get(0).combine(parts.get(1));
    assertThat(parts.get(0).rows()).isEqualTo(6000);
    Map<String, Double> decayed = fit(parts.get(0)).selectedPoint().coefficients();
    assertThat(decayed).containsOnlyKeys("x", "f=1", "f=2");
    fit(live)
        .selectedPoint()
        .coefficients()
        .forEach((name, value) -> assertThat(decayed.get(name)).isCloseTo(value, within(1e-9)));
  }

  private static RegressionPath fit(SufficientStatistics statistics) {
    return Regression.fit(statistics.dataset(), NEWTON).get(0);
  }

  private static GlmStatistics statistics(DecayAndWindow decay) {
    return statistics(decay, 1);
  }

  private static GlmStatistics statistics(DecayAndWindow decay, int folds) {
    return new GlmStatistics(
        new AggregationSpec(
            Formula.parse("y ~ x + factor(f)"),
            folds,
            decay,
            AggregationSpec.RowRetention.NEVER,
            Family.BINOMIAL,
            1.5,
            RowBlockStore.HEAP,
            0));
  }

  /** Level 0 is the reference. */
  private static Row row(int y, double x, int level, long time) {
    Row row = new Row(new double[] {y, x});
    if (level > 0) {
      row.sparse().add(new FeatureKey(1, List.of(Integer.toString(level))), 1);
    }
    row.setGroupTimeFold(List.of(), time, 0);
    return row;
  }
}
