package io.gramstream.it;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.apache.kafka.common.resource.ResourceType.TOPIC;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import io.gramstream.client.FittedModel;
import io.gramstream.client.Subscription;
import io.gramstream.internal.engine.config.ModelFile;
import io.gramstream.internal.engine.fit.EncodedRecord;
import io.gramstream.internal.engine.fit.OutputFormat;
import io.gramstream.internal.schemas.SchemaId;
import io.gramstream.it.harness.Child;
import io.gramstream.it.harness.Kafka;
import io.gramstream.it.harness.Sandbox;
import io.gramstream.schemas.CoefficientsRecord;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.TimeoutException;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.apache.avro.Schema;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.awaitility.core.ThrowingRunnable;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Test;

/** A subscription on a real broker. {@code examples-check} runs it against the service. */
class ClientIT {
  private static final String TOPIC = "shop.coefficients";

  private final List<String> told = new CopyOnWriteArrayList<>();
  private final List<String> removed = new CopyOnWriteArrayList<>();

  @Test
  void itFollowsAModelThroughEveryFormatATombstoneAndAnOutage() throws Exception {
    String port = String.valueOf(Sandbox.freePort());
    String address = "127.0.0.1:" + port;
    String[] broker = {"broker", "--kafka-port", port, "--data-dir", "data"};
    try (Sandbox sandbox = new Sandbox();
        Subscription early = subscribe(address, fit -> {})) {
      assertThatThrownBy(() -> early.awaitCaughtUp(Duration.ZERO))
          .isInstanceOf(TimeoutException.class)
          .hasMessageContaining("Kafka has not answered");
      Child running = sandbox.start(broker).awaitReady();
      try (Kafka kafka = new Kafka(address)) {
        eventually(
            () ->
                assertThatThrownBy(() -> predict(early, "a"))
                    .hasMessageContaining("no topic 'shop.coefficients'"));
        kafka.createTopic(TOPIC, 2);
        early.awaitCaughtUp(Child.TIMEOUT);
        assertThat(early.age()).isEmpty();
        assertThatThrownBy(() -> predict(early, "a")).hasMessageContaining("has no published fit");
        writeHistory(kafka);

        try (Subscription late =
            subscribe(address, fit -> told.add(fit.group().get("store") + fit.version()))) {
          late.awaitCaughtUp(Child.TIMEOUT);
          assertThat(Stream.of("a", "b", "c", "d").map(store -> predict(late, store)))
              .containsExactly(22.0, 23.0, 24.0, 25.0);
          assertThat(late.fits()).hasSize(4);
          assertThat(late.age().orElseThrow()).isBetween(Duration.ofHours(1), Duration.ofHours(2));
          eventually(() -> assertThat(told).containsExactlyInAnyOrder("a2", "b3", "c4", "d5"));
          eventually(
              () ->
                  assertThat(early.fits())
                      .map(FittedModel::version)
                      .containsExactlyInAnyOrder(2L, 3L, 4L, 5L));

          kafka.send(raw("demand/b/units", null)).get();
          eventually(
              () ->
                  assertThatThrownBy(() -> predict(late, "b"))
                      .hasMessageContaining("no fit for the group 'b'"));

          running.stop();
          assertThat(predict(late, "a")).isEqualTo(22);
          sandbox.start(broker).awaitReady();
          kafka.send(fit("a", 8, OutputFormat.of(ModelFile.Output.AVRO))).get();
          eventually(() -> assertThat(told).endsWith("a8"));
          assertThat(predict(late, "a")).isEqualTo(28);
          assertThat(removed).filteredOn("b"::equals).as("once by each subscription").hasSize(2);
        }
      }
    }
  }

  /** Leaves four stores, among all that a subscriber must pass over. */
  private static void writeHistory(Kafka kafka) throws Exception {
    OutputFormat avro = OutputFormat.of(ModelFile.Output.AVRO);
    Map<Schema, SchemaId> ids =
        Map.of(CoefficientsRecord.getClassSchema(), new SchemaId.NumericId(7));
    for (ProducerRecord<byte[], byte[]> record :
        List.of(
            fit("a", 1, avro),
            fit("gone", 1, avro),
            fit("a", 2, avro),
            fit("b", 3, OutputFormat.of(ModelFile.Output.JSON)),
            raw("demand/b/units", "damaged".getBytes(UTF_8)),
            fit("c", 4, OutputFormat.registered(ids, false)),
            fit("d", 5, OutputFormat.registered(ids, true)),
            raw("demand2/a/units", fit("a", 6, avro).value()),
            raw("demand/gone/units", null))) {
      kafka.send(record).get();
    }
    kafka.abort(fit("a", 7, avro));
  }

  private Subscription subscribe(String address, Consumer<FittedModel> onUpdate) {
    return Subscription.builder(address, "shop", "demand")
        .properties(Map.of("group.id", "shared", "isolation.level", "read_uncommitted"))
        .onUpdate(
            fit -> {
              throw new IllegalStateException("a callback's fault stops nothing");
            })
        .onUpdate(onUpdate)
        .onRemoval(fit -> removed.add(fit.group().get("store")))
        .start();
  }

  private static double predict(Subscription demand, String store) {
    return demand.predict(Map.of("store", store, "price", 10));
  }

  /** Predicts its version plus twice the price. */
  private static ProducerRecord<byte[], byte[]> fit(
      String store, long version, OutputFormat framing) {
    EncodedRecord framed =
        framing.serialize(
            CoefficientsRecord.newBuilder()
                .setModel("demand")
                .setGroup(Map.of("store", store))
                .setTarget("units")
                .setVersion(version)
                .setFamily("gaussian")
                .setExact(true)
                .setRows(10)
                .setFittedAt(Instant.now().minusSeconds(3600).toEpochMilli())
                .setFormula("units ~ price")
                .setMissing("skip")
                .setLambda(0)
                .setIntercept((double) version)
                .setCoefficients(Map.of("price", 2.0))
                .setWarnings(List.of())
                .build());
    ProducerRecord<byte[], byte[]> record = raw("demand/" + store + "/units", framed.value());
    framed.headers().forEach(record.headers()::add);
    return record;
  }

  private static ProducerRecord<byte[], byte[]> raw(String key, byte @Nullable [] value) {
    return new ProducerRecord<>(TOPIC, key.getBytes(UTF_8), value);
  }

  private static void eventually(ThrowingRunnable check) {
    await().atMost(Child.TIMEOUT).untilAsserted(check);
  }
}
