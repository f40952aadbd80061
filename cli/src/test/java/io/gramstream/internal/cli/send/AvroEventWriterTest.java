package io.gramstream.internal.cli.send;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.gramstream.internal.cli.input.RowSources;
import io.gramstream.internal.cli.input.source.RowSource;
import io.gramstream.internal.schemas.SchemaId;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import org.apache.avro.Schema;
import org.apache.avro.generic.GenericData;
import org.apache.avro.message.BinaryMessageDecoder;
import org.junit.jupiter.api.Test;

class AvroEventWriterTest {
  private static final Schema SALE =
      new Schema.Parser()
          .parse(
              """
              {"type": "record", "name": "Sale", "fields": [
                {"name": "at", "type": {"type": "long", "logicalType": "timestamp-micros"}},
                {"name": "v", "type": {"type": "array", "items": "float"}},
                {"name": "n", "type": "int", "default": 4},
                {"name": "shop", "type": ["null", {"type": "record", "name": "Shop", "fields": [
                  {"name": "kind", "type": {"type": "enum", "name": "K", "symbols": ["A"]}}]}]}]}
              """);

  @Test
  void fillsAGivenSchemaOrNamesTheCellThatDoesNotFit() throws IOException {
    try (RowSource rows = open("at,v,shop.kind\n1970-01-01T00:00:01Z,\"[1,2.5]\",A\n5,[],B\n")) {
      assertThat(next(rows, SALE))
          .isEqualTo("{'at': 1000000, 'v': [1.0, 2.5], 'n': 4, 'shop': {'kind': 'A'}}");
      assertThatThrownBy(() -> next(rows, SALE))
          .hasMessage("f.csv:3: 'shop.kind' is 'B', which does not fit the type K");
    }
  }

  @Test
  void aDerivedSchemaLosesNothing() throws IOException {
    try (RowSource rows =
        open("a b,a_b,id,code,ok\n1,NA,9007199254740993,007,true\n2.5,3,1.5,1,\n")) {
      DerivedSchema types = new DerivedSchema();
      types.preview(rows);
      assertThat(next(rows, types.schema()))
          .isEqualTo(
              "{'a_b_': 1.0, 'a_b': null, 'id': '9007199254740993', 'code': '007', 'ok': true}");
    }
  }

  private static RowSource open(String csv) {
    return RowSources.open(new ByteArrayInputStream(csv.getBytes(UTF_8)), "f.csv");
  }

  private static String next(RowSource rows, Schema schema) throws IOException {
    assertThat(rows.next()).isTrue();
    byte[] value =
        new AvroEventWriter(schema, SchemaId.Fingerprint.of(schema), false).write(rows).value();
    Object read = new BinaryMessageDecoder<>(new GenericData(), schema).decode(value);
    return read.toString().replace('"', '\'');
  }

  @Test
  void recordsKeepTheirNestingAndTypes() throws IOException {
    String line =
        "{\"zip\":\"12\",\"shop\":{\"size\":1,\"tags\":[\"a\"]},\"v\":[1,2.5,null],\"x\":NaN}";
    try (RowSource rows = open(line + "\n{\"shop\":{\"size\":2.5},\"late\":true}\n{oops\n")) {
      assertThatThrownBy(() -> new DerivedSchema().preview(rows))
          .hasMessageStartingWith("f.csv:3: not JSON");
    }
    try (RowSource rows = open(line + "\n{\"shop\":{\"size\":2.5},\"late\":true}\n")) {
      DerivedSchema types = new DerivedSchema();
      types.preview(rows);
      assertThat(next(rows, types.schema()))
          .isEqualTo(
              "{'zip': '12', 'shop': {'size': 1.0, 'tags': ['a']}, 'v': [1.0, 2.5, null], 'x': 'NaN', 'late': null}");
      assertThat(JsonEventWriter.write(rows)).asString(UTF_8).isEqualTo(line);
    }
  }
}
