package io.gramstream.internal.cli.options;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.regex.Matcher.quoteReplacement;

import io.gramstream.internal.cli.terminal.CommandException;
import io.gramstream.internal.engine.config.Secret;
import java.io.IOException;
import java.io.StringReader;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import java.util.Properties;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.apache.kafka.common.config.SaslConfigs;

/** Reads the Kafka properties of {@code --command-config}. */
final class CommandConfig {
  private static final String ALLOWED_URLS = "org.apache.kafka.sasl.oauthbearer.allowed.urls";
  private static final Pattern PLACEHOLDER = Pattern.compile("\\$\\{(env|file):([^}]+)}");

  private CommandConfig() {}

  static Map<String, String> read(Path file) {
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
    resolveSecrets(byName, file);
    allowOAuthEndpoints(byName);
    return byName;
  }

  /** Editors save UTF-8, some with a byte-order mark; Kafka's own tools read Latin-1. */
  private static String decode(byte[] bytes) {
    String text = new String(bytes, UTF_8);
    return text.contains("\uFFFD") ? new String(bytes, ISO_8859_1) : text.replace("\uFEFF", "");
  }

  /**
   * Replaces {@code ${env:NAME}} and {@code ${file:PATH}} in the values, unless {@code
   * config.providers} leaves that to Kafka.
   *
   * @param file the properties file, against which relative paths are resolved
   */
  private static void resolveSecrets(Map<String, String> properties, Path file) {
    if (!properties.containsKey("config.providers")) {
      properties.replaceAll(
          (key, value) ->
              PLACEHOLDER
                  .matcher(value)
                  .replaceAll(match -> quoteReplacement(secret(match, key, file))));
    }
  }

  private static String secret(MatchResult placeholder, String key, Path file) {
    String name = placeholder.group(2);
    try {
      Secret secret =
          placeholder.group(1).equals("env")
              ? new Secret.InVariable(name)
              : new Secret.InFile(file.resolveSibling(name));
      // In a JAAS configuration the value is quoted, so it needs escapes.
      return key.endsWith("sasl.jaas.config")
          ? secret.read().replace("\\", "\\\\").replace("\"", "\\\"")
          : secret.read();
    } catch (IOException | InvalidPathException e) {
      throw CommandException.usage(file + ": " + key + ": " + e.getMessage());
    }
  }

  /**
   * Adds the OAuth endpoints to Kafka's allow-list, unless the JVM was given its own. The list
   * protects servers that take client properties from others; a command's come from whoever starts
   * its JVM.
   */
  private static void allowOAuthEndpoints(Map<String, String> properties) {
    String urls =
        properties.entrySet().stream()
            .filter(property -> isEndpoint(property.getKey()))
            .map(property -> property.getValue().strip())
            .collect(Collectors.joining(","));
    if (!urls.isEmpty()) {
      System.getProperties().putIfAbsent(ALLOWED_URLS, urls);
    }
  }

  private static boolean isEndpoint(String key) {
    return key.endsWith(SaslConfigs.SASL_OAUTHBEARER_TOKEN_ENDPOINT_URL)
        || key.endsWith(SaslConfigs.SASL_OAUTHBEARER_JWKS_ENDPOINT_URL);
  }
}
