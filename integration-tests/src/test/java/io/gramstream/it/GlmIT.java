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
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.UUID;
import java.util.stream.IntStream;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;

@Tag("slow")
@ExtendWith(SharedBroker.class)
class GlmIT {
  private static final int ROWS = 200_000;
  private static final int FEATURES = 20;

  private final Kafka kafka;
  private final String application = "glm-" + UUID.randomUUID();
  private final String topic = application + ".events";
  private final Random random = new Random(1);
  private final List<String> names = IntStream.range(0, FEATURES).mapToObj(j -> "x" + j).toList();
  private final StringBuilder csv =
      new StringBuilder("click,count," + String.join(",", names) + "\n");

  @AutoClose private final Sandbox sandbox = new Sandbox();

  GlmIT(Kafka kafka) {
    this.kafka = kafka;
  }

  @Test
  void liveCoefficientsAreWithinOneStandardErrorOfTheExactOnesAfterAKill() {
    sandbox.useDefaultJvm();
    kafka.createTopic(topic, 4);
    sandbox.write(
        "models.yaml",
        """
        application: %1$s
        models:
          - {name: click, topic: %2$s, formula: click ~ %3$s, family: binomial, fit: {method: newton}}
          - {name: count, topic: %2$s, formula: count ~ %3$s, family: poisson, fit: {method: newton}}
        """
            .formatted(application, topic, String.join(" + ", names)));
    Child first = run();
    produce(2000);
    await().atMost(Child.TIMEOUT).until(() -> newest().size() == 2);
    produce(ROWS / 2 - 2000);
    await()
        .atMost(Child.TIMEOUT)
        .pollInterval(Duration.ofMillis(10))
        .until(() -> kafka.committed(application, topic) > 20_000);
    first.kill();
    produce(ROWS / 2);
    run();

    sandbox.write("rows.csv", csv.toString());
    // The rows of the two models take 80 MB, so most of them are spilled.
    List<String> exact =
        sandbox
            .shell(
                "JAVA_OPTS=\"$JAVA_OPTS -Xmx64m\" \"$0\" fit rows.csv --models models.yaml --json")
            .awaitExit(0)
            .out();
    await()
        .atMost(Child.TIMEOUT)
        .pollInterval(Duration.ofMillis(500))
        .until(() -> newest().values().stream().allMatch(fit -> fit.getRows() >= ROWS));
    assertThat(exact).hasSize(2);
    for (String line : exact) {
      PathRecord want = Records.readPath(line.getBytes(UTF_8));
      PathRecord got = newest().get(want.getModel());
      assertThat(got.getRows()).isEqualTo(ROWS);
      assertThat(got.getExact()).isFalse();
      double gap = Paths.largestGap(got.getPath().get(0), want.getPath().get(0));
      System.out.printf(
          "%s: at most %.3f standard errors from the exact fit%n", got.getFamily(), gap);
      assertThat(gap).isLessThan(1);
    }
  }

  @Test
  void aBackfillStartsALiveModelFromTheExactFitAndVerifyCallsItApproximate() {
    kafka.createTopic(topic, 4);
    produce(5000);
    sandbox.write(
        "models.yaml",
        "{application: %s, models: [{name: count, topic: %s, start: latest, sample_rows: 0, formula: count ~ %s, family: poisson, fit: {method: newton}}]}"
            .formatted(application, topic, String.join(" + ", names)));
    run();
    sandbox
        .start("backfill", "models.yaml", "count", "--bootstrap-server", kafka.address())
        .awaitExit(0);
    Child exact =
        sandbox.start(
            "fit", sandbox.write("rows.csv", csv.toString()), "--models", "models.yaml", "--json");
    Child verdict =
        sandbox.start(
            "backfit",
            "models.yaml",
            "--verify",
            "--tolerance",
            "1e-12",
            "--bootstrap-server",
            kafka.address());
    PathRecord want = Records.readPath(exact.awaitExit(0).out().get(0).getBytes(UTF_8));
    assertThat(Paths.largestGap(newest().get("count").getPath().get(0), want.getPath().get(0)))
        .isLessThan(0.001);
    assertThat(verdict.awaitExit(0).out().get(0)).contains("5,000 rows: approximate");
  }

  private Child run() {
    return sandbox.start("run", "models.yaml", "--bootstrap-server", kafka.address()).awaitReady();
  }

  private Map<String, PathRecord> newest() {
    Map<String, PathRecord> fits = new HashMap<>();
    kafka.read(application + ".paths").stream()
        .map(record -> Records.readPath(record.value()))
        .forEach(fit -> fits.put(fit.getModel(), fit));
    return fits;
  }

  private void produce(int rows) {
    for (int i = 0; i < rows; i++) {
      StringBuilder json = new StringBuilder("{");
      StringBuilder cells = new StringBuilder();
      double shared = random.nextGaussian();
      double link = -0.5;
      for (int j = 0; j < FEATURES; j++) {
        double x = Math.rint(700 * (shared + random.nextGaussian())) / 1000;
        link += (j % 2 == 0 ? x : -x) * 0.6 * Math.exp(-j / 10.0);
        json.append("\"x").append(j).append("\":").append(x).append(',');
        cells.append(',').append(x);
      }
      int click = random.nextDouble() * (1 + Math.exp(-link)) < 1 ? 1 : 0;
      int count = 0;
      for (double time = random.nextExponential();
          time < Math.exp(link);
          time += random.nextExponential()) {
        count++;
      }
      json.append("\"click\":").append(click).append(",\"count\":").append(count).append('}');
      csv.append(click).append(',').append(count).append(cells).append('\n');
      var unused =
          kafka.send(new ProducerRecord<>(topic, i % 4, null, json.toString().getBytes(UTF_8)));
    }
  }
}
