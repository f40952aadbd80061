package io.gramstream.cli;

import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.protobuf.ByteString;
import com.google.protobuf.DescriptorProtos.FileDescriptorSet;
import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.DynamicMessage;
import com.google.protobuf.TextFormat;
import io.gramstream.internal.aggregate.AggregationSpec;
import io.gramstream.internal.cli.input.RowSources;
import io.gramstream.internal.cli.input.source.FileRecord;
import io.gramstream.internal.cli.input.source.InputException;
import io.gramstream.internal.cli.input.source.RowSource;
import io.gramstream.internal.engine.aggregate.AggregateCodec;
import io.gramstream.internal.engine.aggregate.GroupAggregate;
import io.gramstream.internal.engine.aggregate.RowSerializer;
import io.gramstream.internal.engine.config.ModelConfig;
import io.gramstream.internal.engine.config.ModelFile;
import io.gramstream.internal.engine.decode.JsonDecoder;
import io.gramstream.internal.engine.decode.RecordDecoder;
import io.gramstream.internal.engine.decode.UnframedAvroDecoder;
import io.gramstream.internal.engine.decode.WriterSchemas;
import io.gramstream.internal.engine.fit.FitEncoder;
import io.gramstream.internal.engine.fit.Fitter;
import io.gramstream.internal.engine.fit.OutputFormat;
import io.gramstream.internal.engine.pipeline.BatchAggregator;
import io.gramstream.internal.engine.pipeline.RowPipeline;
import io.gramstream.internal.engine.pipeline.RowSink;
import io.gramstream.internal.engine.protobuf.MessageIndexes;
import io.gramstream.internal.engine.protobuf.ProtoFile;
import io.gramstream.internal.engine.protobuf.ProtoLinker;
import io.gramstream.internal.engine.protobuf.ProtobufJsonWriter;
import io.gramstream.internal.engine.registry.EventDecoders;
import io.gramstream.internal.engine.registry.TopicSchemas;
import io.gramstream.internal.features.expression.Event;
import io.gramstream.internal.features.expression.RowOutcome;
import io.gramstream.internal.schemas.SchemaId;
import io.gramstream.internal.schemas.StoredTally;
import io.gramstream.internal.schemas.StoredValueCodec;
import io.gramstream.records.Records;
import io.gramstream.schemas.FitRequest;
import io.gramstream.schemas.PathRecord;
import io.gramstream.schemas.RecordFormatException;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.avro.Schema;
import org.apache.avro.generic.GenericDatumReader;
import org.apache.avro.generic.GenericDatumWriter;
import org.apache.avro.io.DecoderFactory;
import org.apache.avro.io.EncoderFactory;
import org.apache.avro.specific.SpecificRecord;
import org.apache.kafka.common.header.internals.RecordHeaders;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Events, stored values and published records, mutated. */
class RecordFuzzTest {
  private static final String FORMULA =
      "y ~ a.b + factor(c) + hour(t) + vector(v,2) + sparse(s) + s.k + hash(h,8) + d";

  private static final String EVENT =
      """
      {"y":1.5e0,"a":{"b":"2"},"c":"é\\n","t":"2024-01-05T10:00:00+01:00","v":[1,2],\
      "s":{"k":3,"l":true},"h":7,"d":-2.55,"g":"x","z":[null,{"q":[]}]}""";

  private static final String SCHEMA =
      """
      {"type":"record","name":"E","fields":[{"name":"y","type":"double"},
       {"name":"a","type":["null",{"type":"record","name":"A","fields":[
         {"name":"b","aliases":["o"],"type":"float"},{"name":"next","type":["null","A"]}]}]},
       {"name":"c","type":{"type":"enum","name":"C","symbols":["P","Q"]}},
       {"name":"t","type":{"type":"long","logicalType":"timestamp-micros"}},
       {"name":"v","type":{"type":"array","items":"int"}},
       {"name":"s","type":{"type":"map","values":"boolean"}},
       {"name":"h","type":{"type":"fixed","name":"F","size":16,"logicalType":"uuid"}},
       {"name":"d","type":{"type":"bytes","logicalType":"decimal","precision":5,"scale":2}},
       {"name":"g","type":"string"},{"name":"z","type":{"type":"fixed","name":"Z","size":1}}]}""";

