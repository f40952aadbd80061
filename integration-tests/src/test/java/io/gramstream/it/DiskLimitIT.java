package io.gramstream.it;

import static org.assertj.core.api.Assertions.assertThat;

import io.gramstream.it.harness.Fleet;
import io.gramstream.it.harness.Kafka;
import io.gramstream.it.harness.Sandbox;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.clients.admin.OffsetSpec;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.config.ConfigResource;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** What the embedded broker deletes, and what it keeps. */
@Tag("slow")
class DiskLimitIT {
  private static final String LIMIT = String.valueOf(50 << 20);

  @AutoClose private final Sandbox sandbox = new Sandbox();

  @Test
  void rejectedEventsAreDeletedAtTheirLimitAndTheInputIsKept() {
    String address =
        sandbox.start("broker", "--kafka-port", "0", "--partitions", "1").bootstrapServer();
    try (Kafka kafka = new Kafka(address);
        Fleet fleet = new Fleet(kafka)) {
      String app = fleet.application;
      NewTopic replies =
          new NewTopic(app + ".replies", 1, (short) 1).configs(Map.of("retention.bytes", "-1"));
      Kafka.result(kafka.admin().createTopics(List.of(replies)).all());
      for (String topic : List.of(fleet.topic("a"), "car.models", "car.commands")) {
        kafka.createTopic(topic, 1);
      }
      fleet.setModels("a");
      fleet.start("data");
      // More than two segments of noise, which does not compress.
      Random random = new Random(1);
      for (int i = 0; i < 120; i++) {
        byte[] noise = new byte[1_000_000];
        random.nextBytes(noise);
        var unused = kafka.send(new ProducerRecord<>(fleet.topic("a"), noise));
      }

      fleet.awaitThat(() -> kafka.committed(app, fleet.topic("a")) == 120);
      fleet.awaitThat(() -> firstOffset(kafka, app + ".rejected") > 0);
      fleet.awaitThat(() -> retentionBytes(kafka, app + ".commands").equals(LIMIT));
      assertThat(firstOffset(kafka, fleet.topic("a"))).isZero();
      assertThat(List.of(fleet.topic("a"), app + ".history", replies.name(), "car.commands"))
          .allSatisfy(topic -> assertThat(retentionBytes(kafka, topic)).isEqualTo("-1"));
    }
  }

  private static long firstOffset(Kafka kafka, String topic) {
    TopicPartition partition = new TopicPartition(topic, 0);
    var offsets = kafka.admin().listOffsets(Map.of(partition, OffsetSpec.earliest()));
    return Kafka.result(offsets.partitionResult(partition)).offset();
  }

  private static String retentionBytes(Kafka kafka, String name) {
    ConfigResource topic = new ConfigResource(ConfigResource.Type.TOPIC, name);
    var configs = Kafka.result(kafka.admin().describeConfigs(List.of(topic)).all());
    return configs.get(topic).get("retention.bytes").value();
  }
}
