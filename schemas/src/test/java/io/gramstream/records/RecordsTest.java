package io.gramstream.records;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.gramstream.schemas.PathRecord;
import io.gramstream.schemas.RecordFormatException;
import io.gramstream.schemas.Topics;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.apache.avro.SchemaNormalization;
import org.apache.avro.generic.GenericData;
import org.apache.avro.generic.GenericRecord;
import org.apache.avro.message.BinaryMessageDecoder;
import org.apache.kafka.common.header.Headers;
import org.apache.kafka.common.header.internals.RecordHeaders;
import org.junit.jupiter.api.Test;

class RecordsTest {
  private static final String JSON =
      """
      {"model":"m","group":{"store":"17","city":"Köln \\"a\\""},"target":"y","version":2,\
      "family":"gaussian","method":"cd","exact":true,"rows":3,"weight":3.0,\
      "coverage":[{"partition":0,"first":0,"last":2}],"features":["z","a"],\
      "sigma_squared":null,"null_model":null,"selected":0,\
      "warnings":[],"path":[{"lambda":0.5,"intercept":3.2,"coefficients":{"z":-1.4,"a":1.0E-19},\
      "df":2.0,"deviance":812.5,"deviance_explained":null,"kkt":0.0,"converged":true,\
      "iterations":4,"aic":null,"bic":null,"cp":1.5}]}""";

  private final PathRecord record = Records.readPath(JSON.getBytes(UTF_8));

  @Test
  void bothFormatsKeepEveryValueAndTheOrderOfKeys() {
    assertThat(JsonForm.write(record)).isEqualTo(JSON);
    assertThat(JsonForm.write(Records.readPath(Records.toAvro(record)))).isEqualTo(JSON);
  }

  @Test
  void avroOutputIsTheSingleObjectEncoding() throws Exception {
    byte[] bytes = Records.toAvro(record);
    assertThat(bytes).startsWith(0xC3, 0x01);
    assertThat(ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN).getLong(2))
        .isEqualTo(SchemaNormalization.parsingFingerprint64(PathRecord.getClassSchema()));
    GenericRecord generic =
        new BinaryMessageDecoder<GenericRecord>(new GenericData(), PathRecord.getClassSchema())
            .decode(bytes);
    assertThat(generic.get("rows")).isEqualTo(3L);
  }

  @Test
  void aGuidCanBeThePrefix() {
    byte[] avro = Records.toAvro(record);
    ByteBuffer framed = ByteBuffer.allocate(avro.length + 7).put((byte) 1).putLong(-2).putLong(3);
    assertThat(Records.readPath(framed.put(avro, 10, avro.length - 10).array())).isEqualTo(record);
  }

  @Test
  void anIdHeaderWithoutAValueCountsAsAbsent() {
    Headers headers = new RecordHeaders().add("__value_schema_id", null);
    assertThat(Records.readPath(Records.toAvro(record), headers)).isEqualTo(record);
    assertThat(Records.readPath(Records.toJson(record), headers)).isEqualTo(record);
  }

  @Test
  void anythingElseIsRefused() {
    byte[] avro = Records.toAvro(record);
    byte[] otherSchema = avro.clone();
    otherSchema[4]++;
    List<byte[]> wrong =
        List.of(
            new byte[0],
            "{}".getBytes(UTF_8),
            "{\"path\":3}".getBytes(UTF_8),
            JSON.substring(0, 200).getBytes(UTF_8),
            Arrays.copyOf(avro, 5),
            Arrays.copyOf(avro, 60),
            otherSchema);
    for (byte[] bytes : wrong) {
      assertThatThrownBy(() -> Records.readPath(bytes)).isInstanceOf(RecordFormatException.class);
    }
  }

  @Test
  void keysEscapeEachPart() {
    assertThat(Topics.key("demand", List.of("a/b", "é %"), "log(y)"))
        .isEqualTo("demand/a%2Fb/%C3%A9%20%25/log%28y%29");
  }

  @Test
  void whatALaterReleaseAddsIsReadInEveryForm() {
    record.setExtensions(Map.of("spread", "[1,2]"));
    record.getPath().get(0).setExtensions(Map.of("gap", "0.5"));
    assertThat(JsonForm.write(Records.readPath(Records.toAvro(record))))
        .isEqualTo(JsonForm.write(record))
        .endsWith("\"extensions\":{\"gap\":\"0.5\"}}],\"extensions\":{\"spread\":\"[1,2]\"}}");

    String more =
        JSON.replace("\"df\"", "\"new\":{\"df\":[7]},\"df\"")
            .replace("{\"model\"", "{\"format_version\":1,\"newer\":null,\"model\"");
    assertThat(JsonForm.write(Records.readPath(more.getBytes(UTF_8)))).isEqualTo(JSON);
  }

  @Test
  void aNewerFormatIsRefused() {
    byte[] newer = JSON.replace("{\"model\"", "{\"format_version\":2,\"model\"").getBytes(UTF_8);
    assertThatThrownBy(() -> Records.readPath(newer))
        .hasMessageEndingWith("format version 2, and this gramstream reads version 1; upgrade it");
  }

  @Test
  void aRequestWithAnUnknownFieldIsRefused() {
    byte[] misspelt = "{\"model\":\"m\",\"sett\":{\"alpha\":\"0\"}}".getBytes(UTF_8);
    assertThatThrownBy(() -> Records.readRequest(misspelt))
        .hasMessage("not a FitRequest: it has the unknown field 'sett'");
  }
}
