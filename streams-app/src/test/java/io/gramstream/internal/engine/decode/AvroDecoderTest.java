package io.gramstream.internal.engine.decode;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.gramstream.internal.engine.config.ModelConfig;
import io.gramstream.internal.features.encoding.RowEncoder;
import io.gramstream.internal.features.expression.Event;
import io.gramstream.internal.features.expression.RowOutcome;
import io.gramstream.internal.features.formula.Row;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.apache.avro.Schema;
import org.apache.avro.generic.GenericDatumReader;
import org.apache.avro.generic.GenericDatumWriter;
import org.apache.avro.generic.GenericRecord;
import org.apache.avro.io.DecoderFactory;
import org.apache.avro.io.Encoder;
import org.apache.avro.io.EncoderFactory;
import org.apache.avro.util.RandomData;
import org.apache.kafka.common.header.internals.RecordHeaders;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Avro's own library writes the bytes, and the JSON decoder gives the expected rows. */
class AvroDecoderTest {
  private final Event event = new Event();

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '^',
      textBlock =
          """
          x         | 'float'   | 0.1 | 0.1
          x         | 'boolean' | true | true
          factor(x) | 'long'    | 9007199254740993 | 9007199254740993
          factor(x) | 'double'  | 3.0 | 3
          x         | ['null','string','int'] | {'string':' 2.5'} | 2.5
          factor(x) | {'type':'enum','name':'E','symbols':['A','B']} | 'B' | 'B'
          factor(x) | {'type':'int','logicalType':'date'} | 19727 | '2024-01-05'
          weekday(x)| {'type':'int','logicalType':'date'} | 19727 | '2024-01-05'
          hour(x)   | {'type':'long','logicalType':'timestamp-millis'} | 7200000 | '1970-01-01T02:00Z'
          hour(x)   | {'type':'long','logicalType':'timestamp-micros'} | -1 | '1969-12-31T23:59Z'
          x         | {'type':'long','logicalType':'local-timestamp-nanos'} | 5999999 | 5
          x         | {'type':'bytes','logicalType':'decimal','precision':5,'scale':2} | '\\u00ff\\u0001' | -2.55
          x         | {'type':'bytes','logicalType':'big-decimal'} | '\\u0002\\u007b\\u0002' | 12.3
          factor(x) | {'type':'fixed','name':'U','size':16,'logicalType':'uuid'} | '0123456789abcdef' | '30313233-3435-3637-3839-616263646566'
          vector(x,2) | {'type':'array','items':['null','float']} | [{'float':1.1},{'float':2}] | [1.1,2]
          sparse(x) + x.b | {'type':'map','values':'int'} | {'b':2} | {'b':2}
          sparse(x) + x.b | {'type':'record','name':'N','fields':[{'name':'b','type':'int'}]} | {'b':2} | {'b':2}
          x.old     | ['null',{'type':'record','name':'N','fields':[{'name':'b','aliases':['old'],'type':'int'}]}] | {'N':{'b':2}} | {'old':2}
          """)
  void givesTheRowOfTheSameEventInJson(String terms, String type, String avro, String json)
      throws IOException {
    RowEncoder encoder = encoder("y ~ " + terms);
    Schema schema = schema(type);
    String text = "{'x':%s,'y':1}".formatted(avro).replace('\'', '"');
    Object datum =
        new GenericDatumReader<>(schema).read(null, DecoderFactory.get().jsonDecoder(schema, text));
    assertThat(decode(schema, write(schema, datum))).isEqualTo(RowOutcome.ACCEPTED);
    List<Object> fromAvro = row(encoder);
    new JsonDecoder(event)
        .decode("{'x':%s,'y':1}".formatted(json).replace('\'', '"').getBytes(UTF_8));
    assertThat(fromAvro).isEqualTo(row(encoder));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '^',
      textBlock =
          """
          'int'    | 020202 | more follows its end near byte 7
          'double' | 0202   | it ends too early
          'string' | feffffff0f | a length is 2147483647
          'string' | 01     | a length is -1
          'long'   | ffffffffffffffffff7f | more than 64 bits
          ['null','int'] | 0402 | a union of 2 has the index 2
          {'type':'array','items':'int'} | feffffffffffffff7f | a count is
          {'type':'map','values':'null'} | ffffffffffffffffff0100 | a count is -
          'R'      | 02     | nested more than 100 deep
          """)
  void rejectsMalformedInputWithItsCause(String type, String body, String cause) {
    encoder("y ~ z");
    RowOutcome outcome = decode(schema(type), HexFormat.of().parseHex("0000000001" + body));
    assertThat(outcome.status()).isEqualTo(RowOutcome.Status.REJECTED);
    assertThat(outcome.cause()).startsWith("not Avro of schema 1: ").contains(cause);
  }

  @Test
  void zeroLengthValuesAreSkippedInConstantTime() {
    encoder("y ~ 1 + z");
    String type = "{'type':'record','name':'N0','fields':[]}";
    for (int i = 1; i < 70; i++) {
      type =
          "{'type':'record','name':'N%d','fields':[{'name':'a','type':%s},{'name':'b','type':'N%d'}]}"
              .formatted(i, type, i - 1);
    }
    byte[] event = HexFormat.of().parseHex("0000000001feffffffffffffff7f0002");
    assertThat(decode(schema("{'type':'array','items':" + type + "}"), event))
        .isEqualTo(RowOutcome.ACCEPTED);
  }

  @Test
  void skipsEveryTypeAndSurvivesCorruption() throws IOException {
    RowEncoder encoder = encoder("y ~ x.n");
    Schema record =
        schema(
            """
            {'type':'record','name':'N','fields':[{'name':'a','type':{'type':'map','values':
              {'type':'array','items':['null','string','bytes','boolean','long']}}},
              {'name':'f','type':{'type':'fixed','name':'F','size':3}}, {'name':'n','type':'int'},
              {'name':'d','type':{'type':'array','items':'double'}}, {'name':'next','type':['null','N']}]}
            """);
    Schema schema = Schema.createUnion(Schema.create(Schema.Type.STRING), record);
    Random random = new Random(1);
    for (Object datum : new RandomData(record, 200, 1)) {
      byte[] bytes = write(schema, datum);
      assertThat(decode(schema, bytes)).isEqualTo(RowOutcome.ACCEPTED);
      assertThat(encoder.encode(0, 0, 0)).isEqualTo(RowOutcome.ACCEPTED);
      assertThat(encoder.row().dense()[0])
          .isEqualTo(((Number) ((GenericRecord) datum).get("y")).doubleValue());
      assertThat(decode(schema, Arrays.copyOf(bytes, random.nextInt(bytes.length))).isAccepted())
          .isFalse();
      bytes[random.nextInt(bytes.length)] = (byte) random.nextInt();
      assertThat(decode(schema, bytes).status()).isNotEqualTo(RowOutcome.Status.SKIPPED);
    }
  }

  private RowEncoder encoder(String formula) {
    return ModelConfig.of(Map.of("name", "m", "formula", formula)).accumulation().encoder(event);
  }

  private RowOutcome decode(Schema schema, byte[] value) {
    return new AvroDecoder(event, id -> schema).decode(value, new RecordHeaders());
  }

  private static List<Object> row(RowEncoder encoder) {
    assertThat(encoder.encode(0, 0, 0)).isEqualTo(RowOutcome.ACCEPTED);
    Row row = encoder.row();
    List<Object> parts = new ArrayList<>(List.of(Arrays.toString(row.dense())));
    for (int i = 0; i < row.sparse().size(); i++) {
      parts.add(row.sparse().key(i).parts() + "=" + row.sparse().value(i));
    }
    return parts;
  }

  private static Schema schema(String type) {
    String text =
        "{'type':'record','name':'R','fields':[{'name':'x','type':%s},{'name':'y','type':'int'}]}"
            .formatted(type);
    return new Schema.Parser().parse(text.replace('\'', '"'));
  }

  /** In blocks that state their size, which is the rarer form. */
  private static byte[] write(Schema schema, Object datum) throws IOException {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    bytes.writeBytes(new byte[] {0, 0, 0, 0, 1});
    Encoder out = new EncoderFactory().configureBlockSize(64).blockingBinaryEncoder(bytes, null);
    new GenericDatumWriter<>(schema).write(datum, out);
    out.flush();
    return bytes.toByteArray();
  }
}
