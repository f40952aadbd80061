package io.gramstream.internal.aggregate;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.gramstream.Regression;
import io.gramstream.family.Family;
import io.gramstream.internal.features.formula.FeatureKey;
import io.gramstream.internal.features.formula.Formula;
import io.gramstream.internal.features.formula.Row;
import io.gramstream.internal.features.formula.RowAttributes;
import io.gramstream.internal.solver.data.RowBlockStore;
import io.gramstream.path.Criterion;
import io.gramstream.path.FitOptions;
import io.gramstream.path.Method;
import io.gramstream.path.PathPoint;
import io.gramstream.path.RegressionPath;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Live statistics with a sample, against the exact fit of the same rows. */
class WeightedSampleTest {
  private static final int SAMPLE = 600;
  private static final int ROWS = 6000;
  private static final FitOptions NEWTON = FitOptions.builder().method(Method.NEWTON).build();

  private final Random random = new Random(1);

  static Stream<Family> families() {
    return Stream.of(Family.values()).filter(family -> family != Family.GAUSSIAN);
  }

  @ParameterizedTest
  @MethodSource("families")
  void theWholePathIsCloseAndTheStateIsBounded(Family family) {
    GlmStatistics exact = statistics(family, SAMPLE, DecayAndWindow.NONE, 3);
    GlmStatistics live = statistics(family, SAMPLE, DecayAndWindow.NONE, 3);
    feed(0, SAMPLE, 100, exact, live);
    assertThat(live.isExact()).isTrue();
    feed(SAMPLE, ROWS, 300, exact, live);
    assertThat(live.isExact()).isFalse();
    assertThat(live.rows()).isEqualTo(ROWS);
    assertThat(live.condensed().sample().rows().countAt(ROWS)).isEqualTo(SAMPLE);
    assertThat(gap(live, exact)).isLessThan(1);
    assertThat(nullModelError(live, exact)).isLessThan(0.001);

    FitOptions keys = FitOptions.builder().lambda(0.1, 0.001).build();
    List<PathPoint> own = Regression.fit(live.dataset(), keys).get(0).points();
    List<PathPoint> right = Regression.fit(exact.dataset(), keys).get(0).points();
    assertThat(own.get(1).deviance().orElseThrow())
        .isCloseTo(
            right.get(1).deviance().orElseThrow(),
            withinPercentage(family == Family.COX ? 5 : 0.1));
    assertThat(own.get(0).cvError().orElseThrow() - own.get(1).cvError().orElseThrow())
        .isCloseTo(
            right.get(0).cvError().orElseThrow() - right.get(1).cvError().orElseThrow(),
            withinPercentage(10));
    // Risk sets of a few hundred weighted rows hold a little less information than the whole ones.
    assertThat(best(live).stdErrors().get("a"))
        .isCloseTo(
            best(exact).stdErrors().get("a"), withinPercentage(family == Family.COX ? 10 : 5));
  }

  @ParameterizedTest
  @EnumSource(names = {"POISSON", "MULTINOMIAL", "COX"})
  void mergedPartsDecayAndLeaveAWindow(Family family) {
    DecayAndWindow decay = new DecayAndWindow(3000, 1000, 4);
    GlmStatistics exact = statistics(family, SAMPLE, decay, 1);
    GlmStatistics backfill = statistics(family, SAMPLE, decay, 1);
    GlmStatistics live = statistics(family, SAMPLE, decay, 1);
    feed(0, 4000, 4000, exact, backfill);
    feed(4000, ROWS, 500, exact, live);
    live.combine(backfill);
    assertThat(live.rows()).isEqualTo(4000);
    assertThat(live.weight()).isCloseTo(exact.weight(), withinPercentage(1e-9));
    assertThat(gap(live, exact)).isLessThan(1);

    feed(20_000, 20_100, 50, exact, live);
    assertThat(live.isExact()).isTrue();
    assertThat(live.storedBytes()).isLessThan(2 * exact.storedBytes());
    assertThat(gap(live, exact)).isLessThan(1e-6);
  }

