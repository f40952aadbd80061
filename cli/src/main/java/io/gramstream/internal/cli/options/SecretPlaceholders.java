package io.gramstream.internal.cli.options;

import static java.util.regex.Matcher.quoteReplacement;

import io.gramstream.internal.cli.terminal.CommandException;
import io.gramstream.internal.engine.config.Secret;
import java.io.IOException;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.Map;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;

/** Resolves {@code ${env:NAME}} and {@code ${file:PATH}} in Kafka properties. */
final class SecretPlaceholders {
  private static final Pattern PLACEHOLDER = Pattern.compile("\\$\\{(env|file):([^}]+)}");

  private SecretPlaceholders() {}

  /**
   * Replaces the placeholders in the values, unless {@code config.providers} leaves that to Kafka.
   *
   * @param file the properties file, against which relative paths are resolved
   */
  static void resolve(Map<String, String> properties, Path file) {
    if (!properties.containsKey("config.providers")) {
      properties.replaceAll(
          (key, value) ->
              PLACEHOLDER
                  .matcher(value)
                  .replaceAll(match -> quoteReplacement(read(match, key, file))));
    }
  }

  private static String read(MatchResult placeholder, String key, Path file) {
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
}
