package io.gramstream.internal.streams.topology;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import io.gramstream.client.FittedModel;
import io.gramstream.internal.engine.config.LiveModelChecks;
import io.gramstream.internal.engine.config.ModelFile;
import io.gramstream.internal.engine.fit.OutputFormat;
import io.gramstream.internal.streams.merge.FitExecutor;
import io.gramstream.internal.streams.stage.HealthProblems;
import io.gramstream.internal.streams.stage.ModelMetrics;
import io.gramstream.internal.streams.stage.OffsetGaps;
import io.gramstream.internal.streams.stage.Pacer;
import io.gramstream.internal.streams.stage.StageServices;
import io.gramstream.internal.streams.stage.TopicLayout;
import io.gramstream.records.Records;
import io.gramstream.schemas.PathRecord;
import io.gramstream.schemas.Topics;
import io.gramstream.streams.errors.ModelException;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.Random;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.kafka.common.header.Headers;
import org.apache.kafka.common.header.internals.RecordHeaders;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;
import org.apache.kafka.common.serialization.StringSerializer;
import org.apache.kafka.streams.Topology;
import org.apache.kafka.streams.TopologyTestDriver;
import org.apache.kafka.streams.test.TestRecord;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** A model with {@code label}, in the whole topology. */
class LabelTest {
  private static final Instant START = Instant.parse("2024-03-01T00:00:00Z");
  private static final String MODEL =
      """
      application: app
      models:
        - name: m
          topic: views
          where: kind == "view"
          formula: coalesce(buy.order.total, 0) ~ x + $key.size + $header.rank + hour($timestamp)
          label: {topic: buys, as: buy, by: id, within: 10m}
          fit: {method: ols}
      """;

  @TempDir Path folder;
  private TopologyTestDriver driver;
  private Instant now = START.plus(Duration.ofDays(1));
  private PathRecord newest;

  @AfterEach
  void close() {
    if (driver != null) {
      driver.close();
    }
  }

  /** A view's own field {@code buy} must not pass for a label. */
  @Test
  void fitsTheRowsOfAJoinedFile() {
    start(MODEL + "  - {name: plain, topic: views, formula: x ~ id}");
    Random random = new Random(1);
    List<String> joined = new ArrayList<>();
    for (int id = 0; id < 60; id++) {
      Instant time = START.plusSeconds(900L * id);
      int size = random.nextInt(5);
      int rank = random.nextInt(9);
      String view = "{\"kind\": \"view\", \"id\": %d, \"x\": %s".formatted(id, random.nextDouble());
      String buy = "{\"order\": {\"total\": %d}}".formatted(random.nextInt(100));
      if (id % 3 > 0) {
        send("buys", "" + id, buy, time.plusSeconds(id % 3 == 1 ? 600 : 601), 0);
      }
      send(
          "views",
          "{\"size\": " + size + "}",
          view + ", \"buy\": {\"order\": {\"total\": 7}}}",
          time,
          rank);
      joined.add(
          "%s, \"$key.size\": %d, \"$header.rank\": %d, \"$timestamp\": \"%s\", \"buy\": %s}"
              .formatted(view, size, rank, time, id % 3 == 1 ? buy : null));
    }
    pass(Duration.ofMinutes(2));

    Fits.assertSame(newest, Fits.batch(MODEL, joined).get(0));
    assertThat(newest.getRows()).isEqualTo(60);
    assertThat(newest.getWarnings())
        .anyMatch(text -> text.startsWith("20 of the model's 40 labels matched no event"));
    assertThat(newest.getExtensions().get("model_events"))
        .contains("\"labels\":{\"read\":40,\"late\":0,\"unmatched\":20,\"rejected\":0}");
  }