  @Test
  void classesThatHaveLeftTheWindowDoNotCountTowardsTheLimit() {
    GlmStatistics live = statistics(Family.MULTINOMIAL, SAMPLE, new DecayAndWindow(0, 10, 2), 1);
    for (int time = 0; time < 1000; time++) {
      Row row = row(Family.MULTINOMIAL, time, 1).copy(FeatureKey::isFeature);
      row.sparse().add(RowAttributes.ofClass("c" + time / 10), 1);
      live.accept(row);
      live.condense();
    }
    assertThat(live.classes()).containsExactly("c98", "c99");
    assertThat(live.retained().columns()).hasSizeLessThan(4);
  }

  /**
   * Without a feature, the fit is far from every anchor, and rests on the sample alone. Both its
   * error and the estimate of that are random, so several streams are compared.
   */
  @ParameterizedTest
  @CsvSource({"40, true", "3000, false"})
  void aFitWarnsIfItsSampleLeavesItFarOff(int sample, boolean farOff) {
    FitOptions options = NEWTON.with(Map.of("exclude", List.of("a")));
    double squares = 0;
    int warned = 0;
    for (int stream = 0; stream < 5; stream++) {
      GlmStatistics exact = statistics(Family.BINOMIAL, sample, DecayAndWindow.NONE, 1);
      GlmStatistics live = statistics(Family.BINOMIAL, sample, DecayAndWindow.NONE, 1);
      for (int i = 1; i <= 8000; i++) {
        Row row = row(Family.BINOMIAL, i, 1);
        row.dense()[0] = random.nextDouble() < Family.BINOMIAL.mean(5 * row.dense()[1]) ? 1 : 0;
        accept(row, i % 4000 == 0, exact, live);
      }
      RegressionPath path = Regression.fit(live.dataset(), options).get(0);
      PathPoint right = Regression.fit(exact.dataset(), options).get(0).selectedPoint();
      double gap = path.selectedPoint().coefficients().get("b") - right.coefficients().get("b");
      squares += Math.pow(gap / right.stdErrors().get("b"), 2);
      warned +=
          path.warnings().stream().anyMatch(warning -> warning.contains("from the exact fit's"))
              ? 1
              : 0;
    }
    assertThat(Math.sqrt(squares / 5) > 2).isEqualTo(farOff);
    assertThat(warned).isBetween(farOff ? 3 : 0, farOff ? 5 : 0);
  }

  @Test
  void anEffectFarOutsideThePriorIsNotShrunk() {
    GlmStatistics exact = statistics(Family.BINOMIAL, 0, DecayAndWindow.NONE, 1);
    GlmStatistics live = statistics(Family.BINOMIAL, 0, DecayAndWindow.NONE, 1);
    for (int i = 1; i <= ROWS; i++) {
      Row row = row(Family.BINOMIAL, i, 1);
      row.dense()[0] = random.nextDouble() < Family.BINOMIAL.mean(15 * row.dense()[1]) ? 1 : 0;
      accept(row, i % 500 == 0, exact, live);
    }
    assertThat(live.isExact()).isFalse();
    assertThat(best(live).coefficients().get("a"))
        .isCloseTo(best(exact).coefficients().get("a"), within(best(exact).stdErrors().get("a")));
  }

  @Test
  void coxIsAsCloseAtOneRowATriggerAsAtAThousand() {
    for (int rowsATrigger : new int[] {1, 1000}) {
      GlmStatistics exact = statistics(Family.COX, SAMPLE, DecayAndWindow.NONE, 1);
      GlmStatistics live = statistics(Family.COX, SAMPLE, DecayAndWindow.NONE, 1);
      feed(0, 3000, rowsATrigger, exact, live);
      assertThat(live.isExact()).isFalse();
      assertThat(gap(live, exact)).isLessThan(1);
    }
  }

  @Test
  void strataTooSmallToSampleGetAWarning() {
    GlmStatistics exact = statistics(Family.COX, SAMPLE, DecayAndWindow.NONE, 1);
    GlmStatistics live = statistics(Family.COX, SAMPLE, DecayAndWindow.NONE, 1);
    for (int i = 0; i < 3000; i++) {
      Row row = row(Family.COX, i, 1).copy(key -> key.term() != RowAttributes.STRATUM);
      row.sparse().add(RowAttributes.ofStratum(List.of("set " + i / 5)), 1);
      accept(row, i % 500 == 499, exact, live);
    }
    assertThat(Regression.fit(live.dataset(), NEWTON).get(0).warnings())
        .singleElement()
        .asString()
        .contains("raise sample_rows");
    assertThat(best(live).coefficients().get("a"))
        .isCloseTo(best(exact).coefficients().get("a"), within(best(exact).stdErrors().get("a")));
  }

