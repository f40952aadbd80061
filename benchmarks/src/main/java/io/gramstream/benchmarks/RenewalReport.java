package io.gramstream.benchmarks;

import io.gramstream.Regression;
import io.gramstream.family.Family;
import io.gramstream.internal.aggregate.AggregationSpec;
import io.gramstream.internal.aggregate.DecayAndWindow;
import io.gramstream.internal.aggregate.FittedTarget;
import io.gramstream.internal.aggregate.SufficientStatistics;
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
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Random;
import java.util.StringJoiner;
import java.util.regex.Pattern;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Prints how near the service's fits of each family come to the exact ones, on simulated rows. Its
 * arguments can give a seed, and then a regular expression for the rows of the table to run.
 */
public final class RenewalReport {
  private static final int FEATURES = 20;
  private static final int ROWS = 200_000;
  private static final int GROUP_ROWS = 20_000;
  private static final int SAMPLE = 10_000;
  private static final int GROUP_SAMPLE = 200;
  private static final int ROWS_A_DELTA = 200;
  private static final int POINTS = 21;
  private static final int[] SHOWN = {0, 2, 5, 10, 15, 20};
  private static final double POWER = 1.5;

  /**
   * With a drift, the first coefficient moves by so much over the rows, which come one a
   * millisecond.
   */
  private record Scenario(
      String name, double intercept, double drift, DecayAndWindow decay, int levels) {}

  private record Run(
      Family family, Scenario scenario, String note, int rows, int sample, int rowsADelta) {
    String name() {
      return family + ", " + scenario.name() + note;
    }
  }

  private RenewalReport() {}

  public static void main(String[] arguments) {
    Scenario steady = new Scenario("steady", -0.5, 0, DecayAndWindow.NONE, 0);
    Scenario drift = new Scenario("drift", -0.5, -1, DecayAndWindow.NONE, 0);
    Scenario window =
        new Scenario("drift, `window`", -0.5, -1, new DecayAndWindow(0, ROWS / 50, 10), 0);
    List<Scenario> all =
        List.of(
            steady,
            new Scenario("rare events", -6, 0, DecayAndWindow.NONE, 0),
            new Scenario("a factor of 100 levels", -0.5, 0, DecayAndWindow.NONE, 100),
            drift,
            new Scenario("drift, `half_life`", -0.5, -1, new DecayAndWindow(ROWS / 10, 0, 1), 0),
            window);
    List<Family> families =
        Stream.of(Family.values()).filter(family -> family != Family.GAUSSIAN).toList();
    List<Run> runs = new ArrayList<>();
    for (Family family : families) {
      boolean inFull = family == Family.BINOMIAL || family == Family.POISSON;
      for (Scenario scenario : inFull ? all : List.of(steady, drift, window)) {
        runs.add(new Run(family, scenario, "", ROWS, SAMPLE, ROWS_A_DELTA));
      }
    }
    runs.add(new Run(Family.COX, steady, ", 1 row a trigger", ROWS, SAMPLE, 1));
    runs.add(new Run(Family.COX, steady, ", 1,000 rows a trigger", ROWS, SAMPLE, 1000));
    families.forEach(
        family ->
            runs.add(
                new Run(family, steady, ", one group", GROUP_ROWS, GROUP_SAMPLE, ROWS_A_DELTA)));
    for (Family family : List.of(Family.BINOMIAL, Family.POISSON)) {
      runs.add(new Run(family, steady, ", no sample", ROWS, 0, ROWS_A_DELTA));
    }
    System.out.println("| rows | unpenalised | λ = λ_max | 0.4 | 0.1 | 0.01 | 0.001 | 0.0001 |");
    System.out.println("| --- ".repeat(2 + SHOWN.length) + "|");
    Pattern wanted = Pattern.compile(arguments.length > 1 ? arguments[1] : "");
    long seed = arguments.length > 0 ? Long.parseLong(arguments[0]) : 1;
    runs.stream().filter(run -> wanted.matcher(run.name()).find()).forEach(run -> run(run, seed));
  }

