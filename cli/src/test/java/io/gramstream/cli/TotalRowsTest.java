package io.gramstream.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.gramstream.schemas.PathRecord;
import java.io.IOException;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Totals are left out where label and numbers agree, and pointed out where only the numbers show.
 */
class TotalRowsTest extends CommandLines {
  private static final String FIT = "fit @rows --formula y~x --set method=ols --json";

  private Result fit(String lines) throws IOException {
    write("rows", lines.replace(" & ", "\n"));
    return succeed(FIT);
  }

  /** The four rows have Sxy = -4.95 and Sxx = 5. */
  private static void assertFitOfTheFourRows(Result result) {
    PathRecord fit = result.fits().get(0);
    assertThat(fit.getRows()).isEqualTo(4);
    assertThat(fit.getPath().get(0).getCoefficients().get("x")).isCloseTo(-0.99, within(1e-12));
    assertThat(result.err().get(0)).contains("left out as a row of totals");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "c,x,y & A,1,3.1 & B,2,1.9 & C,3,1.0 & D,4,0.1 & All,10,6.1",
        "c,x,y & A,1,3.1 & B,2,1.9 & C,3,1.0 & D,4,0.1 & All,2.5,1.525",
        "c,x,y & A,1,3.1 & B,2,1.9 & C,3,1.0 & D,4,0.1 & Total,10,6.1 & Average,2.5,1.525",
        ",c,x,y & 0,A,1,3.1 & 1,B,2,1.9 & 2,C,3,1.0 & 3,D,4,0.1 & 4,All,10,6.1",
        "x,y,c & 1,3.1,A & 2,1.9,B & 3,1.0,C & 4,0.1,D & 10,6.1,Razem",
        "c,x,y & A,1,3.1 & A,2,1.9 & A Total,3,5.0 & B,3,1.0 & B,4,0.1 & B Total,7,1.1 & Grand Total,10,6.1",
        "c;x;y & A;1;3,1 & A;2;1,9 & A Ergebnis;3;5 & B;3;1 & B;4;0,1 & B Ergebnis;7;1,1 & Gesamtergebnis;10;6,1",
        "c,x,y & A,1,$3.10 & Total A,1,$3.10 & B,2,$1.90 & ,3,$1.00 & ,4,$0.10 & Total B,9,$3.00",
        "c,x,y & 2024,1,3.1 & 2024,2,1.9 & 2024 集計,3,5 & 2025,3,1 & 2025,4,0.1 & 2025 集計,7,1.1 & 総計,10,6.1",
        "r,c,x,y & N,A,1,3.1 & N,A,2,1.9 & ,A Total,3,5 & N Total,,3,5 & S,A,3,1 & S,A,4,0.1 & ,A Total,7,1.1 & S Total,,7,1.1"
      })
  void labelledTotalsAreLeftOut(String lines) throws IOException {
    assertFitOfTheFourRows(fit(lines));
  }

  @Test
  void theTotalsAreCountedAndMakeNoLevel() throws IOException {
    write(
        "rows",
        "c,x,y\nA,1,3.1\nA,2,1.9\nA Total,3,5\nB,3,1\nB,4,0.1\nB Total,7,1.1\nTotal général,10,6.1\n");
    Result result = succeed("fit @rows --formula y~. --json");
    assertThat(result.fits().get(0).getFeatures()).containsExactly("c=A", "c=B", "x");
    assertThat(result.err().get(0)).endsWith("rows:4: left out as a row of totals: 'A Total'");
    assertThat(result.err().get(1)).contains("rows:8: 'Total général' is the last of 3 rows");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          x,y & 1,3.1 & 2,1.9 & 3,1.0 & 4,0.1 & 10,6.1                       | rows:6: this row holds the sums of the rows above
          x,y & 10,6.1 & 1,3.1 & 2,1.9 & 3,1.0 & 4,0.1                       | rows:2: this row holds the sums of the rows below
          x,y & 1,3.1 & 2,1.9 & 3,5 & 3,1 & 4,0.1 & 7,1.1 & 10,6.1           | rows:4: this row and 2 later ones hold the sums
          x,y & 1,3 & 2,3 & 3,3 & 4,3 & 5,3.4 & 3,15.41                      | rows:7: this row holds
          c,x,y & A,1,3.1 & B,2,1.9 & C,3,1 & D,4,0.1 & All,2.2,1.8          | rows:6: the last row, 'All', is read as data
          {"x":1,"y":3} & {"x":2,"y":2} & {"x":3,"y":1} & {"x":4,"y":1} & {"x":10,"y":7} | rows:5: this row holds
          """)
  void otherTotalsAreFittedWithAWarning(String lines, String warning) throws IOException {
    assertThat(fit(lines).err()).singleElement().asString().contains(warning);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "c,x,y & Colgate,1,3.1 & Colgate Total,1,1.9 & Crest,3,1 & Aim,4,0.1",
        "c,x,y & All,1,3.1 & Web,2,1.9 & Shop,3,1 & All,4,0.1",
        "c,x,y & Good,1,3.1 & Poor,2,1.9 & Fair,3,1 & Average,4,0.1",
        "x,y & 1,2 & 2,4 & 3,6 & 4,8 & 5,10 & 6,12.5",
        "x,y & 1,3 & 2,6 & 4,12 & 8,24 & 16,48 & 32,96 & 64,192 & 128,384 & 256,768 & 512,1536 & 1024,3073"
      })
  void dataThatOnlyResembleTotalsDrawNoWarning(String lines) throws IOException {
    Result result = fit(lines);
    assertThat(result.err()).isEmpty();
    assertThat(result.fits().get(0).getRows()).isEqualTo(lines.split(" & ").length - 1);
  }

  @Test
  void aLevelOfTotalsCanBeChosenOrFilteredOut() throws IOException {
    write(
        "rows",
        "c,x,y\nF,1,3\nM,2,2\nTotal,3,5\nF,3,1\nM,4,1\nTotal,7,2\nF,1,1\nM,1,3\nTotal,2,4\n");
    assertThat(succeed(FIT).err()).singleElement().asString().contains("and 2 later ones hold");
    for (String where : List.of("c == \"Total\"", "c != \"Total\"")) {
      write(
          "m.yaml",
          "models: [{name: m, formula: y ~ x, fit: {method: ols}, where: '" + where + "'}]");
      assertThat(succeed("fit @rows --models @m.yaml").err())
          .noneMatch(line -> line.startsWith("warning"));
    }
  }

  /** Small counts add up by chance more often than any other data. */
  @Test
  void filesOfSmallCountsDrawNoWarning() throws IOException {
    Random random = new Random(1);
    for (int file = 0; file < 200; file++) {
      StringBuilder text = new StringBuilder("x,y\n");
      for (int row = 0; row < 8 + file % 20; row++) {
        text.append(random.nextInt(5))
            .append(',')
            .append(random.nextInt(7) - file % 4)
            .append('\n');
      }
      write(file + ".csv", text.toString());
    }
    assertThat(succeed("fit @ --formula y~x --set method=ols").err()).isEmpty();
  }
}
