package io.gramstream.internal.engine.decode;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.gramstream.internal.features.expression.Event;
import io.gramstream.internal.features.expression.RowOutcome;
import java.util.List;
import org.apache.avro.Schema;
import org.apache.avro.SchemaBuilder;
import org.apache.kafka.common.header.internals.RecordHeaders;
import org.junit.jupiter.api.Test;

class EventFormatTest {
  private static final Schema SCHEMA =
      SchemaBuilder.record("R").fields().requiredInt("x").endRecord();
  private static final byte[] AS_AVRO = {0, 0, 0, 0, 1, 6};
  private static final byte[] AS_JSON = "{\"x\":3}".getBytes(UTF_8);

  @Test
  void aTopicOfSeveralFormatsDecodesEachRecordInItsOwn() {
    assertThat(List.of(AS_JSON, AS_AVRO))
        .map(value -> decode(value, EventFormat.JSON, EventFormat.AVRO))
        .containsOnly(RowOutcome.ACCEPTED);
  }

  @Test
  void aRejectionSuggestsOnlyAFormatThatWasRecognised() {
    assertThat(decode(AS_AVRO, EventFormat.JSON).cause())
        .endsWith("; if it is Avro, the model needs 'format: avro'");
    assertThat(decode(AS_JSON, EventFormat.AVRO).cause())
        .isEqualTo("not readable as Avro: it has no schema id, as a prefix or in a header");
    assertThat(decode(new byte[] {0, 0, 0, 0, 1}, EventFormat.AVRO).cause())
        .isEqualTo("not Avro of schema 1: it ends too early near byte 5");
  }

  @Test
  void everyFormatConvertsToTheSameJson() {
    for (byte[] value : List.of(AS_JSON, AS_AVRO)) {
      EventFormat format = EventFormat.detect(value, new RecordHeaders());
      assertThat(format.jsonConverter(id -> SCHEMA).apply(value, new RecordHeaders()))
          .isEqualTo(AS_JSON);
    }
  }

  private static RowOutcome decode(byte[] value, EventFormat... formats) {
    return EventFormat.decoder(List.of(formats), new Event(), id -> SCHEMA)
        .decode(value, new RecordHeaders());
  }
}
