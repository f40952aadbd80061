package io.gramstream.internal.streams.runtime;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.gramstream.internal.streams.state.BoundedRocksDb;
import io.gramstream.streams.errors.ServiceException;
import java.util.List;
import java.util.Map;
import org.apache.kafka.streams.StreamsConfig;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class StreamsSettingsTest {
  private static final String SETTER = "rocksdb.config.setter";

  @Test
  void aUsersSetterWins() {
    assertThat(with("client.id", "c").getClass(SETTER)).isEqualTo(BoundedRocksDb.class);
    assertThat(with(SETTER, "java.lang.Object").getClass(SETTER)).isEqualTo(Object.class);
  }

  @Test
  void ourOwnPropertiesAreChecked() {
    for (String key : List.of("gramstream.rocksdb.memory.bytes", "gramstream.merge.partitions")) {
      for (String value : List.of("", "0", "-1", "128MB", "9".repeat(30))) {
        assertThatThrownBy(() -> with(key, value))
            .isInstanceOf(ServiceException.class)
            .hasMessageContaining(key + " must be a whole number");
      }
    }
  }

  @ParameterizedTest
  @CsvSource({
    "application.id, other",
    "processing.guarantee, at_least_once",
    "production.exception.handler, java.lang.Object",
    "default.production.exception.handler, java.lang.Object",
    "processing.exception.handler, org.apache.kafka.streams.errors.LogAndContinueProcessingExceptionHandler",
    "deserialization.exception.handler, org.apache.kafka.streams.errors.LogAndContinueExceptionHandler",
    "default.deserialization.exception.handler, org.apache.kafka.streams.errors.LogAndContinueExceptionHandler",
    "enable.transactional.statestores, TRUE",
    "default.client.supplier, java.lang.Object",
    "__processing.threads.enabled__, true",
    "__internal.override.topic.prefix__, other",
    "group.protocol, streams",
    "main.consumer.auto.offset.reset, latest",
    "main.consumer.isolation.level, read_uncommitted",
    "restore.consumer.isolation.level, read_uncommitted",
    "acks, 1",
    "producer.acks, 0",
    "producer.max.request.size, 1000",
    "partitioner.ignore.keys, true",
    "producer.partitioner.ignore.keys, true",
    "partitioner.class, org.apache.kafka.clients.producer.RoundRobinPartitioner",
    "producer.partitioner.class, org.apache.kafka.clients.producer.RoundRobinPartitioner",
    "topic.cleanup.policy, compact",
    "topic.cleanup.policy, delete",
    "topic.retention.ms, 604800000",
    "topic.retention.bytes, 1000000000",
    "topic.unclean.leader.election.enable, true"
  })
  void whatCouldLoseOrDoubleAnEventIsRefusedWithItsReason(String key, String value) {
    assertThatThrownBy(() -> with(key, value))
        .isInstanceOf(ServiceException.class)
        .hasMessageMatching("the property " + key + " cannot be (set|changed from \\S+): .+");
  }

  @ParameterizedTest
  @CsvSource({
    "application.id, app",
    "default.production.exception.handler, org.apache.kafka.streams.errors.DefaultProductionExceptionHandler",
    "enable.transactional.statestores, 'False '",
    "producer.acks, -1",
    "topic.retention.ms, -1",
    "errors.dead.letter.queue.topic.name, dead",
    "isolation.level, read_uncommitted",
    "consumer.isolation.level, read_uncommitted",
    "main.consumer.enable.auto.commit, true",
    "producer.enable.idempotence, false"
  })
  void whatIsSafeOrOverriddenByStreamsIsAccepted(String key, String value) {
    StreamsConfig config = with(key, value);

    assertThat(config.getMainConsumerConfigs("app", "c", 1))
        .containsEntry("isolation.level", "read_committed")
        .containsEntry("enable.auto.commit", "false")
        .containsEntry("auto.offset.reset", "earliest")
        .containsEntry("topic.retention.bytes", "-1");
    assertThat(config.getRestoreConsumerConfigs("c"))
        .containsEntry("isolation.level", "read_committed");
    assertThat(config.getProducerConfigs("c")).containsEntry("enable.idempotence", true);
  }

  private static StreamsConfig with(String key, String value) {
    return StreamsSettings.of("app", Map.of("bootstrap.servers", "127.0.0.1:1", key, value));
  }
}
