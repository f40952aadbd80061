package io.gramstream.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.time.LocalDate;
import java.util.List;
import java.util.regex.Pattern;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Files in the dialects that spreadsheets and editors save give the fit of a clean one. */
class SavedFormsTest extends CommandLines {
  private static final String MODEL =
      " --formula y~. --time day --half-life 30d --weight w --set lambda=[0.01]";
  private static final String CLEAN =
      """
      day,city,x,w,y
      2025-01-02,Тула,1200,1,5.125
      2025-01-03,Омск,2500,2,7.250
      2025-02-04,Тула,4100,1,9.875
      2025-03-01,Омск,3300,1,8.500
      2025-03-05,Омск,900,1,3.750
      """;

  private List<String> expected = List.of();

  @BeforeEach
  void fitTheCleanFile() throws IOException {
    write("clean.csv", CLEAN);
    expected = run("fit @clean.csv" + MODEL).out();
    assertThat(expected).anyMatch(line -> line.startsWith("city="));
  }

  @Test
  void flagsSettleWhatAFileCannot() throws IOException {
    String saved =
        """
        "Sales" by day
        DAY ;city;x;W;Y
        02.01.2025;Тула;1.200;1;5,125
        03.01.2025;Омск;2.500;2;7,250
        04.02.2025;Тула;4.100;1;9,875
        01.03.2025;Омск;3.300;1;8,500
        05.03.2025;Омск;900;1;3,750
        Total;;12.000;6;34,500
        """;
    Files.write(folder.resolve("saved.csv"), saved.getBytes(Charset.forName("windows-1251")));
    List<String> flags =
        List.of(
            "--header-line 2", "--encoding windows-1251", "--decimal comma", "--date-order dmy");
    Result result = run("fit @saved.csv" + MODEL + " " + String.join(" ", flags));
    assertThat(result.out()).isEqualTo(expected);
    assertThat(result.err()).anyMatch(line -> line.contains("saved.csv:8: left out as a row of"));
    for (String flag : flags) {
      String others = String.join(" ", flags.stream().filter(f -> !f.equals(flag)).toList());
      Result refused = run("fit @saved.csv" + MODEL + " " + others);
      assertThat(refused.status()).isEqualTo(1);
      assertThat(refused.err()).last().asString().contains(flag.split(" ", 2)[0]);
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"seconds", "spreadsheet", "yyyymmdd"})
  void timesInAnotherUnitAreNotTakenForMilliseconds(String unit) throws IOException {
    write(
        "counted.csv",
        Pattern.compile("2025-..-..").matcher(CLEAN).replaceAll(day -> count(day.group(), unit)));
    assertThat(run("fit @counted.csv" + MODEL).err())
        .anyMatch(e -> e.contains("--time-unit " + unit));
    assertThat(run("fit @counted.csv" + MODEL + " --time-unit " + unit).out()).isEqualTo(expected);
  }

  private static String count(String day, String unit) {
    long days = LocalDate.parse(day).toEpochDay();
    return switch (unit) {
      case "seconds" -> Long.toString(days * 86_400);
      case "spreadsheet" -> Long.toString(days - LocalDate.of(1899, 12, 30).toEpochDay());
      default -> day.replace("-", "");
    };
  }

  @Test
  void aStrayWordCostsItsRowAndMakesNoFactor() throws IOException {
    write("stray.csv", CLEAN + "2025-01-05,Омск,oops,1,2\n");
    Result result = run("fit @stray.csv" + MODEL);
    assertThat(result.out()).containsAll(expected.subList(1, expected.size()));
    assertThat(result.err()).anyMatch(line -> line.contains("stray.csv:7: 'x' is 'oops'"));
  }

  @Test
  void levelsThatLookAlikeArePointedOut() throws IOException {
    write("typed.csv", CLEAN + "2025-01-05,омск.,1,1,2\n");
    assertThat(run("fit @typed.csv" + MODEL).err())
        .anyMatch(line -> line.contains("typed.csv:7: 'city' has 'Омск' and 'омск.'"));
  }

  @Test
  void oneColumnIsNotTwoFields() {
    assertThat(run("fit @clean.csv --formula X~x").err().get(0)).contains("no column 'X'");
  }
}
