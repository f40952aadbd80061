package io.gramstream.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** A level that a fit never saw is told from one whose coefficient is 0, in every saved form. */
class UnseenLevelsTest extends CommandLines {
  @BeforeEach
  void writeRows() throws IOException {
    write(
        "train.csv",
        """
        shop,day,x,y,won
        north,Mon,1,10,0
        north,Tue,2,11,1
        north,Mon,4,12,1
        south,Mon,1,20,1
        south,Tue,3,21,0
        south,Tue,4,22,1
        west,Mon,1,90,0
        west,Mon,2,91,1
        west,Mon,5,92,0
        """);
    write("seen.csv", "shop,day,x\nnorth,Mon,1\nsouth,Tue,1\nwest,Mon,1\n");
    write("new.csv", "shop,day,x\nnorth,Mon,1\neast,Mon,1\neast,Mon,2\n");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          json | y~factor(shop) --set method=ols                 | shop=east
          avro | y~factor(shop) --set lambda=[1000]              | shop=east
          csv  | y~factor(shop) --set method=ols                 | shop=east
          csv  | y~factor(shop) --set exclude=[shop=west]        | shop=east
          csv  | y~factor(shop,ref="west")+factor(day)           | shop=east
          json | y~x:factor(shop)+hash(shop,64)                  | x:shop=east
          json | won~factor(shop) --family binomial              | shop=east
          csv  | y~factor(shop,ref="east")                       | shop=east
          """)
  void onlyUnseenLevelsAreCountedAndFailStrict(String format, String model, String level) {
    String fit = "@fit." + format;
    succeed("fit @train.csv --output " + fit + " --formula " + model);
    assertThat(succeed("predict " + fit + " @seen.csv --strict").err()).isEmpty();
    Result result = succeed("predict " + fit + " @new.csv");
    assertThat(result.out()).hasSize(4).doesNotContain("\"\"");
    assertThat(result.err()).hasSize(2);
    assertThat(result.err().get(0)).contains("never saw counts as 0 in 2 rows", "fit again");
    assertThat(result.err().get(1)).endsWith("new.csv:3: '" + level + "' (2 rows)");
    Result strict = run("predict " + fit + " @new.csv --strict");
    assertThat(strict.status()).isEqualTo(1);
    assertThat(strict.err().get(0)).contains("new.csv:3: the fit never saw '" + level + "'");
  }

  @ParameterizedTest
  @CsvSource({
    "y~factor(shop):factor(day), shop=west:day=Tue",
    "y~factor(day) --group-by shop, day=Tue"
  })
  void aLevelCanBeNewToACombinationOrAGroup(String model, String level) throws IOException {
    write("west.csv", "shop,day\nnorth,Tue\nwest,Tue\n");
    succeed("fit @train.csv --output @fit.csv --formula " + model);
    assertThat(succeed("predict @fit.csv @west.csv").err())
        .last()
        .asString()
        .endsWith("west.csv:3: '" + level + "' (1 row)");
  }

  @Test
  void aCsvThatListsNoLevelsLeavesTheQuestionOpen() throws IOException {
    succeed("fit @train.csv --output @fit.csv --formula y~factor(shop) --set method=ols");
    write("fit.csv", read("fit.csv").replace("zero_features", "other"));
    assertThat(succeed("predict @fit.csv @new.csv --strict").err().get(0))
        .contains("in 2 rows, and this file does not say whether the fit saw it");
  }

  /** Few rows are kept as they are, and many are folded into moments. */
  @ParameterizedTest
  @CsvSource({
    "y~factor(shop@), 1",
    "y~factor(shop@) --folds 3, 300",
    "y~x+x:factor(shop@), 1",
    "y~x+x:factor(shop@), 300",
    "won~x+factor(shop@) --family binomial, 1"
  })
  void aReferenceThatNoRowHasDrawsAWarning(String model, int copies) throws IOException {
    String rows = read("train.csv");
    write(
        "many.csv",
        rows + rows.substring(rows.indexOf('\n') + 1).repeat(copies - 1) + "rare,Mon,1,5,1\n");
    String fit = "fit @many.csv --json --set nlambda=3 --formula ";
    assertThat(succeed(fit + model.replace("@", ",ref=\"rare\"")).err())
        .noneMatch(line -> line.contains("reference"));
    assertThat(succeed(fit + model.replace("@", ",ref=\"North\"")).fits().get(0).getWarnings())
        .anyMatch(line -> line.startsWith("no row has the reference level 'shop=North'"));
  }
}
