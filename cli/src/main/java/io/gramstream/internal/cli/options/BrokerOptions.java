package io.gramstream.internal.cli.options;

import io.gramstream.internal.cli.deployment.EmbeddedBroker;
import io.gramstream.internal.cli.terminal.CommandException;
import java.nio.file.Path;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The options of the embedded broker. */
public final class BrokerOptions {
  public static final int DEFAULT_PORT = 9092;

  private static final int DEFAULT_PARTITIONS = 3;
  static final int MAX_PORT = 65_535;
  private static final int MAX_PARTITIONS = 1000;

  @Option(
      names = "--kafka-port",
      paramLabel = "PORT",
      description = "The embedded broker's port, 0 for any (default: 9092; for demo, any).")
  private @Nullable Integer port;

  @Option(
      names = "--partitions",
      paramLabel = "N",
      description = "Partitions of each topic that the embedded broker creates (default: 3).")
  private @Nullable Integer partitions;

  public boolean anyGiven() {
    return port != null || partitions != null;
  }

  public EmbeddedBroker start(Path folder, int defaultPort) {
    int chosenPort = Objects.requireNonNullElse(port, defaultPort);
    int count = Objects.requireNonNullElse(partitions, DEFAULT_PARTITIONS);
    requireInRange("--kafka-port", chosenPort, 0, MAX_PORT);
    requireInRange("--partitions", count, 1, MAX_PARTITIONS);
    return EmbeddedBroker.start(folder, chosenPort, count);
  }

  private static void requireInRange(String option, int value, int min, int max) {
    if (value < min || value > max) {
      throw CommandException.usage(
          option + " must be from " + min + " to " + max + ", not " + value);
    }
  }
}
