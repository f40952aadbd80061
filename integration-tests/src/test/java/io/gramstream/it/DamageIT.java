package io.gramstream.it;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import io.gramstream.internal.engine.config.ModelFile;
import io.gramstream.internal.streams.runtime.StreamsService;
import io.gramstream.internal.streams.stage.ModelMetrics;
import io.gramstream.it.harness.Child;
import io.gramstream.it.harness.Fleet;
import io.gramstream.it.harness.Kafka;
import io.gramstream.it.harness.PlainBroker;
import io.gramstream.it.harness.Web;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.IntStream;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.GroupState;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.quota.ClientQuotaAlteration;
import org.apache.kafka.common.quota.ClientQuotaEntity;
import org.apache.kafka.streams.KafkaStreams;
import org.apache.kafka.streams.errors.TaskCorruptedException;
import org.apache.kafka.streams.processor.TaskId;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What a cluster can do to a running application is either survived, or said. */
@Tag("slow")
class DamageIT {
  private static final PlainBroker BROKER = new PlainBroker();

  @AutoClose private final Kafka kafka = new Kafka(BROKER.address);
  @AutoClose private final Fleet fleet = new Fleet(kafka);

  @BeforeAll
  static void startBroker() {
    BROKER.start(
        """
        transaction.abort.timed.out.transaction.cleanup.interval.ms=200
        quota.window.num=2
        """);
  }

  @AfterAll
  static void stopBroker() {
    BROKER.close();
  }

  /** A frozen member holds a rebalance open, in which Streams finds one task of two corrupted. */
  @Test
  void anAbortForOneTaskCostsTheOthersNoRow() throws InterruptedException {
    try (Pair pair = new Pair("200ms")) {
      List<Integer> own = pair.freezeTheOther();
      fleet.start("newcomer");
      fleet.awaitThat(() -> fleet.group().groupState() == GroupState.PREPARING_REBALANCE);
      // The instance commits until a heartbeat tells it of the rebalance.
      fleet.awaitThat(
          () -> {
            fleet.write("a", 10, own.get(0));
            Thread.sleep(1500);
            return hasUncommittedDeltas();
          });
      pair.corrupt(own.get(1));
      fleet.awaitThat(() -> !hasUncommittedDeltas());
      pair.thawAndCheck();
    }
  }

  /** The task is revived while its last stage had rows to ship, and a punctuation for them. */
  @Test
  void aRevivedTaskShipsItsRowsOnce() throws InterruptedException {
    Duration pace = Duration.ofSeconds(4);
    try (Pair pair = new Pair(2 * pace.toSeconds() + "s")) {
      int partition = pair.freezeTheOther().get(0);
      // After a quiet spell the first rows are shipped at once. The second wait.
      for (int i = 0; i < 2; i++) {
        long before = kafka.committed(fleet.application, fleet.topic("a"));
        fleet.write("a", 10, partition);
        fleet.awaitThat(() -> kafka.committed(fleet.application, fleet.topic("a")) == before + 10);
      }
      pair.corrupt(partition);
      Thread.sleep(pace.toMillis());
      pair.thawAndCheck();
    }
  }

  /**
   * An instance in this process, whose tasks a test can corrupt, and another that it can freeze.
   */
  private final class Pair implements ModelMetrics, AutoCloseable {
    private final AtomicReference<TaskId> corrupted = new AtomicReference<>();
    private final StreamsService service;
    private Child other;

    Pair(String trigger) {
      kafka.createTopic(fleet.topic("a"), 4);
      fleet.write("a", 10);
      fleet.setModelsYaml(
          "  - {name: a, topic: %s, formula: y ~ x, trigger: {every: %s}}"
              .formatted(fleet.topic("a"), trigger));
      Map<String, String> properties =
          Map.of(
              "bootstrap.servers",
              kafka.address(),
              "state.dir",
              fleet.sandbox.path("here").toString(),
              "client.id",
              "here",
              "transaction.timeout.ms",
              "120000");
      service =
          StreamsService.start(
              ModelFile.parse(fleet.modelFile(), "test"), properties, name -> this);
    }

