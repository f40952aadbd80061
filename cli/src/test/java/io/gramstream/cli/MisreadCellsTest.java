package io.gramstream.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Cells that could be taken for something else are read rightly, or draw a message. */
class MisreadCellsTest extends CommandLines {
  private static final String OLS = " --set method=ols --json";
  private static final double[] Y = {1.1, 1.9, 3.0, 5.1, 9.8, 15.0};

  private static double slope(Result result) {
    return result.fits().get(0).getPath().get(0).getCoefficients().getOrDefault("x", Double.NaN);
  }

  /** The same six rows at these times, as CSV and as JSON. */
  private List<String> timedRows(String times) throws IOException {
    String[] t = times.split(" ", -1);
    StringBuilder csv = new StringBuilder("t,x,y\n");
    StringBuilder json = new StringBuilder();
    for (int i = 0; i < Y.length; i++) {
      csv.append("%s,%s,%s\n".formatted(t[i / 3], 1 + i % 3, Y[i]));
      json.append("{\"t\":%s,\"x\":%s,\"y\":%s}\n".formatted(t[i / 3], 1 + i % 3, Y[i]));
    }
    write("t.csv", csv.toString());
    write("t.jsonl", json.toString());
    return List.of("fit @t.csv", "fit @t.jsonl");
  }

  /** The last three rows alone have the slope 4.95, and are a year or more after the others. */
  @ParameterizedTest
  @CsvSource({
    "year, 2001 2021",
    "yyyymm, 202401 202501",
    "yyyymmddhhmmss, 20240101090000 20250101090000",
    "days, 19000 20000",
    "days, 1 400",
    "microseconds, 1700000000000000 1760000000000000",
    "nanoseconds, 1700000000000000000 1760000000000000000"
  })
  void aNumericTimeIsReadInItsUnitOrTheUnitIsNamed(String unit, String times) throws IOException {
    for (String fit : timedRows(times)) {
      String command = fit + " --formula y~x --time t --half-life 7d" + OLS;
      assertThat(run(command).err())
          .anyMatch(line -> line.contains(unit) && line.contains("--time-unit"));
      Result given = succeed(command + " --time-unit " + unit);
      assertThat(slope(given)).isCloseTo(4.95, within(1e-9));
      assertThat(given.err()).isEmpty();
    }
  }

  @Test
  void smallTimesAreMeantIfTheyAgeOrTheirUnitIsStated() throws IOException {
    for (String fit : timedRows("1 400")) {
      String command = fit + " --formula y~x --time t" + OLS;
      assertThat(succeed(command + " --half-life 1s").err()).isEmpty();
      assertThat(succeed(command + " --half-life 7d --time-unit milliseconds").err()).isEmpty();
    }
  }

  @ParameterizedTest
  @CsvSource({"hour, 9 17", "hour, 930 1745", "weekday, 1 5", "month, 3 11"})
  void aPartOfATimeIsNoTime(String part, String times) throws IOException {
    for (String fit : timedRows(times)) {
      assertThat(succeed(fit + " --formula y~x+" + part + "(t)").err().get(0))
          .contains("in 6 events", "January 1970", "without " + part + "()");
    }
  }

