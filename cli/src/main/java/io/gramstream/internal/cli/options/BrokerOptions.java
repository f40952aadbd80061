package io.gramstream.internal.cli.options;

import io.gramstream.internal.cli.broker.EmbeddedBroker;
import io.gramstream.internal.cli.terminal.CommandException;
import java.nio.file.Path;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The options of the embedded broker. */
public final class BrokerOptions {
  public static final int DEFAULT_PORT = 9092;

  private static final int DEFAULT_PARTITIONS = 3;
  private static final int MAX_PORT = 65_535;
  private static final int MAX_PARTITIONS = 1000;

  @Option(
      names = "--kafka-port",
      paramLabel = "PORT",
      description = "The embedded broker's port, 0 for any (default: 9092; for demo, any).")
  private @Nullable Integer port;

  @Option(
      names = "--partitions",
      paramLabel = "N",
      description = "Partitions of a topic that the embedded broker makes (default: 3).")
  private @Nullable Integer partitions;

  public boolean anyGiven() {
    return port != null || partitions != null;
  }

  public EmbeddedBroker start(Path folder, int defaultPort) {
    return EmbeddedBroker.start(
        folder,
        within("--kafka-port", Objects.requireNonNullElse(port, defaultPort), 0, MAX_PORT),
        within(
            "--partitions",
            Objects.requireNonNullElse(partitions, DEFAULT_PARTITIONS),
            1,
            MAX_PARTITIONS));
  }

  private static int within(String option, int value, int least, int most) {
    if (value < least || value > most) {
      throw CommandException.usage(
          option + " must be from " + least + " to " + most + ", not " + value);
    }
    return value;
  }
}