    /** Gives the input partitions of the instance here. */
    List<Integer> freezeTheOther() throws InterruptedException {
      service.awaitReady();
      other = fleet.start("other", "session.timeout.ms=120000").awaitReady();
      fleet.awaitThat(
          () ->
              inputPartitionsOf("here").size() == 2
                  && inputPartitionsOf(fleet.application).size() == 2
                  && service.state() == KafkaStreams.State.RUNNING);
      fleet.assertCountsEachOnce("a");
      other.signal("STOP");
      return inputPartitionsOf("here");
    }

    /** By way of an event that is skipped, which writes nothing. */
    void corrupt(int partition) {
      corrupted.set(new TaskId(0, partition));
      var unused =
          kafka.send(new ProducerRecord<>(fleet.topic("a"), partition, null, "{}".getBytes(UTF_8)));
      fleet.awaitThat(() -> corrupted.get() == null);
    }

    @Override
    public void skipped() {
      TaskId task = corrupted.getAndSet(null);
      if (task != null) {
        throw new TaskCorruptedException(Set.of(task));
      }
    }

    void thawAndCheck() {
      other.signal("CONT");
      fleet.write("a", 10);
      fleet.assertCountsEachOnce("a");
      assertThat(service.problems()).isEmpty();
    }

    @Override
    public void close() {
      service.close();
    }
  }

  @Test
  void anInstanceThatSleptThroughAChangeOfModelsStops() {
    kafka.createTopic(fleet.topic("a"), 2);
    kafka.createTopic(fleet.topic("b"), 2);
    fleet.write("a", 50);
    fleet.setModels("a");
    Child old = fleet.start("old").awaitReady();
    fleet.assertCountsEachOnce("a");
    old.signal("STOP");

    // The new model is registered, and has yet to read anything, when the old instance is alone.
    fleet.setModels("a", "b");
    fleet.awaitThat(() -> fleet.group().members().isEmpty());
    fleet.start("new").awaitReady().stop();
    List.of("a", "b").forEach(model -> fleet.write(model, 50));
    long committed = kafka.committed(fleet.application, fleet.topic("a"));
    old.signal("CONT");

    assertThat(old.awaitExit(1).err())
        .last()
        .asString()
        .contains("now runs another set of models (b)");
    assertThat(kafka.committed(fleet.application, fleet.topic("a"))).isEqualTo(committed);
    fleet.start("new").awaitReady();
    List.of("a", "b").forEach(fleet::assertCountsEachOnce);
  }

  /** It has more events than the old one, so no offset goes back. */
  @Test
  void aTopicThatIsMadeAgainStopsTheInstance() {
    Child service = startWithRows("session.timeout.ms=120000");
    service.signal("STOP");
    Kafka.result(kafka.admin().deleteTopics(List.of(fleet.topic("a"))).all());
    kafka.createTopic(fleet.topic("a"), 1);
    fleet.writeUncounted("a", 200, 0);
    service.signal("CONT");
    assertThat(service.awaitExit(1).err())
        .last()
        .asString()
        .contains("was deleted and made again", "a new name");
  }

  /** As after a power cut: the end of the log had been acknowledged, but was not on the disk. */
  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aTruncatedPartitionStopsItsModel(boolean restarts) throws IOException {
    fleet.serveHttp();
    Child service = startWithRows();
    Path log = BROKER.sandbox.path("data/" + fleet.topic("a") + "-0/" + "0".repeat(20) + ".log");
    long flushed = Files.size(log);
    fleet.write("a", 50);
    fleet.assertCountsEachOnce("a");
    if (restarts) {
      service.kill();
    }
    BROKER.kill();
    try (FileChannel file = FileChannel.open(log, StandardOpenOption.WRITE)) {
      file.truncate(flushed);
    }
    BROKER.restart();
    fleet.writeUncounted("a", 80, 0);
    Child reader = restarts ? fleet.start("data").awaitReady() : service;

    assertThat(fleet.awaitWarning(reader, "takes no more events"))
        .contains("model 'a'", "was truncated");
    assertShown(reader, "partition");
    Web web = new Web(reader);
    fleet.awaitThat(
        () -> web.get("/api/models").json().at("/models/0/state").asText().equals("stopped"));
    fleet.assertCountsEachOnce("a");
  }