  @Test
  void millisecondsSinceMidnightHaveAnHour() throws IOException {
    for (String fit : timedRows("0 61200000")) {
      assertThat(succeed(fit + " --formula y~x+hour(t)" + OLS).err()).isEmpty();
    }
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        " $1,200.00 | $700.00 | $450.00 | $-   | $(20.00)| $(300.00)",
        "1.200,00 €|700,- €|450,00 €|-   €|20,00- €|(300,00) €",
        "USD 1,200|USD 700.00|USD 450|USD -|USD (20)|USD -300",
        "1 200 kr|700 kr|450 kr|0 kr|-20 kr|−300 kr"
      })
  void amountsOfMoneyAreNumbers(String cells) throws IOException {
    String[] y = cells.split("\\|", -1);
    write(
        "a.csv",
        IntStream.range(0, 6)
            .mapToObj(i -> (i + 1) + ",\"" + y[i] + "\"\n")
            .collect(Collectors.joining("", "x,y\n", "")));
    write(
        "a.jsonl",
        IntStream.range(0, 6)
            .mapToObj(i -> "{\"x\":%s,\"y\":\"%s\"}\n".formatted(i + 1, y[i]))
            .collect(Collectors.joining()));
    for (String file : List.of("@a.csv", "@a.jsonl")) {
      Result result = succeed("fit " + file + " --formula y~x" + OLS);
      assertThat(result.err()).isEmpty();
      assertThat(slope(result)).isCloseTo(-5055 / 17.5, within(1e-9));
    }
  }

  private void writeColumn(String format, int levels) throws IOException {
    write(
        "v.csv",
        IntStream.range(0, 28)
            .mapToObj(i -> format.formatted(1 + i % levels) + "," + i * i + "\n")
            .collect(Collectors.joining("", "v,y\n", "")));
  }

  @ParameterizedTest
  @CsvSource({
    "1%s.12K, numbers with a unit",
    "%s kg, numbers with a unit",
    "2025-01-%02d, times",
    "order-%sf, text that hardly repeats"
  })
  void theDotWarnsOfALevelForEachRow(String format, String kind) throws IOException {
    writeColumn(format, 28);
    assertThat(succeed("fit @v.csv --formula y~.").err().get(0))
        .contains("'v' holds " + kind, "'- v'");
    for (String formula : List.of("y~.-v+w", "y~.+factor(v)")) {
      write("w.csv", read("v.csv").replace("v,y", "v,y,w,z").replaceAll("(\\d)\n", "$1,$1,1\n"));
      assertThat(succeed("fit @w.csv --formula " + formula).err())
          .noneMatch(line -> line.contains("'v' holds"));
    }
  }

  @Test
  void sizesThatRepeatAreLevels() throws IOException {
    writeColumn("%sGB", 7);
    assertThat(succeed("fit @v.csv --formula y~.").err()).noneMatch(line -> line.contains("'v'"));
  }

  @Test
  void levelsThatLookAlikeArePointedOutInRecords() throws IOException {
    write("c.jsonl", "{\"c\":\"Nice\",\"y\":1}\n{\"c\":\"NICE\",\"y\":2}\n");
    assertThat(succeed("fit @c.jsonl --formula y~factor(c)").err().get(0))
        .endsWith("c.jsonl:2: 'c' has 'Nice' and 'NICE', which count as two values");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "5.1,3.5,1.4\n4.9,3.0,1.3\n4.7,3.2,1.6\n4.6,3.1,1.5\n",
        "5.1,3.5,setosa\n4.9,3.0,setosa\n7.0,3.2,virginica\n",
        "2025-01-01,Ann,12\n2025-01-02,Bo,15\n2025-01-03,Cy,11\n"
      })
  void aFileWithoutAHeaderIsNotDrafted(String text) throws IOException {
    write("bare.csv", text);
    for (String command : List.of("init @bare.csv", "fit @bare.csv --formula y~.")) {
      Result result = run(command);
      assertThat(result.err().get(0)).contains("bare.csv:1: the header looks like a row of data");
      assertThat(result.status()).isNotZero();
      assertThat(result.out()).isEmpty();
    }
    assertThat(succeed("init @bare.csv --header-line 1").err()).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(strings = {"c,2023,2024", "0,1,2", "c,400.5,410.5", "c,y,2"})
  void namesCanBeNumbers(String header) throws IOException {
    write("named.csv", header + "\na,1.5,2.5\nb,0.5,3.5\na,2.5,1.5\n");
    assertThat(succeed("init @named.csv").err()).isEmpty();
  }

  @Test
  void anUnnamedColumnOfDatesCanBeTheTime() throws IOException {
    String rows = ",x,y\n2025-01-01,1,2\n2025-01-02,2,4.1\n2025-01-03,3,6\n";
    write("index.csv", rows);
    write("named.csv", "day" + rows);
    String model = " --formula y~. --half-life 1d" + OLS;
    assertSamePaths(
        succeed("fit @index.csv --time row_name" + model).fits(),
        succeed("fit @named.csv --time day" + model).fits());
    assertRefused("fit @index.csv --time day" + model, 2, "has no name, and is 'row_name'");
    assertThat(succeed("init @index.csv").out())
        .anyMatch(line -> line.startsWith("    time: row_name"));
    assertThat(succeed("fit @index.csv --formula y~." + OLS).fits().get(0).getFeatures())
        .containsExactly("x");
  }
}
