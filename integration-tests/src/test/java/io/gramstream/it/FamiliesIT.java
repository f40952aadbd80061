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
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.UUID;
import java.util.concurrent.Future;
import java.util.stream.Stream;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.clients.producer.RecordMetadata;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;

@Tag("slow")
@ExtendWith(SharedBroker.class)
class FamiliesIT {
  private static final int ROWS_A_DAY = 2000;
  private static final String MODELS =
      """
      application: %1$s
      models:
        - &kinds
          name: kinds
          topic: %1$s.events
          formula: kind ~ x + z
          family: multinomial
          time: t
          window: {size: 2d, step: 1d}
          fit: {nlambda: 10}
        - &lives
          name: lives
          topic: %1$s.events
          formula: Surv(days, died) ~ x + z + strata(site)
          family: cox
          fit: {nlambda: 10}
        - {name: prices, topic: %1$s.events, formula: price ~ x + z + factor(site), fit: {penalty: group_lasso, nlambda: 10}}
        - {<<: *kinds, name: sampled-kinds, sample_rows: 500, fit: {method: newton}}
        - {<<: *lives, name: sampled-lives, sample_rows: 500, fit: {method: newton}, start: latest}
      """;

  private final Kafka kafka;
  private final String application = "families-" + UUID.randomUUID();
  private final String topic = application + ".events";
  private final Random random = new Random(1);
  private final StringBuilder events = new StringBuilder();
  @AutoClose private final Sandbox sandbox = new Sandbox();

  FamiliesIT(Kafka kafka) {
    this.kafka = kafka;
  }

  @Test
  void multinomialCoxAndGroupLassoModelsComeToTheBatchFitThroughAKill() {
    kafka.createTopic(topic, 2);
    sandbox.write("models.yaml", MODELS.formatted(application));
    produce(0, "abc");
    Child first = start("run", "models.yaml").awaitReady();
    start("backfill", "models.yaml", "sampled-lives").awaitExit(0);
    await().atMost(Child.TIMEOUT).until(() -> compacted("paths").containsKey("kinds/kind%3Da"));
    produce(1, "bcd");
    await()
        .atMost(Child.TIMEOUT)
        .pollInterval(Duration.ofMillis(10))
        .until(() -> kafka.committed(application, topic) > ROWS_A_DAY);
    first.kill();
    produce(2, "bcd");
    start("run", "models.yaml");

    String file = sandbox.write("events.jsonl", events.toString());
    List<PathRecord> batch =
        sandbox.start("fit", file, "--models", "models.yaml", "--json").awaitExit(0).out().stream()
            .map(line -> Records.readPath(line.getBytes(UTF_8)))
            .toList();
    await()
        .atMost(Child.TIMEOUT)
        .pollInterval(Duration.ofMillis(300))
        .until(() -> published().stream().allMatch(FamiliesIT::hasEveryOffset));

    List<PathRecord> live = published();
    assertThat(compacted("coefficients").keySet())
        .hasSameSizeAs(batch)
        .isEqualTo(compacted("paths").keySet())
        .contains("kinds/kind%3Dd")
        .doesNotContain("kinds/kind%3Da");
    for (PathRecord want : batch) {
      PathRecord got =
          live.stream()
              .filter(fit -> fit.getModel().equals(want.getModel()))
              .filter(fit -> fit.getTarget().equals(want.getTarget()))
              .findAny()
              .orElseThrow();
      assertThat(got.getFormula()).isEqualTo(want.getFormula());
      assertThat(got.getRows()).isEqualTo(want.getRows());
      assertThat(got.getExact()).isEqualTo(!want.getModel().startsWith("sampled"));
      if (got.getExact()) {
        Paths.assertSame(got, want);
      } else {
        assertThat(Paths.largestGap(got.getPath().get(0), want.getPath().get(0))).isLessThan(1);
      }
    }
    assertThat(start("backfit", "models.yaml", "--verify", "--json").awaitExit(0).out())
        .hasSameSizeAs(batch)
        .allMatch(line -> line.contains(line.contains("sampled") ? "approximate" : "agrees"));
  }

  private static boolean hasEveryOffset(PathRecord fit) {
    return fit.getCoverage().stream().mapToLong(part -> part.getLast() + 1).sum() == 3 * ROWS_A_DAY;
  }

  private Child start(String... arguments) {
    return sandbox.start(
        Stream.concat(Stream.of(arguments), Stream.of("--bootstrap-server", kafka.address()))
            .toArray(String[]::new));
  }

  private List<PathRecord> published() {
    return compacted("paths").values().stream().map(Records::readPath).toList();
  }

  private Map<String, byte[]> compacted(String output) {
    Map<String, byte[]> records = new TreeMap<>();
    kafka
        .read(application + "." + output)
        .forEach(r -> records.compute(new String(r.key(), UTF_8), (key, was) -> r.value()));
    return records;
  }

  /** One day's events, of the classes that these letters name. */
  private void produce(int day, String kinds) {
    List<Future<RecordMetadata>> sent = new ArrayList<>();
    for (int i = 0; i < ROWS_A_DAY; i++) {
      char kind = kinds.charAt(random.nextInt(kinds.length()));
      double x = 0.5 * (kind - 'c') + random.nextGaussian();
      double z = random.nextGaussian();
      int site = random.nextInt(3);
      double days = Math.ceil(100 * (1 + site) * random.nextExponential() / Math.exp(x - z / 2));
      String json =
          "{\"t\":%d,\"kind\":\"%s\",\"x\":%s,\"z\":%s,\"site\":%d,\"days\":%s,\"died\":%b,\"price\":%s}"
              .formatted(
                  Duration.ofDays(20_000 + day).toMillis(),
                  kind,
                  x,
                  z,
                  site,
                  Math.min(days, 365),
                  days <= 365,
                  x + site + random.nextGaussian());
      events.append(json).append('\n');
      sent.add(kafka.send(new ProducerRecord<>(topic, i % 2, null, json.getBytes(UTF_8))));
    }
    await().atMost(Child.TIMEOUT).until(() -> sent.stream().allMatch(Future::isDone));
  }
}
