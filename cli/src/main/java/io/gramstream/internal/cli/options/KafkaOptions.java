package io.gramstream.internal.cli.options;

import static org.apache.kafka.clients.CommonClientConfigs.BOOTSTRAP_SERVERS_CONFIG;

import io.gramstream.internal.streams.admin.ClusterAdmin;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The options that say how to connect to a Kafka cluster. */
public final class KafkaOptions {

  @Option(
      names = "--bootstrap-server",
      paramLabel = "HOST:PORT",
      description =
          "The Kafka cluster. Without it, run starts a broker and the others use localhost:9092.")
  private @Nullable String bootstrapServer;

  @Option(
      names = "--command-config",
      paramLabel = "FILE",
      description = "A file of Kafka properties, such as those for TLS and SASL.")
  private @Nullable Path commandConfig;

  /** The client properties that the user gave, which need not include a bootstrap server. */
  public Map<String, String> given() {
    Map<String, String> given =
        commandConfig == null ? new HashMap<>() : CommandConfig.read(commandConfig);
    if (bootstrapServer != null) {
      given.put(BOOTSTRAP_SERVERS_CONFIG, bootstrapServer);
    }
    return given;
  }

  /** The properties, after a check that the cluster answers: clients would retry silently. */
  public Map<String, String> reachable() {
    Map<String, String> properties = givenOrLocal();
    ClusterAdmin.connect(properties).close();
    return properties;
  }

  public ClusterAdmin connect() {
    return ClusterAdmin.connect(givenOrLocal());
  }

  private Map<String, String> givenOrLocal() {
    Map<String, String> properties = given();
    properties.putIfAbsent(BOOTSTRAP_SERVERS_CONFIG, "localhost:" + BrokerOptions.DEFAULT_PORT);
    return properties;
  }
}