  private static final String DATUM =
      """
      {"y":1,"a":{"A":{"b":2,"next":null}},"c":"Q","t":7200000000,"v":[1,2],"s":{"k":true},
       "h":"0123456789abcdef","d":"ab","g":"x","z":"z"}""";

  private static final String PROTO =
      """
      syntax = "proto3";
      package p;
      import "google/protobuf/timestamp.proto";
      import "confluent/type/decimal.proto";
      message E {
        enum C { P = 0; Q = 1; }
        message A { optional float b = 1; A next = 2; }
        double y = 1;
        oneof o { A a = 2; bytes z = 10; }
        C c = 3;
        google.protobuf.Timestamp t = 4;
        repeated sint32 v = 5 [packed = true];
        map<string, bool> s = 6;
        fixed64 h = 7;
        confluent.type.Decimal d = 8;
        string g = 9; // The group.
      }""";

  private static final String PROTO2 =
      """
      message E {
        required double y = 1 [default = -inf];
        repeated group G = 20 { optional bytes b = 21 [default = "\\001"]; }
        message SEntry { option map_entry = true; optional string key = 1; optional bool value = 2; }
        repeated SEntry s = 6;
        reserved 30 to 40;
      }""";

  private static final String MESSAGE =
      """
      y: 1 a {b: 2 next {}} c: Q t {seconds: 7200} v: [1, 2] s {key: "k" value: true} h: 7
      d {value: "ab" scale: 2} g: "x"
      """;

  private static final byte[] PREFIX = {0, 0, 0, 0, 1};

  private final Schema schema = new Schema.Parser().parse(SCHEMA);

  @Test
  void jsonEvents() throws Exception {
    new Fuzzer(List.of(EVENT.getBytes(UTF_8), EVENT.getBytes(UTF_16LE))).run(5000, reader("json"));
  }

  @Test
  void prefixedJsonEvents() throws Exception {
    List<byte[]> seeds =
        Stream.of("\0\0\0\0\7", "\1" + "0123456789abcdef")
            .map(prefix -> (prefix + EVENT).getBytes(UTF_8))
            .toList();
    new Fuzzer(seeds).run(3000, reader("json"));
  }

  @Test
  void protobufEvents(@TempDir Path folder) throws Exception {
    Path file = Files.writeString(folder.resolve("e.proto"), PROTO);
    WriterSchemas schemas = TopicSchemas.of("t", List.of(file), "p.E", null).values();
    ByteString body = protobuf();
    new Fuzzer(
            List.of(
                body.toByteArray(),
                ByteString.copyFrom(new byte[] {0, 0, 0, 0, 1, 2, 0}).concat(body).toByteArray()))
        .run(10_000, reader("protobuf", schemas));
  }

  @Test
  void protobufAsJson() throws Exception {
    ProtobufJsonWriter writer = new ProtobufJsonWriter();
    Descriptor type = firstMessage(ProtoFile.parse("e.proto", "e.proto", PROTO));
    JsonDecoder json = new JsonDecoder(new Event());
    new Fuzzer(List.of(protobuf().toByteArray()))
        .refusingWith(RecordFormatException.class)
        .run(
            5000,
            input -> {
              assertThat(json.decode(writer.write(type, input, 0))).isEqualTo(RowOutcome.ACCEPTED);
              return true;
            });
  }

  @Test
  void protoFiles() throws Exception {
    byte[] body = protobuf().toByteArray();
    Fuzzer.ofTexts(PROTO, PROTO2)
        .inserting("E", "A", "map", "group", "oneof", "repeated", "bytes", "public", "<", "=", ";")
        .refusingWith(RecordFormatException.class)
        .run(2000, input -> reads(ProtoFile.parse("e", "e", new String(input, UTF_8)), body));
  }

