package io.gramstream.benchmarks;

import io.gramstream.Regression;
import io.gramstream.family.Family;
import io.gramstream.internal.aggregate.AggregationSpec;
import io.gramstream.internal.aggregate.DecayAndWindow;
import io.gramstream.internal.aggregate.SufficientStatistics;
import io.gramstream.internal.features.formula.FeatureKey;
import io.gramstream.internal.features.formula.Formula;
import io.gramstream.internal.features.formula.Row;
import io.gramstream.internal.solver.data.RowBlockStore;
import io.gramstream.path.FitOptions;
import io.gramstream.path.Method;
import io.gramstream.path.PathPoint;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Random;
import java.util.StringJoiner;
import java.util.stream.IntStream;

/**
 * Prints how near the service's binomial and Poisson fits come to the exact ones, on simulated
 * rows.
 */
public final class RenewalReport {
  private static final int FEATURES = 20;
  private static final int ROWS = 200_000;
  private static final int ROWS_A_DELTA = 200;
  private static final int POINTS = 21;
  private static final int[] SHOWN = {0, 5, 10, 15, 20};

  /**
   * With a drift, the first coefficient moves by so much over the rows, which come one a
   * millisecond.
   */
  private record Scenario(
      String name,
      Family family,
      double intercept,
      double drift,
      DecayAndWindow decay,
      int levels) {}

  private RenewalReport() {}

  public static void main(String[] arguments) {
    System.out.println("| rows | unpenalised | λ = λ_max | 0.1 | 0.01 | 0.001 | 0.0001 |");
    System.out.println("| --- | --- | --- | --- | --- | --- | --- |");
    DecayAndWindow decay = new DecayAndWindow(ROWS / 10, 0, 1);
    DecayAndWindow window = new DecayAndWindow(0, ROWS / 50, 10);
    for (Family family : List.of(Family.BINOMIAL, Family.POISSON)) {
      List.of(
              new Scenario("steady", family, -0.5, 0, DecayAndWindow.NONE, 0),
              new Scenario("rare events", family, -6, 0, DecayAndWindow.NONE, 0),
              new Scenario("a factor of 100 levels", family, -0.5, 0, DecayAndWindow.NONE, 100),
              new Scenario("drift", family, -0.5, -1, DecayAndWindow.NONE, 0),
              new Scenario("drift, `half_life`", family, -0.5, -1, decay, 0),
              new Scenario("drift, `window`", family, -0.5, -1, window, 0))
          .forEach(RenewalReport::run);
    }
  }

  private static void run(Scenario scenario) {
    Formula formula = Formula.parse("y ~ vector(x, " + FEATURES + ") + factor(f)");
    AggregationSpec spec =
        new AggregationSpec(
            formula,
            1,
            scenario.decay(),
            AggregationSpec.RowRetention.NEVER,
            scenario.family(),
            1.5,
            RowBlockStore.HEAP,
            0);
    SufficientStatistics live = SufficientStatistics.of(spec);
    SufficientStatistics exact = SufficientStatistics.of(spec);
    Random random = new Random(1);
    for (int i = 1; i <= ROWS; i++) {
      Row row = row(scenario, i - 1, random);
      exact.accept(row);
      live.accept(row);
      if (i % ROWS_A_DELTA == 0) {
        live.condense();
      }
    }
    FitOptions newton = FitOptions.builder().method(Method.NEWTON).build();
    PathPoint best = fit(exact, newton).get(0);
    StringJoiner line =
        new StringJoiner(" | ", "| ", " |").add(scenario.family() + ", " + scenario.name());
    line.add(gap(fit(live, newton).get(0), best, best, exact));
    List<PathPoint> path = fit(exact, FitOptions.builder().nlambda(POINTS).build());
    List<PathPoint> near =
        fit(
            live,
            FitOptions.builder()
                .lambda(path.stream().mapToDouble(PathPoint::lambda).toArray())
                .build());
    IntStream.of(SHOWN).forEach(k -> line.add(gap(near.get(k), path.get(k), best, exact)));
    System.out.println(line);
  }

  /** The largest gap of a coefficient in standard errors, and that of the deviance on the rows. */
  private static String gap(
      PathPoint live, PathPoint exact, PathPoint unpenalised, SufficientStatistics rows) {
    Map<String, Double> errors = unpenalised.stdErrors();
    double worst =
        Math.abs(live.intercept() - exact.intercept())
            / errors.getOrDefault(PathPoint.INTERCEPT, 1.0);
    for (Map.Entry<String, Double> error : errors.entrySet()) {
      String name = error.getKey();
      double gap =
          live.coefficients().getOrDefault(name, 0.0)
              - exact.coefficients().getOrDefault(name, 0.0);
      worst = Math.max(worst, Math.abs(gap) / error.getValue());
    }
    double ratio =
        rows.meanDeviance(0, live.intercept(), live.coefficients())
            / rows.meanDeviance(0, exact.intercept(), exact.coefficients());
    return String.format(
        Locale.ROOT, worst < 10 ? "%.2f; %+.2f%%" : "%.0f; %+.2f%%", worst, 100 * (ratio - 1));
  }

  private static List<PathPoint> fit(SufficientStatistics statistics, FitOptions options) {
    return Regression.fit(statistics.dataset(), options).get(0).points();
  }

  private static Row row(Scenario scenario, int time, Random random) {
    Row row = new Row(new double[1 + FEATURES]);
    double shared = random.nextGaussian();
    double link = scenario.intercept();
    for (int j = 0; j < FEATURES; j++) {
      double x = Math.sqrt(0.5) * (shared + random.nextGaussian());
      link +=
          (j % 2 == 0 ? x : -x) * 0.6 * Math.exp(-j / 10.0)
              + (j == 0 ? x * scenario.drift() * time / ROWS : 0);
      row.dense()[1 + j] = x;
    }
    // Levels grow rarer with their number; 0 is the reference.
    int level = (int) Math.pow(scenario.levels() + 1, random.nextDouble()) - 1;
    if (level > 0) {
      row.sparse().add(new FeatureKey(1, List.of(Integer.toString(level))), 1);
      link += Math.sin(level) / 2;
    }
    double mean = scenario.family().mean(link);
    if (scenario.family() == Family.BINOMIAL) {
      row.dense()[0] = random.nextDouble() < mean ? 1 : 0;
    } else {
      for (double wait = random.nextExponential(); wait < mean; wait += random.nextExponential()) {
        row.dense()[0]++;
      }
    }
    row.setGroupTimeFold(List.of(), time, 0);
    return row;
  }
}
