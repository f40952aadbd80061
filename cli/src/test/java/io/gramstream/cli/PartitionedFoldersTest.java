package io.gramstream.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.github.luben.zstd.Zstd;
import io.gramstream.internal.cli.input.InputFiles;
import io.gramstream.internal.cli.input.source.FileRecord;
import io.gramstream.internal.cli.input.source.FileSettings;
import io.gramstream.internal.cli.terminal.Terminal;
import java.io.IOException;
import java.io.OutputStream;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.apache.avro.Schema;
import org.apache.avro.SchemaBuilder;
import org.apache.avro.file.DataFileWriter;
import org.apache.avro.generic.GenericData;
import org.apache.avro.generic.GenericDatumWriter;
import org.apache.avro.generic.GenericRecord;
import org.apache.avro.generic.GenericRecordBuilder;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The folders that Spark and its like write: partitions, empty parts, and tables with a log. */
class PartitionedFoldersTest extends SavedByOthers {
  private static final String DOT = OLS + "y~.";

  @Test
  void aKeyInThePathIsAColumn() {
    String hive = FILES + "hive";
    for (String given : List.of(hive, hive + "/store=17 " + hive + "/store=18/part-0.parquet")) {
      Result result = succeed("fit " + given + DOT);
      assertSlope(result, 6, 1);
      assertThat(result.err()).isEmpty();
    }
    // A key above the only folder is a constant: not in the dot, but there for whoever names it.
    String one = "fit " + hive + "/store=17";
    assertThat(succeed(one + DOT).fits().get(0).getFeatures()).containsExactly("x");
    assertThat(succeed(one + " --group-by store" + DOT).fits().get(0).getGroup())
        .isEqualTo(Map.of("store", "17"));
  }

  @Test
  void everyFormatGivesTheFitOfTheFlatTable() throws IOException {
    save("t/city=__HIVE_DEFAULT_PARTITION__/_day=2025-01-01/a", TINY.getBytes(UTF_8));
    save("t/city=a+b 5%/_day=2025-01-02/a", fixture("tiny.xlsx"));
    save("t/city=s%C3%A3o%2Fsp/_day=2025-01-03/a", fixture("tiny-polars.avro"));
    save("t/city=x%3Dy/_day=2025-01-04/a", "{\"x\":5,\"y\":1}".getBytes(UTF_8));
    save("t/city=z/_day=2025-01-05/a", fixture("tiny-brotli.parquet"));
    write(
        "flat.csv",
        "x,y,city,_day\n"
            + tiny(",2025-01-01")
            + tiny("a+b 5%,2025-01-02")
            + tiny("são/sp,2025-01-03")
            + "5,1,x=y,2025-01-04\n"
            + tiny("z,2025-01-05"));
    String model = " --json --set nlambda=4 --time _day --half-life 2d --formula y~.";
    Result flat = succeed("fit @flat.csv" + model);
    assertSamePaths(succeed("fit @t" + model).fits(), flat.fits());
    write("fit.json", flat.out().get(0));
    assertThat(succeed("predict @fit.json @t --keep city,x,_day").out())
        .isEqualTo(succeed("predict @fit.json @flat.csv --keep city,x,_day").out());
  }

  private static String tiny(String cells) {
    return TINY.substring(TINY.indexOf('\n') + 1).replace("\n", "," + cells + "\n");
  }

  @Test
  void theFilesOwnColumnWins() throws IOException {
    save("same/k=01/a.csv", "k,x,y\n1,1,2\n1,2,4.1\n1,3,6\n".getBytes(UTF_8));
    assertThat(succeed("fit @same" + OLS + "y~x").err()).isEmpty();
    save("other/x=7/a.csv", TINY.getBytes(UTF_8));
    Result result = succeed("fit @other" + DOT);
    assertSlope(result, 3, 2);
    assertThat(result.err()).singleElement().asString().contains("'x' is '7' in the path, but '1'");
  }

