package io.gramstream.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.gramstream.internal.cli.output.SavedFits;
import io.gramstream.internal.cli.output.table.FitReport;
import io.gramstream.records.JsonForm;
import io.gramstream.schemas.PathRecord;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.parquet.column.ParquetProperties.WriterVersion;
import org.apache.parquet.hadoop.metadata.CompressionCodecName;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class PredictTest extends CommandLines {
  /** y = 1 + 2x, and at lambda 0 the path from its mean, 5, has reached that line. */
  @BeforeEach
  void fitALine() throws IOException {
    write("line.csv", "x,y\n1,3\n3,7\n");
    write("new.csv", "id,x\np,4\n");
    succeed("fit @line.csv --formula y~x --set method=lars --set select=last --output @fit.json");
  }

  private double[] predictions(String command) {
    return succeed(command).out().stream().skip(1).mapToDouble(Double::parseDouble).toArray();
  }

  @ParameterizedTest
  @CsvSource({
    "--target y, 9",
    "--point 0, 5",
    "--lambda 1.5, 6",
    "--lambda 100, 5",
    "--fraction 0.75, 8",
    "--l1-norm 1 --scale original, 7",
    "--l1-norm 1.4142135623730951, 7"
  })
  void anyPointOfThePathPredicts(String where, double expected) {
    String command = "predict @fit.json @new.csv " + where;
    assertThat(predictions(command)).containsExactly(new double[] {expected}, within(1e-12));
    assertThat(run(command).err()).isEmpty();
  }

  @Test
  void theResidualsOfThePredictionsSumToTheDeviance() throws IOException {
    String rows = rows(3, 40, "red", "violet", "2.0");
    write("rows.csv", rows);
    PathRecord fit =
        succeed(
                "fit @rows.csv --formula y~a*factor(c)+log(b) --weight w --offset o --json"
                    + " --output @fit.avro")
            .fits()
            .get(0);
    double sum = 0;
    for (String line : succeed("predict @fit.avro @rows.csv --keep y,w").out().subList(1, 41)) {
      double[] cell = Stream.of(line.split(",")).mapToDouble(Double::parseDouble).toArray();
      sum += cell[1] * Math.pow(cell[0] - cell[2], 2);
    }
    assertThat(FitReport.selected(fit).getDeviance()).isCloseTo(sum, within(1e-6 * sum));
  }

  @Test
  void theRelaxedFitUndoesTheShrinking() {
    succeed("fit @line.csv --formula y~x --set lambda=[1] --set relax=true --output @r.json");
    assertThat(predictions("predict @r.json @new.csv")[0]).isCloseTo(7, within(1e-9));
    assertThat(predictions("predict @r.json @new.csv --relaxed")[0]).isCloseTo(9, within(1e-9));
    assertThat(succeed("predict @r.json @new.csv --lambda 0.5").err())
        .containsExactly("warning: model/y: --lambda is beyond the path, so its end at 1 is used");
  }

  @Test
  void aRowThatCannotBeScoredKeepsItsLine() throws IOException {
    write("dirty.csv", "id,x\na,NA\nb,oops\nc,2\n");
    Result result = succeed("predict @fit.json @dirty.csv @new.csv --point 0 --keep id");
    assertThat(result.out()).containsExactly("id,predicted_y", "a,", "b,", "c,5", "p,5");
    assertThat(result.err()).hasSize(3).first().isEqualTo("warning: y: no prediction for 2 rows");
    assertThat(result.err().get(2)).contains("dirty.csv:3", "oops");
    assertThat(succeed("predict @fit.json @dirty.csv --point 0").out())
        .containsExactly("predicted_y", "\"\"", "\"\"", "5");
    assertThat(run("predict @fit.json @dirty.csv --strict").status()).isEqualTo(1);
  }

  @Test
  void anUnseenLevelCountsZero() throws IOException {
    write("levels.csv", "c,y\na,2\nb,4\n");
    write("other.csv", "c\nb\nnew\n");
    succeed("fit @levels.csv --formula y~factor(c)-1 --set lambda=[0] --output @fit.json");
    assertThat(predictions("predict @fit.json @other.csv"))
        .containsExactly(new double[] {4, 0}, within(1e-12));
  }

  @Test
  void eachRowGetsTheLastFitOfItsGroup() throws IOException {
    write("fits.json", flat("17", 1) + flat("true", 2) + flat("17", 3));
    write("stores.csv", "store,x\n17.0,0\nTRUE,0\n18,0\n");
    Result result = succeed("predict @fits.json @stores.csv --keep store");
    assertThat(result.out()).containsExactly("store,predicted_y", "17.0,3", "TRUE,2", "18,");
    assertThat(result.err().get(1)).endsWith("there is no fit for the group '18'");
    assertRefused("predict @fits.json @new.csv", 2, "no column 'store'");
  }

  private String flat(String store, double level) {
    PathRecord fit = SavedFits.read(folder.resolve("fit.json")).get(0);
    fit.setGroup(Map.of("store", store));
    FitReport.selected(fit).setIntercept(level);
    return JsonForm.write(fit) + "\n";
  }

  @Test
  void keptCellsAreCopiedAsWritten() throws IOException {
    List<String> lines =
        List.of(
            "1.10,(415),3-4-2025,4",
            "\"1,234\",(20),13-4-2025,4.0",
            "1 234,NA,n/a,$4",
            "007,1E5,,4");
    write("ids.csv", ",ph,d,x\n" + String.join("\n", lines));
    assertThat(
            succeed("predict @fit.json @ids.csv --point 0 --keep row_name,ph,d,x")
                .out()
                .subList(1, 5))
        .isEqualTo(lines.stream().map(line -> line + ",5").toList());
    write(
        "ids.jsonl",
        """
        {"id": "1,234", "n": 1.10, "d": "13/04/2025", "x": 4}
        {"id": "(20)", "n": 12345678901234567890, "d": "NA", "x": 4}
        {"id": "1 234", "n": null, "x": 4}
        """);
    assertThat(succeed("predict @fit.json @ids.jsonl --point 0 --keep id,n,d").out().subList(1, 4))
        .containsExactly(
            "\"1,234\",1.10,13/04/2025,5", "(20),12345678901234567890,NA,5", "1 234,,,5");
  }

  @Test
  void keptCellsComeFromAvroAndParquet() throws IOException {
    SampleFiles sales = new SampleFiles(0, 3);
    sales.avro(folder.resolve("s.avro"), "null");
    sales.parquet(
        folder.resolve("s.parquet"), CompressionCodecName.UNCOMPRESSED, WriterVersion.PARQUET_1_0);
    List<String> expected = new ArrayList<>(List.of("shop.city,x,predicted_y"));
    sales.sales().forEach(sale -> expected.add(sale.city() + "," + sale.x() + ",5"));
    for (String file : List.of("@s.avro", "@s.parquet")) {
      assertThat(succeed("predict @fit.json " + file + " --point 0 --keep shop.city,x").out())
          .isEqualTo(expected);
    }
  }

  @Test
  void severalModelsGetAColumnEach() throws IOException {
    write("m.yaml", "models: [{name: a, formula: y ~ x}, {name: b, formula: x + y ~ 1}]");
    succeed("fit @line.csv --models @m.yaml --output @all.avro");
    assertThat(succeed("predict @all.avro @new.csv").out().get(0))
        .isEqualTo("predicted_a/y,predicted_b/x,predicted_b/y");
    assertThat(succeed("predict @all.avro @new.csv --model b").out())
        .containsExactly("predicted_x,predicted_y", "2,5");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          @fit.json @new.csv --lambda 1 --point 0 | 2 | only one of
          @fit.json @new.csv --lambda -1          | 2 | lambda
          @fit.json @new.csv --fraction NaN       | 2 | fraction
          @fit.json @new.csv --point 2            | 2 | from 0 to 1
          @fit.json @new.csv --relaxed            | 2 | relax=true
          @fit.json @new.csv --target yy          | 2 | the nearest is 'y'
          @fit.json @new.csv --keep idd           | 2 | the nearest is 'id'
          @new.csv @fit.json                      | 1 | not a saved fit
          @absent @new.csv                        | 1 | no such file
          """)
  void aKnownFailureIsASentence(String arguments, int status, String words) {
    assertRefused("predict " + arguments, status, words);
  }
}
