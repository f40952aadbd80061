package io.gramstream.it;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.gramstream.it.harness.Child;
import io.gramstream.it.harness.Fleet;
import io.gramstream.it.harness.Kafka;
import io.gramstream.it.harness.SharedBroker;
import io.gramstream.schemas.Point;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.time.Duration;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import org.apache.avro.Schema;
import org.apache.avro.SchemaBuilder;
import org.apache.avro.generic.GenericData;
import org.apache.avro.generic.GenericRecord;
import org.apache.avro.generic.GenericRecordBuilder;
import org.apache.avro.message.BinaryMessageEncoder;
import org.apache.kafka.clients.admin.RecordsToDelete;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.TopicPartition;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;

/**
 * What {@code apply} refuses, what it carries, and how it goes with {@code run} and with labels.
 */
@Tag("slow")
@ExtendWith(SharedBroker.class)
class ChangesIT {
  private final Kafka kafka;
  @AutoClose private final Fleet fleet;

  ChangesIT(Kafka kafka) {
    this.kafka = kafka;
    fleet = new Fleet(kafka);
  }

  @Test
  void refusesToLoseRowsUnlessToldAndRunBehavesAsBefore() {
    String topic = fleet.topic("m");
    kafka.createTopic(topic, 2);
    fleet.write("m", 100);
    String early = "  - {name: m, topic: %s, formula: y ~ x%s}\n";
    String late = "  - {name: late, topic: %s, start: latest, formula: y ~ x%s}\n";
    fleet.setModelsYaml(early.formatted(topic, "") + late.formatted(topic, ""));
    Child instance = fleet.start("a").awaitReady();
    fleet.write("m", 50);
    fleet.assertCountsEachOnce("m");
    fleet
        .withFile("backfill", "m", fleet.sandbox.write("old.csv", "x,y,b\n1,2,1\n2,5,1\n3,5,1\n"))
        .awaitExit(0);
    Kafka.result(
        kafka
            .admin()
            .deleteRecords(Map.of(new TopicPartition(topic, 1), RecordsToDelete.beforeOffset(30)))
            .all());

    fleet.setModelsYaml(
        early.formatted(topic, ", weight: b") + late.formatted(topic, ", weight: b"));
    Child refused = fleet.withFile("apply").awaitExit(1);
    assertThat(refused.out())
        .map(line -> line.strip().replaceAll(" +", " "))
        .containsExactly(
            "model plan",
            "m rebuild weight was not set",
            "loses the rows backfilled from old.csv",
            "loses the rows at offsets 0 to 29 of " + topic + "-1, which retention has deleted",
            "late rebuild weight was not set");
    assertThat(refused.err())
        .singleElement()
        .asString()
        .contains("a rebuild of 'm' would lose rows", "--accept-loss");
    Child changedFile = fleet.start("b");
    assertThat(changedFile.awaitExit(2).err())
        .last()
        .asString()
        .contains("is stored with other keys (weight was not set)");
    assertThat(fleet.published("m")).allMatch(fit -> fit.getWeight() == fit.getRows());

    assertThat(fleet.withFile("apply", "--accept-loss").awaitExit(0).out())
        .endsWith("m: fitted 270 rows", "late: fitted 100 rows", "applied");
    fleet.withFile("backfill", "m", "old.csv").awaitExit(0);
    assertThat(fleet.published("m"))
        .last()
        .matches(fit -> fit.getRows() == 273 && fit.getWeight() == 2 * 270 + 3);

    instance.stop();
    fleet.setModelsYaml(
        early.formatted(topic, ", weight: b")
            + early.replace("name: m", "name: new").formatted(topic, ""));
    fleet.start("a").awaitReady();
    assertThat(fleet.awaitFit("new", fit -> true).getRows()).isEqualTo(270);
    fleet.writeUncounted("m", 10, 0);
    assertThat(fleet.command("status").awaitExit(0).out())
        .anyMatch(line -> line.matches("late +parked"));
    fleet.setModelsYaml(late.formatted(topic, ", weight: b"));
    assertThat(fleet.withFile("apply", "--prune").awaitExit(0).out())
        .endsWith("late: fitted 110 rows", "applied");
    assertThat(fleet.withFile("apply", "--rebuild", "late", "--dry-run").awaitExit(0).out())
        .endsWith("late   rebuild  as asked", "dry run: nothing was changed");
  }