  @Test
  void descriptorSets() throws Exception {
    byte[] body = protobuf().toByteArray();
    List<byte[]> seeds =
        Stream.of(PROTO, PROTO2)
            .map(text -> ProtoFile.parse("e", "e", text).proto())
            .map(file -> FileDescriptorSet.newBuilder().addFile(file).build().toByteArray())
            .toList();
    new Fuzzer(seeds)
        .refusingWith(RecordFormatException.class)
        .run(3000, input -> reads(ProtoFile.parseSet("set", input).get(0), body));
  }

  /** {@code init} reads every field of a topic's events. */
  @Test
  void sampledEvents() throws Exception {
    new Fuzzer(List.of(EVENT.getBytes(UTF_8), EVENT.getBytes(UTF_16LE)))
        .refusingWith(InputException.class)
        .run(
            1000,
            input -> {
              try (RowSource rows =
                  RowSources.of(List.of(new FileRecord.Json("here", input)), "t")) {
                return !List.copyOf(rows.preview().get(0)).isEmpty();
              }
            });
  }

  @Test
  void avroEvents() throws Exception {
    new Fuzzer(List.of(avro(PREFIX))).run(10_000, reader("avro"));
  }

  @Test
  void avroSchemas() throws Exception {
    byte[] body = avro(new byte[0]);
    Fuzzer.ofTexts(SCHEMA)
        .inserting(
            "E", "A", "fixed", "array", "map", "bytes", "long", "date", "big-decimal", "2000000000")
        .refusingWith(RecordFormatException.class)
        .run(
            2000,
            input -> {
              UnframedAvroDecoder bodies = UnframedAvroDecoder.parse(new String(input, UTF_8));
              Event event = new Event();
              model("gaussian", "json").accumulation().encoder(event);
              RowOutcome outcome = bodies.decoder(event).apply(body);
              return bodies.toJson(body).length > 0 && outcome.isAccepted();
            });
  }

  @ParameterizedTest
  @ValueSource(strings = {"gaussian", "poisson"})
  void storedAggregates(String family) throws Exception {
    ModelConfig model = model(family, "json");
    AggregationSpec spec = model.accumulation().liveSpec();
    List<byte[]> seeds = new ArrayList<>();
    for (int rows : new int[] {2, 300}) {
      GroupAggregate aggregate = fit(model, rows).aggregates().get(0);
      aggregate.statistics().condense();
      seeds.add(StoredValueCodec.GROUP_AGGREGATE.write(AggregateCodec.store(aggregate)));
    }
    new Fuzzer(seeds)
        .refusingWith(RecordFormatException.class)
        .run(
            2000,
            input -> {
              StoredTally stored =
                  input.length % 2 == 0
                      ? StoredValueCodec.GROUP_AGGREGATE.read(input)
                      : StoredValueCodec.GROUP_AGGREGATE.readChunks(halves(input));
              return AggregateCodec.restore(stored, spec).rowsCounted() > 0;
            });
  }

  @Test
  void storedRows() throws Exception {
    ModelConfig model = model("gaussian", "json");
    List<byte[]> seeds = new ArrayList<>();
    RowSerializer writer = new RowSerializer(model.accumulation().rowSpec().formula().denseWidth());
    addRows(
        model,
        1,
        (row, partition, offset) -> {
          seeds.add(writer.write(row, offset));
          return RowOutcome.ACCEPTED;
        });
    new Fuzzer(seeds)
        .refusingWith(RecordFormatException.class)
        .run(3000, input -> AggregateCodec.restore(StoredValueCodec.ROW.read(input)).weight() > 0);
  }

  @Test
  void publishedRecords() throws Exception {
    ModelConfig model = model("gaussian", "json").withFit(Map.of("nlambda", 2));
    PathRecord path =
        Fitter.fit(model, fit(model, 30).aggregates().get(0), List.of()).records().get(0);
    fuzz(path, input -> !Records.readPath(input).getPath().isEmpty());
    fuzz(
        Records.readCoefficients(
            new FitEncoder(OutputFormat.of(ModelFile.Output.AVRO), 1 << 20)
                .encode(List.of(path))
                .get(0)
                .coefficients()
                .value()),
        input -> Records.readCoefficients(input).getRows() > 0);
    fuzz(
        new FitRequest("m", Map.of("g", "x"), Map.of("alpha", "1"), "id", 2, true, Map.of()),
        input -> Records.readRequest(input).getCopies() > 0);
  }

