package io.gramstream.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.gramstream.internal.cli.output.SavedFits;
import io.gramstream.internal.cli.output.table.FitReport;
import io.gramstream.internal.cli.plot.TimePlot;
import io.gramstream.internal.cli.terminal.NumberFormats;
import io.gramstream.path.Scale;
import io.gramstream.schemas.PathRecord;
import io.gramstream.schemas.Point;
import java.io.IOException;
import java.time.Instant;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.Predicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class BackfitTest extends CommandLines {
  private static final long DAY = 86_400_000;
  private static final long START = LocalDate.of(2024, 1, 1).toEpochDay() * DAY;
  private static final String BACKTEST = "backfit @m.yaml @all.csv --from 2024-01-01 --every 10d";

  private record Sale(long time, String store, String kind, double x, double y, int w, int fold) {}

  private final List<Sale> sales = new ArrayList<>();

  /** Sixty days, shuffled. The slope drifts, one kind comes late, and one store takes a break. */
  @BeforeEach
  void writeSales() throws IOException {
    Random random = new Random(5);
    for (int i = 0; i < 1200; i++) {
      int day = i / 20;
      String store = i % 2 == 0 || (day >= 20 && day < 40) ? "north" : "south";
      String kind = List.of("a", "bb", "late").get(random.nextInt(day < 35 ? 2 : 3));
      double x = random.nextGaussian() * (1 + day / 30.0);
      double y = (1 + day / 10.0) * x + kind.length() + random.nextGaussian();
      sales.add(new Sale(START + i * DAY / 20, store, kind, x, y, 1 + i % 4, 1 + i % 3));
    }
    Collections.shuffle(sales, random);
    writeRows("all.csv", sale -> true);
    writeModel("");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "",
        "half_life: 6d",
        "window: {size: 21d, step: 3d}, half_life: 30d, folds: 3, fold: f"
      })
  void eachFitIsThatOfTheRowsBeforeItsDateAndIsScoredOnTheRowsAfterIt(String keys)
      throws IOException {
    writeModel(keys);
    List<PathRecord> backtest = succeed(BACKTEST + " --json").fits();

    assertThat(days(backtest, "north")).containsExactly(10L, 20L, 30L, 40L, 50L, 60L);
    assertThat(days(backtest, "south")).containsExactly(10L, 20L, 40L, 50L, 60L);
    for (PathRecord fit : backtest) {
      writeRows("past.csv", sale -> isOf(sale, fit) && sale.time() < fit.getAsOf());
      assertSamePaths(List.of(fit), succeed("fit @past.csv --models @m.yaml --json").fits());
      List<Sale> next = next(fit);
      if (next.isEmpty()) {
        assertThat(fit.getNextError()).isNull();
      } else {
        assertThat(fit.getNextRows()).isEqualTo(next.size());
        assertThat(fit.getNextError()).isCloseTo(squares(fit) / weight(fit), within(1e-9));
      }
    }
  }

  @Test
  void aRangeIncludesItsStartAndExcludesItsEnd() throws IOException {
    writeRows("part.csv", s -> s.time() >= START + 5 * DAY && s.time() < START + 28 * DAY);
    List<PathRecord> expected = succeed("fit @part.csv --models @m.yaml --json").fits();
    String range = "backfit @m.yaml @all.csv --json --from 2024-01-06 --to " + (START + 28 * DAY);

    assertSamePaths(succeed(range).fits(), expected);
    assertThat(days(succeed(range + " --every 10d").fits(), "north"))
        .containsExactly(15L, 25L, 28L);
    assertThat(
            days(
                succeed("backfit @m.yaml @all.csv --json --to 2024-01-26 --every 10d").fits(),
                "north"))
        .containsExactly(5L, 15L, 25L);
  }

  @Test
  void halfLivesAreComparedInOnePass() throws IOException {
    List<PathRecord> both = succeed(BACKTEST + " --half-life 4d,none --json").fits();
    List<String> report = succeed(BACKTEST + " --half-life 4d,none").out();

    for (String halfLife : List.of("4d", "none")) {
      writeModel(halfLife.equals("none") ? "" : "half_life: " + halfLife);
      List<PathRecord> own = both.stream().filter(f -> f.getHalfLife().equals(halfLife)).toList();
      assertSamePaths(own, succeed(BACKTEST + " --json").fits());
      double error =
          own.stream().mapToDouble(this::squares).sum()
              / own.stream().mapToDouble(this::weight).sum();
      String standing = halfLife.equals("4d") ? "best +8" : "\\+[\\d.]+% +0";
      assertThat(report)
          .anyMatch(
              line ->
                  line.matches(
                      halfLife + " +" + NumberFormats.significant(error, 6) + " +" + standing));
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"walk.csv", "walk.avro", "walk.json"})
  void aSavedBacktestIsReadBackPlottedAndUsed(String name) throws IOException {
    List<PathRecord> printed =
        succeed(BACKTEST + " --half-life 4d,none --json --output @" + name).fits();
    List<PathRecord> saved = new ArrayList<>();
    SavedFits.forEach(folder.resolve(name), saved::add);

    assertThat(saved)
        .hasSize(22)
        .usingRecursiveFieldByFieldElementComparatorOnFields(
            "group", "as_of", "half_life", "next_error", "next_rows", "selected")
        .isEqualTo(printed);
    String plot = "plot @" + name + " --group north";
    assertRefused(plot, 2, "has the half-lives 4d, none; choose one with --half-life");
    String svg = String.join("\n", succeed(plot + " --half-life 96h").out());
    assertThat(svg).contains("6 dates, from 2024-01-11 to 2024-03-01", "<title>next_error</title>");
    Matcher slope = Pattern.compile("points=\"([^\"]*)\"[^>]*><title>x<").matcher(svg);
    assertThat(slope.find()).isTrue();
    assertThat(
            Stream.of(slope.group(1).split(" ", -1))
                .map(p -> -Double.parseDouble(p.substring(p.indexOf(',') + 1))))
        .as("the heights of a slope that rises")
        .hasSize(6)
        .isSorted();
    assertThat(succeed(plot + " --half-life none --as-of 2024-01-25").out())
        .anyMatch(line -> line.contains("half-life none, as of 2024-01-21"))
        .anyMatch(line -> line.contains("λ (log scale)"));

    writeRows("past.csv", sale -> sale.time() < START + 20 * DAY);
    succeed("fit @past.csv --models @m.yaml --output @past.json");
    List<String> expected = succeed("predict @past.json @past.csv").out();
    List<String> predicted =
        succeed("predict @" + name + " @past.csv --half-life none --as-of 2024-01-21").out();
    assertThat(Double.valueOf(predicted.get(1)))
        .isCloseTo(Double.valueOf(expected.get(1)), within(1e-7));
  }

  @Test
  void theTableHasALineForEachDateAndSelectedKeepsOnePoint() {
    PathRecord whole = succeed(BACKTEST + " --json").fits().get(0);
    assertThat(succeed(BACKTEST + " --json --selected").fits().get(0).getPath())
        .containsExactly(FitReport.selected(whole));
    assertThat(succeed(BACKTEST).out())
        .contains("demand/south/y: 5 dates by cd", "as of 2024-03-01:")
        .anyMatch(
            line ->
                line.matches(
                    "2024-01-11 +100 .* 100 +"
                        + NumberFormats.significant(whole.getNextError(), 4)));
  }

  @Test
  void refusalsNameTheirCause() throws IOException {
    String files = "backfit @m.yaml @all.csv ";
    assertRefused(files + "--from 500", 2, "files have no offsets");
    assertRefused(files + "--from 03/04/2025", 2, "is no time like 2025-03-01");
    assertRefused(files + "--from 2024-02-01 --to 2024-01-01", 2, "--from must be before --to");
    assertRefused(
        files + "--from 2025-01-01", 1, "no usable row in the range, and 1,200 rows outside it");
    assertRefused(files + "--half-life 3d,soon", 2, "expected none, or a length");
    assertRefused(files + "--model demnad", 2, "the nearest is 'demand'");
    assertRefused(files + "--set exclude=[xx]", 2, "'xx'");
    assertRefused(files + "--output @all.csv", 2, "would overwrite");
    assertRefused(files + "--verify", 2, "--verify replays topics");
    assertRefused(files + "--tolerance 1", 2, "--tolerance goes with --verify");
    assertRefused("backfit @m.yaml --verify --every 1d", 2, "--every cannot go with --verify");
    assertRefused("backfit @m.yaml", 2, "demand has no 'topic'");
    writeModel("min_rows: 5000");
    assertRefused(BACKTEST, 1, "fewer rows than min_rows");
    write("m.yaml", "models: [{name: demand, formula: y ~ x}]");
    assertRefused(BACKTEST, 2, "need the model's key 'time'");
  }

  @Test
  void aConstantCoefficientIsFlatOnTheNormalisedScale() {
    List<PathRecord> fits = succeed(BACKTEST + " --json --selected").fits().subList(0, 6);
    fits.forEach(fit -> FitReport.selected(fit).setCoefficients(Map.of("x", 2.0)));
    double last = 2 * fits.get(5).getFeatureLengths().get(0);

    assertThat(TimePlot.of(fits, Scale.NORMALIZED).dates())
        .extracting(TimePlot.DatedFit::coefficients)
        .containsOnly(Map.of("x", last));
  }

  private void writeModel(String keys) throws IOException {
    write(
        "m.yaml",
        "models: [{name: demand, formula: y ~ x + factor(kind), group_by: store, time: t, weight: w, fit: {nlambda: 12}, "
            + keys
            + "}]");
  }

  private void writeRows(String name, Predicate<Sale> wanted) throws IOException {
    StringBuilder text = new StringBuilder("t,store,kind,x,y,w,f\n");
    for (Sale s : sales.stream().filter(wanted).toList()) {
      text.append(
          "%s,%s,%s,%s,%s,%s,%s\n"
              .formatted(
                  Instant.ofEpochMilli(s.time()),
                  s.store(),
                  s.kind(),
                  s.x(),
                  s.y(),
                  s.w(),
                  s.fold()));
    }
    write(name, text.toString());
  }

  private static List<Long> days(List<PathRecord> fits, String store) {
    return fits.stream()
        .filter(fit -> fit.getGroup().containsValue(store))
        .map(fit -> (fit.getAsOf() - START) / DAY)
        .toList();
  }

  private static boolean isOf(Sale sale, PathRecord fit) {
    return fit.getGroup().containsValue(sale.store());
  }

  private List<Sale> next(PathRecord fit) {
    long from = fit.getAsOf();
    return sales.stream()
        .filter(s -> isOf(s, fit) && s.time() >= from && s.time() < from + 10 * DAY)
        .toList();
  }

  private double weight(PathRecord fit) {
    return next(fit).stream().mapToDouble(Sale::w).sum();
  }

  private double squares(PathRecord fit) {
    Point point = FitReport.selected(fit);
    Map<String, Double> b = point.getCoefficients();
    double sum = 0;
    for (Sale sale : next(fit)) {
      double predicted =
          point.getIntercept()
              + b.getOrDefault("x", 0.0) * sale.x()
              + b.getOrDefault("kind=" + sale.kind(), 0.0);
      sum += sale.w() * Math.pow(sale.y() - predicted, 2);
    }
    return sum;
  }
}
