package io.gramstream.cli;

import io.gramstream.internal.cli.deployment.DataFolder;
import io.gramstream.internal.cli.deployment.EmbeddedBroker;
import io.gramstream.internal.cli.options.BrokerOptions;
import io.gramstream.internal.cli.terminal.LogRouting;
import io.gramstream.internal.cli.terminal.StopSignal;
import io.gramstream.internal.cli.terminal.Terminal;
import java.nio.file.Path;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    name = "broker",
    description = "Runs a Kafka broker on this machine, for trying things out.",
    footer = {
      "  gramstream broker",
      "  gramstream broker --kafka-port 19092 --partitions 6 --data-dir /var/tmp/kafka"
    })
final class BrokerCommand implements Runnable {
  private final Terminal terminal;
  private final LogRouting logs;

  @Mixin private BrokerOptions options = new BrokerOptions();

  @Option(
      names = "--data-dir",
      paramLabel = "DIR",
      description = "Where the topics and the log are kept (default: ${DEFAULT-VALUE}).")
  private Path dataDir = Path.of(DataFolder.DEFAULT);

  BrokerCommand(Terminal terminal, LogRouting logs) {
    this.terminal = terminal;
    this.logs = logs;
  }

  @Override
  public void run() {
    StopSignal stop = StopSignal.install();
    try (DataFolder data = DataFolder.at(dataDir)) {
      Path folder = data.lockBrokerFolder();
      logs.copyTo(data.log("broker"));
      try (EmbeddedBroker broker = options.start(folder, BrokerOptions.DEFAULT_PORT)) {
        terminal.print("ready: Kafka at " + broker.bootstrapServer() + ", data in " + dataDir);
        logs.showKafkaErrors(true);
        stop.await();
        logs.showKafkaErrors(false);
      }
    }
  }
}