  @Test
  void aDeltaThatComesTwiceStopsItsGroup() {
    fleet.serveHttp();
    Child service = startWithRows("repartition.purge.interval.ms=3600000");
    ConsumerRecord<byte[], byte[]> delta =
        kafka.read(fleet.application + "-deltas-repartition").get(0);
    var unused =
        kafka.send(
            new ProducerRecord<>(
                delta.topic(), delta.partition(), delta.key(), delta.value(), delta.headers()));
    fleet.awaitWarning(service, "'a' has stopped: a delta on its way here was lost, or came twice");
    assertShown(service, "group");
    fleet.assertCountsEachOnce("a");
  }

  /** The delta has 2 MB that do not compress, and the quota gives it three times the timeout. */
  @Test
  void aDeltaTooLargeForTheTransactionTimeoutGetsMoreTime() {
    int width = 700;
    kafka.createTopic(fleet.topic("a"), 1);
    Random random = new Random(1);
    for (int i = 0; i < 400; i++) {
      String event =
          IntStream.range(0, width)
              .mapToObj(j -> "\"x" + j + "\":" + random.nextDouble())
              .collect(joining(",", "{", "}"));
      var unused = kafka.send(new ProducerRecord<>(fleet.topic("a"), event.getBytes(UTF_8)));
    }
    fleet.awaitThat(() -> kafka.read(fleet.topic("a")).size() == 400);
    String terms = IntStream.range(1, width).mapToObj(j -> "x" + j).collect(joining("+"));
    fleet.setModelsYaml(
        "  - {name: a, topic: %s, formula: x0 ~ %s, fit: {nlambda: 2}}"
            .formatted(fleet.topic("a"), terms));

    limitProducers(600_000.0);
    try {
      Child service = fleet.start("data", "transaction.timeout.ms=1000");
      fleet.awaitWarning(service, "has outlasted its timeout of 1s; trying again with 2s");
      assertThat(fleet.awaitFit("a", fit -> fit.getRows() >= 400).getRows()).isEqualTo(400);
    } finally {
      limitProducers(null);
    }
  }

  private void limitProducers(Double bytesASecond) {
    var everyClient =
        new ClientQuotaEntity(Collections.singletonMap(ClientQuotaEntity.CLIENT_ID, null));
    var quota = List.of(new ClientQuotaAlteration.Op("producer_byte_rate", bytesASecond));
    Kafka.result(
        kafka
            .admin()
            .alterClientQuotas(List.of(new ClientQuotaAlteration(everyClient, quota)))
            .all());
  }

  private Child startWithRows(String... properties) {
    kafka.createTopic(fleet.topic("a"), 1);
    fleet.write("a", 100);
    fleet.setModels("a");
    Child service = fleet.start("data", properties).awaitReady();
    fleet.assertCountsEachOnce("a");
    return service;
  }

  private void assertShown(Child service, String kind) {
    Web web = new Web(service);
    fleet.awaitThat(() -> !web.get("/health").json().path("problems").isEmpty());
    assertThat(web.get("/health").json().path("problems"))
        .hasToString("[{\"kind\":\"" + kind + "\",\"count\":1}]");
    assertThat(web.get("/metrics").text())
        .contains("gramstream_problems{kind=\"" + kind + "\"} 1.0");
    fleet.awaitThat(() -> web.get("/api/models").status() == 200);
    assertThat(web.get("/api/models").json().at("/problems/0/example").asText())
        .contains("a new name");
  }

  private List<Integer> inputPartitionsOf(String client) {
    return fleet.group().members().stream()
        .filter(member -> member.clientId().startsWith(client))
        .flatMap(member -> member.assignment().topicPartitions().stream())
        .filter(partition -> partition.topic().equals(fleet.topic("a")))
        .map(TopicPartition::partition)
        .toList();
  }

  private boolean hasUncommittedDeltas() {
    String topic = fleet.application + "-deltas-repartition";
    List<TopicPartition> partitions =
        IntStream.range(0, fleet.partitions(topic))
            .mapToObj(p -> new TopicPartition(topic, p))
            .toList();
    return Kafka.result(kafka.admin().describeProducers(partitions).all()).values().stream()
        .flatMap(state -> state.activeProducers().stream())
        .anyMatch(producer -> producer.currentTransactionStartOffset().isPresent());
  }
}
