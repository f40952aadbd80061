package io.gramstream.it;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import io.gramstream.client.FittedModel;
import io.gramstream.client.Subscription;
import io.gramstream.it.harness.Child;
import io.gramstream.it.harness.Fleet;
import io.gramstream.it.harness.Kafka;
import io.gramstream.it.harness.SharedBroker;
import io.gramstream.it.harness.Web;
import io.gramstream.records.Records;
import io.gramstream.schemas.CoefficientsRecord;
import io.gramstream.schemas.PathRecord;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;

/** Ten prices in cents, with a guard and without, on a real broker. */
@Tag("slow")
@ExtendWith(SharedBroker.class)
class RepairIT {
  private static final String TOKEN = "a-token-of-sixteen";

  private final Kafka kafka;
  private final Random random = new Random(1);
  @AutoClose private final Fleet fleet;
  private final String topic;

  RepairIT(Kafka kafka) {
    this.kafka = kafka;
    fleet = new Fleet(kafka);
    topic = fleet.topic("sales");
  }

  @Test
  void theGuardHoldsThemBackAndThreeCommandsRepairTheOtherModel() {
    kafka.createTopic(topic, 2);
    // Small segments, so that compaction removes old paths within the test.
    Map<String, String> eager =
        Map.of("segment.ms", "100", "min.cleanable.dirty.ratio", "0", "delete.retention.ms", "100");
    Kafka.result(
        kafka
            .admin()
            .createTopics(
                List.of(new NewTopic(fleet.application + ".paths", 1, (short) 1).configs(eager)))
            .all());
    setModels("");
    Child instance = start();
    send(2000, 1);
    long good = fleet.awaitFit("plain", fit -> fit.getRows() == 2000).getVersion();
    PathRecord guarded = fleet.awaitFit("guarded", fit -> fit.getRows() == 2000);

    send(10, 100);
    PathRecord spoilt = fleet.awaitFit("plain", fit -> fit.getRows() == 2010);
    assertThat(spoilt.getPath().get(0).getCoefficients().get("price")).isBetween(-0.02, 0.0);
    assertThat(spoilt.getWarnings())
        .first()
        .asString()
        .endsWith("past range of 'price'; version " + good + " is the last fit before");
    assertThat(fleet.command("pin", "plain", "--to", "" + good).awaitExit(0).out())
        .singleElement()
        .asString()
        .startsWith("plain: pinned at version " + good);

    instance.kill();
    Web anonymous = new Web(start());
    Web web = anonymous.with("Authorization", "Bearer " + TOKEN);
    fleet.awaitThat(
        () -> {
          send(1, 1);
          return fleet.published("guarded").stream()
              .noneMatch(fit -> fit.getVersion() == guarded.getVersion());
        });
    assertPinsAreLoud(web);
    JsonNode path = web.get("/api/models/guarded/path").json();
    assertThat(Records.readPath(path.toString().getBytes(UTF_8)).getPath())
        .isEqualTo(guarded.getPath());
    anonymous.post("/api/models/plain/unpin", "{}").assertRefused(401, "token");
    anonymous.post("/api/models/plain/pin", "{}").assertRefused(401, "token");
    web.post("/api/models/plain/pin", "{\"to\": 99999}")
        .assertRefused(409, "version 99999 is not kept");
    web.post("/api/models/plain/pin", "{\"to\": 1.5}").assertRefused(400, "'to' must be a version");
    ApiDescription api = new ApiDescription(web.get("/openapi.yaml").text());
    api.assertDescribes("/api/models", "get", web.get("/api/models").json());
    api.assertDescribes(
        "/api/models/{name}/versions", "get", web.get("/api/models/plain/versions").json());

    api.assertDescribes(
        "/api/models/{name}/pin", "post", web.post("/api/models/plain/pin", "{}").json());

    int servedWhilePinned = served("plain").size();
    setModels(", where: price < 50");
    fleet.withFile("apply").awaitExit(0);
    assertThat(served("plain")).hasSize(servedWhilePinned);
    fleet.command("unpin", "plain").awaitExit(0);
    api.assertDescribes(
        "/api/models/{name}/unpin", "post", web.post("/api/models/guarded/unpin", "{}").json());

    assertThat(served("plain"))
        .last()
        .satisfies(fit -> assertThat(fit.getWarnings()).isEmpty(), RepairIT::assertTrueSlope);
    assertThat(served("guarded"))
        .filteredOn(fit -> fit.getRows() > 100)
        .allSatisfy(RepairIT::assertTrueSlope)
        .last()
        .matches(fit -> fit.getRows() > 2000);
    assertThat(fleet.withFile("backfit", "--verify").awaitExit(0).out())
        .filteredOn(line -> line.contains("agrees"))
        .hasSize(2);
    fleet.awaitThat(
        () ->
            web.get("/metrics")
                .text()
                .contains("gramstream_pinned_fits{by=\"guard\",model=\"guarded\"} 0.0"));
  }

  private void assertPinsAreLoud(Web web) {
    Child status = fleet.command("status");
    fleet.awaitThat(() -> web.get("/ready").status() == 200);
    assertThat(web.get("/metrics").text())
        .contains(
            "gramstream_pinned_fits{by=\"guard\",model=\"guarded\"} 1.0",
            "gramstream_pinned_fits{by=\"user\",model=\"plain\"} 1.0");
    try (Subscription client =
        Subscription.builder(kafka.address(), fleet.application, "plain").start()) {
      fleet.awaitThat(client::isCaughtUp);
      FittedModel fit = client.fitFor(Map.of());
      assertThat(fit.isPinned()).isTrue();
      assertThat(fit.rows()).isEqualTo(2000);
    }
    assertThat(status.awaitExit(0).out())
        .anyMatch(line -> line.matches("plain +live +2,000 .* PINNED"))
        .anyMatch(line -> line.matches("PINNED: guarded is held at version \\d+, by its guard.*"))
        .anyMatch(line -> line.contains("past range of 'price'"));
  }

  private static void assertTrueSlope(CoefficientsRecord fit) {
    assertThat(fit.getCoefficients().get("price")).isCloseTo(-2, within(0.4));
  }

  private void setModels(String where) {
    fleet.setModelsYaml(
        """
          - {name: plain, topic: %s, formula: units ~ price, fit: {method: ols}%s}
          - {name: guarded, topic: %1$s, formula: units ~ price, guard: {error: 10}%2$s}
        """
            .formatted(topic, where));
  }

  private Child start() {
    return fleet
        .sandbox
        .start(
            "run",
            fleet.sandbox.write("models.yaml", fleet.modelFile()),
            "--bootstrap-server",
            kafka.address(),
            "--http-port",
            "0",
            "--http-token-file",
            fleet.sandbox.write("token", TOKEN))
        .awaitReady();
  }

  private void send(int count, double unit) {
    for (int i = 0; i < count; i++) {
      double price = 5 + random.nextGaussian();
      String json =
          "{\"price\":%s,\"units\":%s}"
              .formatted(price * unit, 30 - 2 * price + random.nextGaussian());
      var unused = kafka.send(new ProducerRecord<>(topic, i % 2, null, json.getBytes(UTF_8)));
    }
  }

  private List<CoefficientsRecord> served(String model) {
    return kafka.read(fleet.application + ".coefficients").stream()
        .map(record -> Records.readCoefficients(record.value()))
        .filter(fit -> fit.getModel().equals(model))
        .toList();
  }
}