  @Test
  void carriesSchemaFilesAndJoinsLabelsAgain() throws IOException {
    kafka.createTopic(fleet.topic("m"), 1);
    fleet.setModels("m");
    String first = fleet.modelFile();
    Child instance = fleet.start("a").awaitReady();
    kafka.createTopic(fleet.topic("views"), 2);
    kafka.createTopic(fleet.topic("clicks"), 1);
    Schema schema =
        SchemaBuilder.record("View").fields().requiredInt("id").requiredInt("position").endRecord();
    BinaryMessageEncoder<GenericRecord> encoder =
        new BinaryMessageEncoder<>(GenericData.get(), schema);
    long start = System.currentTimeMillis() - Duration.ofHours(1).toMillis();
    for (int id = 0; id < 600; id++) {
      ByteArrayOutputStream view = new ByteArrayOutputStream();
      encoder.encode(
          new GenericRecordBuilder(schema).set("id", id).set("position", id % 5).build(), view);
      var unused =
          kafka.send(
              new ProducerRecord<>(
                  fleet.topic("views"), id % 2, start + 1000L * id, null, view.toByteArray()));
    }
    // A third of the views have a click after 1 s, and a third after 5 s.
    IntStream.range(0, 600)
        .filter(id -> id % 3 > 0)
        .boxed()
        .sorted(Comparator.comparing(ChangesIT::clickTime))
        .forEach(
            id -> {
              var unused =
                  kafka.send(
                      new ProducerRecord<>(
                          fleet.topic("clicks"),
                          0,
                          start + clickTime(id),
                          ("" + id).getBytes(UTF_8),
                          "{}".getBytes(UTF_8)));
            });
    Files.createDirectory(fleet.sandbox.path("avro"));
    fleet.sandbox.write("avro/view.avsc", schema.toString());
    String clicks =
        "  - {name: ctr, topic: %s, format: avro, schemas: avro, formula: exists(click) ~ %%s, fit: {method: ols}, label: {topic: %s, as: click, by: id, within: %%s}}\n"
            .formatted(fleet.topic("views"), fleet.topic("clicks"));

    fleet.setModelsYaml(clicks.formatted("position", "2s"));
    assertThat(fleet.withFile("apply").awaitExit(0).out())
        .anyMatch(line -> line.matches("m +keep .*"));
    fleet.awaitFit("ctr", fit -> fit.getRows() == 600);
    assertClickRate(fleet.withFile("apply"), 1 / 3.0, "nothing to change");
    int before = fleet.published("ctr").size();
    fleet.setModelsYaml(clicks.formatted("1", "2s"));
    assertClickRate(fleet.withFile("apply"), 1 / 3.0, "applied");
    fleet.setModelsYaml(clicks.formatted("1", "10s"));
    assertClickRate(fleet.withFile("apply"), 2 / 3.0, "applied");
    assertThat(fleet.withFile("backfit", "--verify").awaitExit(0).out())
        .first()
        .asString()
        .contains("600 rows: agrees");
    assertThat(fleet.published("ctr").stream().skip(before))
        .as("the fits of the rebuilds")
        .allMatch(fit -> fit.getRows() == 600);

    fleet.sandbox.delete("avro");
    fleet.setModelsYaml(first.substring(first.indexOf("  - ")));
    // With its topic gone, no instance could start while the model is there.
    instance.stop();
    Kafka.result(kafka.admin().deleteTopics(List.of(fleet.topic("clicks"))).all());
    assertThat(joinState()).anyMatch(key -> key.contains("ctr"));
    assertThat(fleet.withFile("apply", "--prune").awaitExit(0).out())
        .last()
        .asString()
        .startsWith("stored: ");
    fleet.start("a").awaitReady();
    fleet.awaitThat(() -> joinState().stream().noneMatch(key -> key.contains("ctr")));
    fleet.write("m", 20);
    fleet.assertCountsEachOnce("m");
  }

  private Set<String> joinState() {
    Map<String, byte[]> stored = new HashMap<>();
    kafka
        .read(fleet.application + "-join-changelog")
        .forEach(
            r ->
                stored.compute(
                    r.partition() + new String(r.key(), UTF_8), (key, old) -> r.value()));
    return stored.keySet();
  }

  private static long clickTime(int id) {
    return 1000L * id + (id % 3 == 1 ? 1000 : 5000);
  }

  /** The mean position is 2, and every line passes through the mean of its rows. */
  private void assertClickRate(Child apply, double rate, String lastLine) {
    assertThat(apply.awaitExit(0).out()).last().isEqualTo(lastLine);
    Point point = fleet.awaitFit("ctr", fit -> true).getPath().get(0);
    assertThat(point.getIntercept() + 2 * point.getCoefficients().getOrDefault("position", 0.0))
        .isCloseTo(rate, within(1e-12));
  }
}
