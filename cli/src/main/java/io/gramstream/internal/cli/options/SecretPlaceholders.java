package io.gramstream.internal.cli.options;

import io.gramstream.internal.cli.terminal.CommandException;
import io.gramstream.internal.engine.config.Secret;
import java.io.IOException;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Fills in {@code ${env:NAME}} and {@code ${file:PATH}} in Kafka properties. */
final class SecretPlaceholders {
  private static final Pattern PLACE = Pattern.compile("\\$\\{(env|file):([^}]+)}");

  private SecretPlaceholders() {}

  /**
   * Replaces each in the values. Properties that name config providers are left to Kafka.
   *
   * @param file where they are from, and what a relative path starts from
   */
  static void fill(Map<String, String> properties, Path file) {
    if (!properties.containsKey("config.providers")) {
      properties.replaceAll(
          (key, value) ->
              PLACE
                  .matcher(value)
                  .replaceAll(
                      place ->
                          Matcher.quoteReplacement(
                              read(place.group(1), place.group(2), key, file))));
    }
  }

  private static String read(String kind, String name, String key, Path file) {
    try {
      Secret secret =
          kind.equals("env")
              ? new Secret.InVariable(name)
              : new Secret.InFile(file.resolveSibling(name));
      // In a JAAS line it stands between quotes.
      return key.endsWith("sasl.jaas.config")
          ? secret.read().replace("\\", "\\\\").replace("\"", "\\\"")
          : secret.read();
    } catch (IOException | InvalidPathException e) {
      throw CommandException.usage(file + ": " + key + ": " + e.getMessage());
    }
  }
}