  @Test
  void changeEventsKeepTheirDeletesAndTombstones() throws IOException {
    String change = "{\"op\":\"%s\",\"source\":{},\"before\":%s,\"after\":%s}\n";
    StringBuilder events = new StringBuilder();
    for (String row : List.of("1,\"y\":2", "2,\"y\":4.1", "3,\"y\":6", "4,\"y\":0")) {
      events.append(change.formatted("c", "null", "{\"x\":" + row + "}"));
    }
    events.append(change.formatted("d", "{\"x\":4}", "null")).append("null\n");
    save("t/k=1/a.json", events.toString().getBytes(UTF_8));
    save("t/k=2/a.json", events.toString().getBytes(UTF_8));
    write(
        "m.yaml",
        "models: [{name: m, topic: t, envelope: debezium, primary_key: [k, x], formula: y ~ x, fit: {method: ols}}]");
    Result result = succeed("fit @t --json --models @m.yaml");
    assertSlope(result, 6, 2);
    assertThat(result.err()).isEmpty();
  }

  @Test
  void recordsToSendCarryTheKeys() throws IOException {
    save("t/k=1/c=a/1", "{ \"x\":1}\n{}".getBytes(UTF_8));
    save("t/k=2/2", fixture("tiny-polars.avro"));
    Schema chain =
        SchemaBuilder.record("Link")
            .fields()
            .name("next")
            .type()
            .optional()
            .type("Link")
            .endRecord();
    try (DataFileWriter<GenericRecord> out = new DataFileWriter<>(new GenericDatumWriter<>())) {
      out.create(chain, folder.resolve("t/k=2/3").toFile())
          .append(
              new GenericRecordBuilder(chain).set("next", new GenericData.Record(chain)).build());
    }
    List<FileRecord> records = new ArrayList<>();
    Terminal quiet = new Terminal(OutputStream.nullOutputStream(), OutputStream.nullOutputStream());
    new InputFiles(List.of(folder.resolve("t")), FileSettings.DEFAULTS, quiet)
        .forEach(
            rows -> {
              while (rows.next()) {
                records.add(rows.record().orElseThrow());
              }
            });
    assertThat(records.stream().map(each -> new String(each.json(), UTF_8).replace('"', '\'')))
        .startsWith("{'k':1,'c':'a','x':1}", "{'k':1,'c':'a'}", "{'x':1,'y':2.0,'k':'2','c':null}")
        .endsWith("{'k':2,'c':null,'next':{'next':null}}");
    assertThat(records.get(2)).isInstanceOf(FileRecord.Avro.class);
  }

  @Test
  void partsWithoutRowsDoNotDefineTheDot() throws IOException {
    Result result = succeed("fit " + FILES + "empty-first-part" + DOT);
    assertSlope(result, 4, 1.975);
    save("t/0.csv", "\"\"\n".getBytes(UTF_8));
    save("t/1.csv.zst", Zstd.compress(new byte[0]));
    save("t/2.csv", TINY.getBytes(UTF_8));
    assertSlope(succeed("fit @t" + DOT), 3, 2);
  }

  @ParameterizedTest
  @CsvSource({
    "_delta_log/00000000000000000000.json, a Delta Lake table",
    "metadata/00001-9f.metadata.json, an Iceberg table",
    ".hoodie/hoodie.properties, a Hudi table"
  })
  void aTableWithALogIsRefusedByName(String log, String table) throws IOException {
    byte[] rows = fixture("tiny-brotli.parquet");
    save("lake/t/data/k=1/a.parquet", rows);
    save("lake/t/metadata/rows.csv", TINY.getBytes(UTF_8));
    assertSlope(succeed("fit @lake" + OLS + "y~x"), 6, 2);
    save("lake/t/" + log, rows);
    assertRefused("fit @lake/t" + DOT, 1, "t: this is " + table);
    assertRefused("fit @lake" + DOT, 1, "t: this is " + table);
    assertRefused("fit @lake/t/data/k=1" + DOT, 1, "this is part of " + table);
    assertThat(succeed("fit @lake/t/data/k=1/a.parquet" + DOT).err())
        .singleElement()
        .asString()
        .contains("this is part of " + table);
    save("t.zip", zip(Map.of("t/" + log, rows, "t/a.parquet", rows)));
    assertRefused("fit @t.zip" + DOT, 1, "this holds " + table);
  }

  @Test
  void theRefusalGivesTheWayOut() {
    assertRefused("fit " + FILES + "delta" + DOT, 1, "export its current rows as Parquet");
  }
}