  @ParameterizedTest
  @ValueSource(ints = {0, SAMPLE})
  void aClassThatComesInMidStreamIsTakenInOrGetsAWarning(int sample) {
    GlmStatistics exact = statistics(Family.MULTINOMIAL, sample, DecayAndWindow.NONE, 1);
    GlmStatistics live = statistics(Family.MULTINOMIAL, sample, DecayAndWindow.NONE, 1);
    for (int i = 0; i < ROWS; i++) {
      Row row = row(Family.MULTINOMIAL, i, 1);
      if (i > ROWS / 2 || row.valueOf(RowAttributes.ofClass("2")) == 0) {
        accept(row, i % 300 > 297, exact, live);
      }
    }
    assertThat(live.classes()).containsExactly("0", "1", "2");
    List<String> warnings = Regression.fit(live.dataset(), NEWTON).get(0).warnings();
    if (sample == 0) {
      assertThat(warnings).singleElement().asString().contains("before a class appeared");
    } else {
      assertThat(warnings).isEmpty();
      assertThat(gap(live, exact)).isLessThan(3);
    }
  }

  /** So release 0.1.0's state is: quadratics, and no sample. */
  @Test
  void rowsCondensedWithNoSampleGoOnBesideSampledOnesAndTheSampleCanBeDropped() {
    GlmStatistics exact = statistics(Family.POISSON, 0, DecayAndWindow.NONE, 1);
    GlmStatistics before = statistics(Family.POISSON, 0, DecayAndWindow.NONE, 1);
    feed(0, 1000, 500, exact, before);
    GlmStatistics live = statistics(Family.POISSON, SAMPLE, DecayAndWindow.NONE, 1);
    live.combine(before);
    feed(1000, ROWS, 500, exact, live);
    GlmStatistics after = statistics(Family.POISSON, 0, DecayAndWindow.NONE, 1);
    after.combine(live);
    after.condense();
    assertThat(after.storedBytes()).isLessThan(2000);
    assertThat(nullModelError(after, exact)).isGreaterThan(0.5);
    assertThat(nullModelError(live, exact)).isLessThan(nullModelError(after, exact) / 2);
    for (GlmStatistics own : List.of(live, after)) {
      assertThat(best(own).coefficients().get("a"))
          .isCloseTo(
              best(exact).coefficients().get("a"), within(best(exact).stdErrors().get("a") / 4));
    }
  }

  @Test
  void aClassThatAFitLacksCostsALargeFiniteDeviance() {
    GlmStatistics rows = statistics(Family.MULTINOMIAL, 0, DecayAndWindow.NONE, 1);
    for (String level : List.of("b", "c")) {
      Row row = new Row(new double[] {1, 1, 0});
      row.sparse().add(RowAttributes.ofClass(level), 1);
      rows.accept(row);
    }
    List<FittedTarget> fit =
        List.of(
            new FittedTarget("y=a", 0, Map.of()), new FittedTarget("y=b", 1, Map.of("a", -1.0)));
    assertThat(rows.meanDeviance(fit)).isCloseTo(2 * Math.log(2) + Math.log(1e10), within(1e-6));
  }

  /** The largest gap along the lasso path, in standard errors of the exact unpenalised fit. */
  private static double gap(GlmStatistics live, GlmStatistics exact) {
    List<RegressionPath> best = Regression.fit(exact.dataset(), NEWTON);
    FitOptions grid =
        FitOptions.builder().nlambda(6).lambdaMinRatio(0.01).select(Criterion.LAST).build();
    List<RegressionPath> right = Regression.fit(exact.dataset(), grid);
    double[] lambdas = right.get(0).points().stream().mapToDouble(PathPoint::lambda).toArray();
    List<RegressionPath> own =
        Regression.fit(
            live.dataset(), FitOptions.builder().lambda(lambdas).select(Criterion.LAST).build());
    double worst = 0;
    for (int k = 0; k < own.size(); k++) {
      assertThat(own.get(k).points()).allMatch(PathPoint::converged);
      for (int i = 0; i < lambdas.length; i++) {
        for (String name : own.get(k).features()) {
          double gap =
              own.get(k).points().get(i).coefficients().getOrDefault(name, 0.0)
                  - right.get(k).points().get(i).coefficients().getOrDefault(name, 0.0);
          worst =
              Math.max(worst, Math.abs(gap) / best.get(k).selectedPoint().stdErrors().get(name));
        }
      }
    }
    return worst;
  }