  private static void run(Run run, long seed) {
    String target = run.family() == Family.COX ? "Surv(time, event)" : "y";
    AggregationSpec spec =
        new AggregationSpec(
            Formula.parse(target + " ~ vector(x, " + FEATURES + ") + factor(f)"),
            1,
            run.scenario().decay(),
            AggregationSpec.RowRetention.NEVER,
            run.family(),
            POWER,
            RowBlockStore.HEAP,
            run.sample());
    SufficientStatistics live = SufficientStatistics.of(spec);
    SufficientStatistics exact = SufficientStatistics.of(spec);
    Random random = new Random(seed);
    for (int i = 1; i <= run.rows(); i++) {
      Row row = row(run, i - 1, random);
      exact.accept(row);
      live.accept(row);
      if (i % run.rowsADelta() == 0) {
        live.condense();
      }
    }
    FitOptions newton = FitOptions.builder().method(Method.NEWTON).build();
    List<RegressionPath> best = Regression.fit(exact.dataset(), newton);
    StringJoiner line = new StringJoiner(" | ", "| ", " |").add(run.name());
    line.add(gap(Regression.fit(live.dataset(), newton), best, 0, best, exact));
    List<RegressionPath> path =
        Regression.fit(
            exact.dataset(), FitOptions.builder().nlambda(POINTS).select(Criterion.LAST).build());
    double[] lambdas = path.get(0).points().stream().mapToDouble(PathPoint::lambda).toArray();
    List<RegressionPath> near =
        Regression.fit(live.dataset(), FitOptions.builder().lambda(lambdas).build());
    IntStream.of(SHOWN).forEach(k -> line.add(gap(near, path, k, best, exact)));
    System.out.println(
        line + (near.get(0).warnings().isEmpty() ? "" : " " + near.get(0).warnings()));
  }

  /** The largest gap of a coefficient in standard errors, and that of the deviance on the rows. */
  private static String gap(
      List<RegressionPath> live,
      List<RegressionPath> exact,
      int index,
      List<RegressionPath> unpenalised,
      SufficientStatistics rows) {
    double worst = 0;
    for (int k = 0; k < exact.size(); k++) {
      PathPoint own = live.get(k).points().get(index);
      PathPoint right = exact.get(k).points().get(index);
      for (Map.Entry<String, Double> error :
          unpenalised.get(k).selectedPoint().stdErrors().entrySet()) {
        double gap = estimate(own, error.getKey()) - estimate(right, error.getKey());
        worst = Math.max(worst, Math.abs(gap) / error.getValue());
      }
    }
    double ratio = rows.meanDeviance(at(live, index)) / rows.meanDeviance(at(exact, index));
    return String.format(
        Locale.ROOT, worst < 10 ? "%.2f; %+.2f%%" : "%.0f; %+.2f%%", worst, 100 * (ratio - 1));
  }

  private static double estimate(PathPoint point, String name) {
    return name.equals(PathPoint.INTERCEPT)
        ? point.intercept()
        : point.coefficients().getOrDefault(name, 0.0);
  }

  private static List<FittedTarget> at(List<RegressionPath> paths, int index) {
    return paths.stream()
        .map(path -> FittedTarget.of(path.target(), path.points().get(index)))
        .toList();
  }

  private static Row row(Run run, int time, Random random) {
    Scenario scenario = run.scenario();
    Row row = new Row(new double[1 + FEATURES]);
    double shared = random.nextGaussian();
    double link = scenario.intercept();
    for (int j = 0; j < FEATURES; j++) {
      double x = Math.sqrt(0.5) * (shared + random.nextGaussian());
      link +=
          (j % 2 == 0 ? x : -x) * 0.6 * Math.exp(-j / 10.0)
              + (j == 0 ? x * scenario.drift() * time / run.rows() : 0);
      row.dense()[1 + j] = x;
    }
    // Levels grow rarer with their number; 0 is the reference.
    int level = (int) Math.pow(scenario.levels() + 1, random.nextDouble()) - 1;
    if (level > 0) {
      row.sparse().add(new FeatureKey(1, List.of(Integer.toString(level))), 1);
      link += Math.sin(level) / 2;
    }
    row.dense()[0] = draw(run.family(), run.family().mean(link), row, random);
    row.setGroupTimeFold(List.of(), time, 0);
    return row;
  }

  /** Returns the target, and gives the row any class or time. */
  private static double draw(Family family, double mean, Row row, Random random) {
    return switch (family) {
      case BINOMIAL -> random.nextDouble() < mean ? 1 : 0;
      case GAMMA -> mean * (random.nextExponential() + random.nextExponential()) / 2;
      // At the power 1.5 and a dispersion of 2, the amounts are exponential.
      case TWEEDIE ->
          DoubleStream.generate(random::nextExponential).limit(count(Math.sqrt(mean), random)).sum()
              * Math.sqrt(mean);
      case MULTINOMIAL -> {
        double third = Math.exp((row.dense()[2] - row.dense()[5]) / 2 - 1);
        double pick = random.nextDouble() * (1 + mean + third);
        row.sparse().add(RowAttributes.ofClass(pick < 1 ? "a" : pick < 1 + mean ? "b" : "c"), 1);
        yield 1;
      }
      case COX -> {
        double event = random.nextExponential() / mean;
        double censoring = 2 * random.nextExponential();
        row.sparse().add(RowAttributes.STOP, Math.min(event, censoring));
        yield event < censoring ? 1 : 0;
      }
      default -> count(mean, random);
    };
  }

  private static int count(double mean, Random random) {
    int count = 0;
    for (double wait = random.nextExponential(); wait < mean; wait += random.nextExponential()) {
      count++;
    }
    return count;
  }
}