  private static void fuzz(SpecificRecord record, Fuzzer.Parser parser) throws Exception {
    new Fuzzer(List.of(Records.toAvro(record), Records.toJson(record)))
        .refusingWith(RecordFormatException.class)
        .run(2000, parser);
  }

  private static ModelConfig model(String family, String format) {
    return ModelConfig.of(
        Map.of(
            "name",
            "m",
            "formula",
            FORMULA,
            "family",
            family,
            "format",
            format,
            "group_by",
            "g",
            "time",
            "t",
            "half_life",
            "1d"));
  }

  /** Passes an event through the row pipeline, which must never throw. */
  private Fuzzer.Parser reader(String format) {
    return reader(format, id -> schema);
  }

  private static Fuzzer.Parser reader(String format, WriterSchemas schemas) {
    ModelConfig model = model("gaussian", format);
    Event event = new Event();
    RowPipeline pipeline =
        new RowPipeline(
            model,
            event,
            (row, partition, offset) -> new BatchAggregator(model).accept(row, partition, offset));
    RecordDecoder decoder =
        new EventDecoders(topic -> schemas, topic -> schemas).of(List.of(model), event);
    return input -> {
      RowOutcome decoded = decoder.read(null, input, new RecordHeaders(), 0);
      RowOutcome outcome = pipeline.acceptRecord(decoded, 0, 0, 0, System.currentTimeMillis());
      assertThat(outcome.cause()).hasSizeLessThan(1000).doesNotContainPattern("\\p{Cc}");
      return outcome.isAccepted();
    };
  }

  private static BatchAggregator fit(ModelConfig model, int rows) {
    BatchAggregator fit = new BatchAggregator(model, AggregationSpec.RowRetention.NEVER);
    addRows(model, rows, fit);
    return fit;
  }

  private static void addRows(ModelConfig model, int rows, RowSink sink) {
    Event event = new Event();
    RowPipeline pipeline = new RowPipeline(model, event, sink);
    JsonDecoder decoder = new JsonDecoder(event);
    for (int i = 0; i < rows; i++) {
      decoder.decode(
          EVENT.replace("1.5e0", "" + i % 7).replace("-2.55", "" + i % 5).getBytes(UTF_8));
      assertThat(pipeline.acceptRecord(RowOutcome.ACCEPTED, 0, i, 0, System.currentTimeMillis()))
          .isEqualTo(RowOutcome.ACCEPTED);
    }
  }

  private static boolean reads(ProtoFile file, byte[] body) {
    return new ProtobufJsonWriter().write(firstMessage(file), body, 0).length > 0;
  }

  private static Descriptor firstMessage(ProtoFile file) {
    return MessageIndexes.resolve(
        new SchemaId.NumericId(1), ProtoLinker.link(file, (importer, name) -> null), List.of(0));
  }

  private static ByteString protobuf() throws IOException {
    DynamicMessage.Builder message =
        DynamicMessage.newBuilder(firstMessage(ProtoFile.parse("e", "e", PROTO)));
    TextFormat.merge(MESSAGE, message);
    return message.build().toByteString();
  }

  private byte[] avro(byte[] prefix) throws IOException {
    Object datum =
        new GenericDatumReader<>(schema)
            .read(null, DecoderFactory.get().jsonDecoder(schema, DATUM));
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    bytes.writeBytes(prefix);
    new GenericDatumWriter<>(schema)
        .write(datum, EncoderFactory.get().directBinaryEncoder(bytes, null));
    return bytes.toByteArray();
  }

  /** A value as two chunks, each with the version. */
  private static List<byte[]> halves(byte[] value) {
    int middle = value.length / 2;
    byte[] second = Arrays.copyOfRange(value, middle, value.length);
    second[0] = value[0];
    return List.of(Arrays.copyOf(value, middle + 1), second);
  }
}
