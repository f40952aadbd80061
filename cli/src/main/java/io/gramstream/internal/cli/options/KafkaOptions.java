package io.gramstream.internal.cli.options;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import io.gramstream.internal.cli.terminal.CommandException;
import io.gramstream.internal.streams.admin.ClusterAdmin;
import java.io.IOException;
import java.io.StringReader;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import java.util.Properties;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The options that say how to connect to a Kafka cluster. */
public final class KafkaOptions {
  public static final String BOOTSTRAP_SERVERS = "bootstrap.servers";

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
    Map<String, String> given = commandConfig == null ? new HashMap<>() : read(commandConfig);
    if (bootstrapServer != null) {
      given.put(BOOTSTRAP_SERVERS, bootstrapServer);
    }
    return given;
  }

  /** The properties, after a check that the cluster answers: clients would retry silently. */
  public Map<String, String> reachable() {
    Map<String, String> properties = given();
    properties.putIfAbsent(BOOTSTRAP_SERVERS, "localhost:" + BrokerOptions.DEFAULT_PORT);
    ClusterAdmin.connect(properties).close();
    return properties;
  }

  private static Map<String, String> read(Path file) {
    Properties properties = new Properties();
    try {
      properties.load(new StringReader(decode(Files.readAllBytes(file))));
    } catch (NoSuchFileException e) {
      throw CommandException.usage(file + ": no such file");
    } catch (IOException | IllegalArgumentException e) {
      throw CommandException.usage(file + ": cannot be read as properties: " + e.getMessage());
    }
    Map<String, String> byName = new HashMap<>();
    properties.stringPropertyNames().forEach(key -> byName.put(key, properties.getProperty(key)));
    SecretPlaceholders.resolve(byName, file);
    OAuthEndpoints.allow(byName);
    return byName;
  }

  /** Editors save UTF-8, some with a byte-order mark; Kafka's own tools read Latin-1. */
  private static String decode(byte[] bytes) {
    String text = new String(bytes, UTF_8);
    return text.contains("\uFFFD") ? new String(bytes, ISO_8859_1) : text.replace("\uFEFF", "");
  }
}
