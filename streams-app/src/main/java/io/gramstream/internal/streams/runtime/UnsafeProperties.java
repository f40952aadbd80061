package io.gramstream.internal.streams.runtime;

import io.gramstream.internal.streams.admin.ServiceTopics;
import io.gramstream.streams.errors.ServiceException;
import java.util.List;
import java.util.Map;
import org.apache.kafka.streams.errors.DefaultProductionExceptionHandler;
import org.apache.kafka.streams.errors.LogAndFailExceptionHandler;
import org.apache.kafka.streams.errors.LogAndFailProcessingExceptionHandler;

/**
 * Refuses the Kafka properties under which an event or state could be lost or count twice.
 *
 * <p>What Streams itself overrides is harmless, and is not listed: {@code enable.auto.commit},
 * {@code enable.idempotence}, and {@code isolation.level} with no prefix or with {@code consumer.}.
 */
final class UnsafeProperties {
  private static final List<String> PLAIN = List.of("");
  private static final List<String> HANDLER = List.of("", "default.");
  private static final List<String> PRODUCER = List.of("", "producer.");
  private static final List<String> CONSUMER = List.of("", "consumer.", "main.consumer.");
  private static final List<String> TOPIC = List.of("topic.");

  /** A property under each of its prefixes, and the values that it may have, if any. */
  private record Rule(List<String> prefixes, String key, List<String> safe, String reason) {}

  private static final List<Rule> RULES =
      List.of(
          new Rule(
              PLAIN,
              "processing.guarantee",
              List.of("exactly_once_v2"),
              "events would count twice after a crash"),
          new Rule(
              HANDLER,
              "production.exception.handler",
              List.of(DefaultProductionExceptionHandler.class.getName()),
              "another handler could go on after a failed write"),
          new Rule(
              PLAIN,
              "processing.exception.handler",
              List.of(LogAndFailProcessingExceptionHandler.class.getName()),
              "another handler could commit an event that is half counted"),
          new Rule(
              HANDLER,
              "deserialization.exception.handler",
              List.of(LogAndFailExceptionHandler.class.getName()),
              "another handler could skip a record, and bad events go to the rejected topic anyway"),
          new Rule(
              PLAIN,
              "enable.transactional.statestores",
              List.of("false"),
              "a commit that fails at shutdown would stay in the local store"),
          new Rule(
              PLAIN,
              "default.client.supplier",
              List.of("org.apache.kafka.streams.processor.internals.DefaultKafkaClientSupplier"),
              "the service makes its own clients, which guard its transactions"),
          new Rule(
              PLAIN,
              "__processing.threads.enabled__",
              List.of("false"),
              "a stage must run on the thread that commits it"),
          new Rule(
              PLAIN,
              "__internal.override.topic.prefix__",
              List.of(),
              "the service would not find the changelogs that hold its statistics"),
          new Rule(
              CONSUMER,
              "group.protocol",
              List.of("classic"),
              "the service finds its running instances in a classic consumer group"),
          new Rule(
              CONSUMER,
              "auto.offset.reset",
              List.of("earliest"),
              "a partition without a committed offset must be read from its beginning"),
          new Rule(
              List.of("main.consumer.", "restore.consumer."),
              "isolation.level",
              List.of("read_committed"),
              "records of aborted transactions would count"),
          new Rule(
              PRODUCER,
              "acks",
              List.of("all", "-1"),
              "a write could be lost when its partition's leader fails"),
          new Rule(
              PRODUCER,
              "max.request.size",
              List.of(String.valueOf(ServiceTopics.MAX_RECORD_BYTES)),
              "the service cuts its records to that size"),
          new Rule(
              PRODUCER,
              "partitioner.class",
              List.of(),
              "a group's deltas must all reach one task, by Kafka's hash of their key"),
          new Rule(
              PRODUCER,
              "partitioner.ignore.keys",
              List.of("false"),
              "a group's deltas must all reach one task, by Kafka's hash of their key"),
          new Rule(
              TOPIC,
              "cleanup.policy",
              List.of(),
              "it would apply both to the changelogs, which must not expire, and to the deltas, which must not be compacted"),
          new Rule(
              TOPIC, "retention.ms", List.of("-1"), "deltas could be deleted before they are read"),
          new Rule(
              TOPIC,
              "retention.bytes",
              List.of("-1"),
              "deltas could be deleted before they are read"),
          new Rule(
              TOPIC,
              "unclean.leader.election.enable",
              List.of("false"),
              "a leader that is out of sync would drop committed state"));

  private UnsafeProperties() {}

  /** Throws {@link ServiceException} at the first unsafe property. */
  static void refuse(String application, Map<String, String> properties) {
    String reason = "the model file names the application";
    check(new Rule(PLAIN, "application.id", List.of(application), reason), properties);
    RULES.forEach(rule -> check(rule, properties));
  }

  private static void check(Rule rule, Map<String, String> properties) {
    for (String prefix : rule.prefixes()) {
      String key = prefix + rule.key();
      String value = properties.get(key);
      if (value != null && !rule.safe().contains(normalized(value))) {
        String verb = rule.safe().isEmpty() ? "set" : "changed from " + rule.safe().get(0);
        throw new ServiceException(
            "the property %s cannot be %s: %s".formatted(key, verb, rule.reason()));
      }
    }
  }

  /** Kafka trims values, and reads booleans in any case. */
  private static String normalized(String value) {
    return value.strip().equalsIgnoreCase("false") ? "false" : value.strip();
  }
}