  private static double nullModelError(GlmStatistics live, GlmStatistics exact) {
    FitOptions heavy = FitOptions.builder().lambda(1e6).build();
    return Math.abs(
        Regression.fit(live.dataset(), heavy).get(0).selectedPoint().intercept()
            - Regression.fit(exact.dataset(), heavy).get(0).selectedPoint().intercept());
  }

  private static PathPoint best(GlmStatistics statistics) {
    return Regression.fit(statistics.dataset(), NEWTON).get(0).selectedPoint();
  }

  private void feed(int from, int to, int rowsATrigger, GlmStatistics exact, GlmStatistics live) {
    for (int i = from; i < to; i++) {
      accept(
          row(live.spec().family(), i, live.spec().folds()),
          (i + 1) % rowsATrigger == 0,
          exact,
          live);
    }
  }

  private static void accept(Row row, boolean trigger, GlmStatistics exact, GlmStatistics live) {
    exact.accept(row);
    live.accept(row);
    if (trigger) {
      live.condense();
    }
  }

  private static GlmStatistics statistics(
      Family family, int sample, DecayAndWindow decay, int folds) {
    Formula formula =
        Formula.parse((family == Family.COX ? "Surv(t0, t1, y)" : "y") + " ~ a + b + factor(f)");
    return new GlmStatistics(
        new AggregationSpec(
            formula,
            folds,
            decay,
            AggregationSpec.RowRetention.NEVER,
            family,
            1.5,
            RowBlockStore.HEAP,
            sample));
  }

  /** A weighted row with an offset. One feature lies far from 0, and one row in 20 has a level. */
  private Row row(Family family, int time, int folds) {
    double a = random.nextGaussian();
    double b = (a + random.nextGaussian()) / 2;
    Row row = new Row(new double[] {1, a, 1000 + b});
    boolean level = random.nextInt(20) == 0;
    if (level) {
      row.sparse().add(new FeatureKey(2, List.of("rare")), 1);
    }
    row.setOffset(family == Family.MULTINOMIAL ? 0 : random.nextDouble(-0.3, 0.3));
    row.setWeight(random.nextDouble(0.8, 1.2));
    row.setGroupTimeFold(List.of(), time, time % folds);
    double mean = family.mean(1.5 * a - 0.5 * b + (level ? 0.5 : 0) + row.offset());
    double amount = mean * random.nextExponential();
    switch (family) {
      case BINOMIAL -> row.dense()[0] = random.nextDouble() < mean ? 1 : 0;
      case POISSON -> {
        row.dense()[0] = 0;
        for (double wait = random.nextExponential();
            wait < mean;
            wait += random.nextExponential()) {
          row.dense()[0]++;
        }
      }
      case GAMMA -> row.dense()[0] = amount;
      case TWEEDIE -> row.dense()[0] = random.nextInt(4) == 0 ? 0 : Math.sqrt(amount * mean);
      case MULTINOMIAL -> {
        double pick = random.nextDouble(1 + mean + Math.exp(b));
        row.sparse().add(RowAttributes.ofClass(pick < 1 ? "0" : pick < 1 + mean ? "1" : "2"), 1);
      }
      default -> {
        double start = random.nextDouble(0.2);
        double event = random.nextExponential() / mean;
        double censoring = 2 * random.nextExponential();
        row.dense()[0] = event < censoring ? 1 : 0;
        row.sparse().add(RowAttributes.START, start);
        row.sparse().add(RowAttributes.STOP, start + Math.min(event, censoring));
        row.sparse().add(RowAttributes.ofStratum(List.of("s" + time % 2)), 1);
      }
    }
    return row;
  }
}