  @Test
  void whatCannotBeJoinedIsCountedAndDeadLettered() {
    start(
        MODEL.replace(
            "coalesce(buy.order.total, 0) ~ x + $key.size + $header.rank + hour($timestamp)",
            "exists(buy) ~ id"));
    send("views", null, "{", now, 0);
    send("views", null, "{\"kind\": \"view\"}", now, 0);
    send("views", null, "{\"kind\": \"other\"}", now, 0);
    send("views", null, null, now, 0);
    send("views", null, view(1), now.plus(Duration.ofDays(2)), 0);
    send("views", null, view(1) + " ".repeat(500_000), now, 0);
    send("buys", null, "{}", now, 0);
    send("buys", "1", "{}", now, 0);
    Instant then = now;
    IntStream.range(0, 5).forEach(id -> send("views", null, view(id), now, 0));
    pass(Duration.ofMinutes(10));
    assertThat(newest).as("a fit before the windows have closed").isNull();
    pass(Duration.ofMinutes(20));
    send("buys", "2", "{}", then, 0);
    send("views", null, view(1), then, 0);
    send("app.joined.m", null, view(1), now, 0);
    pass(Duration.ofMinutes(2));
    send("views", null, view(9), now, 0);
    pass(Duration.ofMinutes(15));

    assertThat(
            read("app.rejected").stream()
                .map(
                    letter ->
                        header(letter, "topic")
                            + " "
                            + header(letter, "offset")
                            + " "
                            + header(letter, "cause")))
        .containsExactlyInAnyOrder(
            "views 0 not JSON: it ends too early",
            "views 1 'id' is missing",
            "views 4 its time 2024-03-04T00:00:00Z is more than 1d in the future",
            "views 5 it is larger than the 480 KB that a join takes",
            "buys 0 label: '$key' is missing",
            "views 11 it came so late that labels of its time have expired; a longer 'grace' keeps them",
            "app.joined.m 5 the join did not write it; events belong in the model's own topic");
    assertThat(newest.getExtensions().get("model_events"))
        .isEqualTo(
            "{\"accepted\":6,\"filtered\":1,\"skipped\":1,\"rejected\":6,\"labels\":{\"read\":3,\"late\":1,\"unmatched\":0,\"rejected\":1}}");
    assertThat(newest.getWarnings())
        .anyMatch(text -> text.startsWith("1 of the model's 3 labels came late"))
        .anyMatch(text -> text.startsWith("1 of the model's 3 labels could not be read"));
  }

  @Test
  void labelsMayShareTheTopicOfTheEvents() {
    start(
        """
        application: app
        models:
          - name: m
            topic: views
            where: kind == "view"
            formula: exists(buy) ~ id
            family: binomial
            label: {topic: views, where: kind == "buy", as: buy, by: [id, $key], match: [id, $key], within: 1m}
        """);
    for (int id = 0; id < 8; id++) {
      send("views", "shop", view(id), now, 0);
      send("views", id % 4 == 0 ? "shop" : "other", view(id).replace("view", "buy"), now, 0);
    }
    pass(Duration.ofMinutes(2));

    assertThat(newest.getRows()).isEqualTo(8);
    assertThat(newest.getPath().get(0).getIntercept()).isCloseTo(Math.log(2 / 6.0), within(0.1));
    Map<String, Object> unlabelled = Map.of("id", 3);
    assertThat(
            FittedModel.of(Records.readCoefficients(read("app.coefficients").get(0).value()))
                .predict(unlabelled))
        .isBetween(0.1, 0.5);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      textBlock =
          """
          label: {topic: b, as: c, by: id} | 'label' lacks 'within'
          label: {topic: b, as: c, by: id, witin: 1m} | unknown key 'witin'
          label: {topic: b, as: c.d, by: id, within: 1m} | 'as' must be a name
          label: {topic: b, as: c, by: [id, shop], within: 1m} | as many fields
          label: {topic: b, as: c, by: c.id, within: 1m} | fields of the event
          label: {topic: a, as: c, by: id, within: 1m} | need a 'where'
          label: {topic: b, as: c, by: id, within: 1m, format: avro} | Avro needs
          label: {topic: b, as: c, by: id, within: 1m, envelope: debezium} | none or connect
          label: {topic: a, as: c, by: id, within: 1m, where: z, envelope: connect} | same topic
          label: {topic: gramstream.joined.m, as: c, by: id, within: 1m} | the service's own
          label: {topic: b, as: c, by: id, within: 1m}, primary_key: id | a table cannot have
          label: {topic: b, as: c, by: id, within: 1m}, start: latest | cannot have 'start: latest'
          """)
  void refuses(String keys, String message) {
    assertThatThrownBy(
            () ->
                LiveModelChecks.byTopic(
                    ModelFile.parse(
                        "models: [{name: m, topic: a, formula: y ~ x, " + keys + "}]", "test")))
        .isInstanceOf(ModelException.class)
        .hasMessageContaining(message);
  }

