package io.gramstream.it;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.gramstream.it.harness.Child;
import io.gramstream.it.harness.Kafka;
import io.gramstream.it.harness.Paths;
import io.gramstream.it.harness.Sandbox;
import io.gramstream.it.harness.SharedBroker;
import io.gramstream.records.Records;
import io.gramstream.schemas.PathRecord;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.UUID;
import java.util.concurrent.Future;
import java.util.stream.Collectors;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.clients.producer.RecordMetadata;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;

@ExtendWith(SharedBroker.class)
class BackfillIT {
  private static final int ROWS = 3000;

  /**
   * Rows before this are only in files; the topic has the rest, and the model those from LIVE on.
   */
  private static final int RETAINED = 1500;

  private static final int LIVE = 2400;

  private final Kafka kafka;
  private final String application = "backfill-" + UUID.randomUUID();
  private final String topic = application + ".sales";
  private final List<Map<String, Object>> rows = rows();

  @AutoClose private final Sandbox sandbox = new Sandbox();

  BackfillIT(Kafka kafka) {
    this.kafka = kafka;
  }

  @Test
  void killedMidwayAndRepeatedItEqualsTheBatchFit() {
    kafka.createTopic(topic, 3);
    produce(RETAINED, LIVE);
    sandbox.write("models.yaml", models("units ~ price + factor(kind)"));
    sandbox.start("run", "models.yaml", "--bootstrap-server", kafka.address()).awaitReady();
    produce(LIVE, ROWS - 100);
    String first = file("first.csv", 0, 500);
    String second = file("second.csv", 500, 1000);
    String export = file("export.csv", 1000, 2000);

    // Its stdin stays open and silent, so it is still at work when it is killed.
    Child killed = backfill(first, "/dev/stdin");
    killed.awaitLine(line -> line.startsWith(first));
    killed.kill();
    assertThat(killed.out())
        .containsExactly(topic + ": 900 rows added", "first.csv: 500 rows added");
    leaveATransactionOpen();
    produce(ROWS - 100, ROWS);

    Child refused = backfill(first, second, export).awaitExit(1);
    assertThat(refused.out())
        .containsExactly(
            "first.csv: 0 rows added, 500 backfilled before", "second.csv: 500 rows added");
    assertThat(refused.err())
        .singleElement()
        .asString()
        .contains("export.csv", "500 rows", "--overlap drop");
    assertThat(backfill(second, export, "--overlap", "drop").awaitExit(0).out())
        .containsExactly(
            "second.csv: 0 rows added, 500 backfilled before",
            "export.csv: 500 rows added, 500 dropped as overlap",
            "published 2 fits");

    Map<Map<String, String>, PathRecord> live = new HashMap<>();
    kafka.read(application + ".paths").stream()
        .map(record -> Records.readPath(record.value()))
        .forEach(fit -> live.put(fit.getGroup(), fit));
    List<String> batch =
        sandbox
            .start("fit", file("all.csv", 0, ROWS), "--models", "models.yaml", "--json")
            .awaitExit(0)
            .out();
    assertThat(batch).hasSize(2);
    for (String line : batch) {
      PathRecord expected = Records.readPath(line.getBytes(UTF_8));
      Paths.assertSame(live.get(expected.getGroup()), expected);
      assertThat(live.get(expected.getGroup()).getArchivedRows()).isEqualTo(RETAINED / 2);
    }

    String renamed =
        sandbox.write(
            "renamed.json",
            "{\"at\":1,\"store\":0,\"prize\":1,\"kind\":0,\"units\":1,\"fold\":1}\n".repeat(3000));
    int written = kafka.read(application + ".history").size();
    assertThat(backfill(renamed).awaitExit(2).err())
        .last()
        .asString()
        .contains("'price'", "'prize'");
    assertThat(kafka.read(application + ".history")).hasSize(written);

    sandbox.write("models.yaml", models("units ~ price"));
    assertThat(backfill(first).awaitExit(2).err())
        .singleElement()
        .asString()
        .contains("formula was");
  }

  private String models(String formula) {
    return """
        application: %s
        models:
          - {name: demand, topic: %s, start: latest, formula: %s, group_by: store, time: at,
             half_life: 1000s, folds: 3, fold: fold, missing: zero}
        """
        .formatted(application, topic, formula);
  }

  /** What a backfill leaves that is killed between its deltas and its commit. */
  private void leaveATransactionOpen() {
    ConsumerRecord<byte[], byte[]> delta = kafka.read(application + ".history").get(0);
    Map<String, Object> settings =
        Map.of("bootstrap.servers", kafka.address(), "transactional.id", application + "-backfill");
    Producer<byte[], byte[]> producer =
        new KafkaProducer<>(settings, new ByteArraySerializer(), new ByteArraySerializer());
    producer.initTransactions();
    producer.beginTransaction();
    var unused = producer.send(new ProducerRecord<>(delta.topic(), delta.key(), delta.value()));
    producer.flush();
    producer.close(Duration.ZERO);
  }

  private Child backfill(String... arguments) {
    List<String> command =
        new ArrayList<>(
            List.of("backfill", "models.yaml", "demand", "--bootstrap-server", kafka.address()));
    command.addAll(List.of(arguments));
    return sandbox.start(command.toArray(String[]::new));
  }

  private void produce(int from, int to) {
    List<Future<RecordMetadata>> writes = new ArrayList<>();
    for (int i = from; i < to; i++) {
      String json =
          rows.get(i).entrySet().stream()
              .map(field -> "\"%s\":%s".formatted(field.getKey(), field.getValue()))
              .collect(Collectors.joining(",", "{", "}"));
      writes.add(kafka.send(new ProducerRecord<>(topic, i % 3, null, json.getBytes(UTF_8))));
    }
    await().until(() -> writes.stream().allMatch(Future::isDone));
  }

  private String file(String name, int from, int to) {
    StringBuilder csv = new StringBuilder(String.join(",", rows.get(0).keySet()) + "\n");
    for (Map<String, Object> row : rows.subList(from, to)) {
      csv.append(
          row.values().stream().map(String::valueOf).collect(Collectors.joining(",", "", "\n")));
    }
    return sandbox.write(name, csv.toString());
  }

  /** The slope drifts, and each range of rows has kinds that the others lack. */
  private static List<Map<String, Object>> rows() {
    Random random = new Random(1);
    List<Map<String, Object>> rows = new ArrayList<>();
    for (int i = 0; i < ROWS; i++) {
      double price = random.nextGaussian();
      int kind = i / 700 + random.nextInt(2);
      double units = (1 + i / 1000.0) * price + kind * kind / 5.0 + random.nextGaussian();
      long at = 1_700_000_000_000L + 1000L * i;
      rows.add(
          new TreeMap<>(
              Map.of(
                  "at",
                  at,
                  "store",
                  i % 2,
                  "price",
                  price,
                  "kind",
                  kind,
                  "units",
                  units,
                  "fold",
                  1 + random.nextInt(3))));
    }
    return rows;
  }
}
