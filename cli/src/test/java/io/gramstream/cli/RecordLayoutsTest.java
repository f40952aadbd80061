package io.gramstream.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.gramstream.internal.cli.input.RowSources;
import io.gramstream.internal.cli.input.source.RowSource;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.util.List;
import org.apache.avro.Schema;
import org.apache.avro.file.DataFileWriter;
import org.apache.avro.generic.GenericDatumWriter;
import org.apache.avro.generic.GenericRecord;
import org.apache.avro.generic.GenericRecordBuilder;
import org.apache.parquet.conf.PlainParquetConfiguration;
import org.apache.parquet.example.data.Group;
import org.apache.parquet.example.data.simple.SimpleGroup;
import org.apache.parquet.hadoop.ParquetWriter;
import org.apache.parquet.hadoop.example.ExampleParquetWriter;
import org.apache.parquet.io.LocalOutputFile;
import org.apache.parquet.schema.MessageType;
import org.apache.parquet.schema.MessageTypeParser;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What pandas adds to a table, and the corners of Parquet's specification. */
class RecordLayoutsTest extends SavedByOthers {
  @Test
  void anUnnamedIndexIsNoFeatureButCanBeNamed() throws IOException {
    Result result = succeed("fit " + FILES + "pandas-index.parquet" + OLS + "y~.");
    assertSlope(result, 12, 1.8985);
    assertThat(result.err()).isEmpty();
    String lastTwoDays = " --time __index_level_0__ --window 2d/1d --json --formula y~.";
    assertThat(
            succeed("fit " + FILES + "pandas/dates.parquet" + lastTwoDays).fits().get(0).getRows())
        .isEqualTo(2);
    write("a.jsonl", "{\"Unnamed: 0\":0,\"x\":1,\"y\":2}\n{\"Unnamed: 0\":1,\"x\":3,\"y\":3}");
    write("a.csv", "Unnamed: 0,x,y\n0,1,2\n1,3,3\n");
    for (String name : List.of("a.jsonl", "a.csv")) {
      assertThat(succeed("fit @" + name + OLS + "y~.").fits().get(0).getFeatures())
          .containsExactly("x");
    }
  }

  @ParameterizedTest
  @CsvSource({
    "pandas-default.json, columns, 1",
    "pandas/index.json, index, 2",
    "pandas/split.json, split, 2",
    "pandas/table.json, table, 2",
    "pandas/values.json, values, 1"
  })
  void aLayoutOfPandasIsNamed(String name, String orient, int status) {
    assertRefused("fit " + FILES + name + OLS + "y~x", status, "orient='" + orient + "'");
    assertRefused("fit " + FILES + name + OLS + "y~.", status, "orient='records', lines=True");
    assertThat(run("init " + FILES + name).err().get(0)).contains("orient='" + orient + "'");
  }

  @Test
  void oneRowOfCollectionsIsNoTable() throws IOException {
    write("one.json", "{\"v\":[1,2],\"shop\":{\"y\":3}}");
    assertThat(succeed("fit @one.json" + OLS + "shop.y~vector(v,2)").fits().get(0).getRows())
        .isEqualTo(1);
  }

  @Test
  void olderListsAndAMapWithoutValues() throws IOException {
    MessageType type =
        MessageTypeParser.parseMessageType(
            """
            message m {
              required group lists (LIST) { repeated group inner (LIST) { repeated int32 item; } }
              required group structs (LIST) { repeated group list { repeated int32 item; } }
              required group keys (MAP) { repeated group key_value { required int32 key; } }
            }
            """);
    Group row = new SimpleGroup(type);
    row.addGroup("lists").addGroup("inner").append("item", 1).append("item", 2);
    row.addGroup("structs").addGroup("list").append("item", 3).append("item", 4);
    Group keys = row.addGroup("keys");
    List.of(5, 6).forEach(key -> keys.addGroup("key_value").append("key", key));
    try (ParquetWriter<Group> out =
        ExampleParquetWriter.builder(new LocalOutputFile(folder.resolve("p")))
            .withConf(new PlainParquetConfiguration())
            .withType(type)
            .build()) {
      out.write(row);
    }
    assertThat(firstRecord(Files.readAllBytes(folder.resolve("p"))))
        .isEqualTo("{'lists':[[1,2]],'structs':[{'item':[3,4]}],'keys':[5,6]}");
  }

  @Test
  void aTimeOfDayIsTheSameInParquetAndAvro() throws IOException {
    Schema schema =
        new Schema.Parser()
            .parse(
                """
                {"type": "record", "name": "R", "fields": [
                  {"name": "millis", "type": {"type": "int", "logicalType": "time-millis"}},
                  {"name": "micros", "type": {"type": "long", "logicalType": "time-micros"}}]}
                """);
    ByteArrayOutputStream avro = new ByteArrayOutputStream();
    try (DataFileWriter<GenericRecord> out = new DataFileWriter<>(new GenericDatumWriter<>())) {
      out.create(schema, avro)
          .append(
              new GenericRecordBuilder(schema)
                  .set("millis", 45_005_000)
                  .set("micros", 45_005_000_000L)
                  .build());
    }
    assertThat(firstRecord(fixture("times.parquet")))
        .isEqualTo("{'millis':45005000,'micros':45005000000}")
        .isEqualTo(firstRecord(avro.toByteArray()));
  }

  private static String firstRecord(byte[] file) {
    try (RowSource rows = RowSources.open(new ByteArrayInputStream(file), "f")) {
      return new String(rows.firstRecords().get(0).json(), UTF_8).replace('"', '\'');
    }
  }
}