  @Test
  void theFingerprintHasWhatDecidesTheRows() {
    assertThat(fingerprint(MODEL.replace("10m", "600s, grace: 5m, match: $key")))
        .isEqualTo(fingerprint(MODEL));
    assertThat(
            Stream.of("10m", "11m", "10m, time: t", "10m, match: id", "10m, where: z")
                .map(keys -> fingerprint(MODEL.replace("10m", keys))))
        .doesNotHaveDuplicates();
  }

  @Test
  void everyModelNameGivesItsOwnLegalTopic() {
    Topics topics = new Topics("a".repeat(200));
    assertThat(
            Stream.of("a.b", "a_b", "a-b", "a b", "é".repeat(200), "è".repeat(200), "a".repeat(40))
                .map(topics::joined))
        .doesNotHaveDuplicates()
        .allMatch(topic -> topic.matches("[A-Za-z0-9.-]{1,249}"));
  }

  private static long fingerprint(String yaml) {
    return ModelFile.parse(yaml, "test").models().get(0).accumulation().fingerprint();
  }

  private static String view(int id) {
    return "{\"kind\": \"view\", \"id\": " + id + "}";
  }

  private void start(String yaml) {
    TestCluster cluster = new TestCluster(partition -> 0);
    cluster.clock = () -> now.toEpochMilli();
    FitExecutor executor =
        new FitExecutor(
            new ThreadPoolExecutor(0, 1, 0, TimeUnit.SECONDS, new LinkedBlockingQueue<>()) {
              @Override
              public void execute(Runnable work) {
                work.run();
              }
            });
    ModelFile file = ModelFile.parse(yaml, "test");
    cluster.run(file);
    Topology topology =
        ServiceTopology.build(
            file,
            LiveModelChecks.allTopics(file),
            new TopicLayout(1, 1 << 20, 1000, true, true, true),
            OutputFormat.of(ModelFile.Output.AVRO),
            executor,
            new StageServices(
                cluster,
                new OffsetGaps(),
                new HealthProblems(),
                new Pacer(() -> 0),
                name -> ModelMetrics.NONE));
    Properties properties = new Properties();
    properties.putAll(Map.of("application.id", "app", "state.dir", folder.toString()));
    driver = new TopologyTestDriver(topology, properties, now);
  }

  private void send(String topic, String key, String value, Instant time, int rank) {
    Headers headers = new RecordHeaders().add("rank", String.valueOf(rank).getBytes(UTF_8));
    driver
        .createInputTopic(topic, new StringSerializer(), new StringSerializer())
        .pipeInput(new TestRecord<>(key, value, headers, time));
  }

  private void pass(Duration time) {
    Duration step = time.dividedBy(20);
    for (int i = 0; i < 20; i++) {
      now = now.plus(step);
      driver.advanceWallClockTime(step);
    }
    read("app.paths").stream()
        .map(record -> Records.readPath(record.value()))
        .filter(fit -> fit.getModel().equals("m"))
        .forEach(fit -> newest = fit);
  }

  private List<TestRecord<byte[], byte[]>> read(String topic) {
    return driver
        .createOutputTopic(topic, new ByteArrayDeserializer(), new ByteArrayDeserializer())
        .readRecordsToList();
  }

  private static String header(TestRecord<byte[], byte[]> record, String name) {
    return new String(record.headers().lastHeader(name).value(), UTF_8);
  }
}
