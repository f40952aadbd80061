package io.gramstream.it;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.gramstream.it.harness.Child;
import io.gramstream.it.harness.Kafka;
import io.gramstream.it.harness.Paths;
import io.gramstream.it.harness.Registry;
import io.gramstream.it.harness.Sandbox;
import io.gramstream.it.harness.SharedBroker;
import io.gramstream.it.harness.Web;
import io.gramstream.records.Records;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.UUID;
import java.util.concurrent.Callable;
import org.apache.kafka.clients.admin.TransactionState;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;

/** Avro in and out of a real service, with a registry that fails at the worst moments. */
@ExtendWith(SharedBroker.class)
class AvroIT {
  private final Kafka kafka;
  private final String application = "avro-" + UUID.randomUUID();
  private final String topic = application + ".in";
  private final StringBuilder csv = new StringBuilder("y,unit price\n");
  private final Random random = new Random(1);
  private int rows;
  private int damaged;
  @AutoClose private final Sandbox sandbox = new Sandbox();
  @AutoClose private final Registry registry = new Registry();

  AvroIT(Kafka kafka) {
    this.kafka = kafka;
  }

  @Test
  void anOutageLongerThanTheTransactionAndPollTimeoutsLosesAndRepeatsNothing() {
    kafka.createTopic(topic, 1);
    sandbox.write(
        "models.yaml",
        """
        application: %s
        output: confluent_header
        schema_registry: %s
        models:
          - {name: m, topic: %s, format: avro, formula: y ~ `unit price`}
        """
            .formatted(application, registry.url(), topic));
    sandbox.write("kafka.properties", "max.poll.interval.ms=10000\n");
    registry.outage = 503;
    Child service = start("run", "models.yaml", "--command-config", "kafka.properties");
    until(() -> !warnings(service).isEmpty());
    assertThat(service.out()).isEmpty();
    registry.outage = 0;

    for (int i = 0; i < 200; i++) {
      addRow(random.nextInt(60), random.nextInt(60));
    }
    start(
            "send",
            topic,
            sandbox.write("rows.csv", csv.toString()),
            "--format",
            "avro",
            "--framing",
            "header",
            "--schema-registry",
            "models.yaml")
        .awaitExit(0);
    service.awaitReady();
    awaitRows();

    // A commit may fall just before the wait, and leave no transaction open.
    do {
      registry.outage = 0;
      awaitRows();
      stall();
    } while (!hasOpenTransaction());
    until(() -> !hasOpenTransaction());
    registry.outage = 0;
    awaitRows();

    Child watch = start("watch", "--application", application, "--json", "--once");
    Child batch =
        sandbox.start(
            "fit",
            sandbox.write("rows.csv", csv.toString()),
            "--formula",
            "y ~ `unit price`",
            "--json");
    Paths.assertSame(
        Records.readPath(watch.awaitExit(0).out().get(0).getBytes(StandardCharsets.UTF_8)),
        Records.readPath(batch.awaitExit(0).out().get(0).getBytes(StandardCharsets.UTF_8)));
    assertThat(kafka.read(application + ".rejected")).hasSize(damaged);

    long committed = kafka.committed(application, topic);
    stall();
    int said = service.err().size();
    service.stop();
    assertThat(kafka.committed(application, topic)).isBetween(committed, committed + 3);
    assertThat(service.err().stream().skip(said)).allMatch(line -> line.contains("waiting for"));
    assertThat(warnings(service)).allMatch(line -> line.contains("status 503")).hasSizeLessThan(4);
  }

  @Test
  @Tag("slow")
  void aLastingRefusalShowsInHealthAndMetrics() {
    kafka.createTopic(topic, 1);
    sandbox.write(
        "models.yaml",
        "{application: %s, schema_registry: '%s', models: [{name: m, topic: %s, format: avro, formula: y ~ `unit price`}]}"
            .formatted(application, registry.url(), topic));
    Web web = new Web(start("run", "models.yaml", "--http-port", "0"));
    stall();
    registry.outage = 403;
    until(() -> !web.get("/health").json().path("problems").isEmpty());
    assertThat(web.get("/ready").json(503).at("/problems/0/kind").asText()).isEqualTo("registry");
    assertThat(web.get("/metrics").text()).contains("gramstream_problems{kind=\"registry\"} 1.0");

    registry.outage = 0;
    awaitRows();
    assertThat(web.get("/health").json().path("problems")).isEmpty();
  }

  /** Writes three damaged events, which open a transaction, and then good ones of a new schema. */
  private void stall() {
    String schema =
        """
        {"type": "record", "name": "V%d", "fields": [{"name": "y", "type": "int"},
          {"name": "price", "aliases": ["unit price"], "type": "int"}]}
        """
            .formatted(rows);
    int id = registry.add("other", "AVRO", schema).id();
    registry.outage = 503;
    for (int i = 0; i < 3; i++, damaged++) {
      var unused = kafka.send(new ProducerRecord<>(topic, new byte[] {7}));
    }
    for (int i = 0; i < 100; i++) {
      int y = random.nextInt(60);
      int price = random.nextInt(60);
      addRow(y, price);
      ByteBuffer event =
          ByteBuffer.allocate(7)
              .put((byte) 0)
              .putInt(id)
              .put((byte) (2 * y))
              .put((byte) (2 * price));
      var unused = kafka.send(new ProducerRecord<>(topic, event.array()));
    }
    until(() -> registry.requests.stream().filter(r -> r.endsWith("/ids/" + id)).count() > 3);
  }

  private void addRow(int y, int price) {
    csv.append(y).append(',').append(price).append('\n');
    rows++;
  }

  private boolean hasOpenTransaction() {
    return Kafka.result(kafka.admin().listTransactions().all()).stream()
        .anyMatch(
            t ->
                t.transactionalId().startsWith(application)
                    && t.state() == TransactionState.ONGOING);
  }

  private void awaitRows() {
    until(() -> newestRows() >= rows);
    assertThat(newestRows()).isEqualTo(rows);
  }

  private long newestRows() {
    return kafka.read(application + ".paths").stream()
        .map(entry -> Records.readPath(entry.value(), entry.headers()).getRows())
        .reduce(0L, (older, newer) -> newer);
  }

  private static List<String> warnings(Child service) {
    return service.err().stream().filter(line -> line.contains("waiting for the schema")).toList();
  }

  private Child start(String... arguments) {
    List<String> all = new ArrayList<>(List.of(arguments));
    all.addAll(List.of("--bootstrap-server", kafka.address()));
    return sandbox.start(all.toArray(String[]::new));
  }

  private void until(Callable<Boolean> condition) {
    try {
      await().atMost(Child.TIMEOUT).until(condition);
    } catch (RuntimeException e) {
      throw new AssertionError(sandbox.toString(), e);
    }
  }
}
