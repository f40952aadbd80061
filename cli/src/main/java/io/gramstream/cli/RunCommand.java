package io.gramstream.cli;

import static org.apache.kafka.clients.CommonClientConfigs.BOOTSTRAP_SERVERS_CONFIG;

import io.gramstream.internal.cli.deployment.DataFolder;
import io.gramstream.internal.cli.deployment.Deployment;
import io.gramstream.internal.cli.options.BrokerOptions;
import io.gramstream.internal.cli.options.HttpOptions;
import io.gramstream.internal.cli.options.KafkaOptions;
import io.gramstream.internal.cli.server.ServerConfig;
import io.gramstream.internal.cli.terminal.CommandException;
import io.gramstream.internal.cli.terminal.LogRouting;
import io.gramstream.internal.cli.terminal.StopSignal;
import io.gramstream.internal.cli.terminal.Terminal;
import io.gramstream.internal.engine.config.ModelFile;
import java.nio.file.Path;
import java.util.Map;
import java.util.Optional;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    name = "run",
    description = "Runs the service: reads the models' topics, and publishes their fits.",
    footer = {
      "  gramstream run examples/chicago/models.yaml",
      "  gramstream run models.yaml --bootstrap-server kafka:9093 --command-config tls.properties"
    })
final class RunCommand implements Runnable {
  private final Terminal terminal;
  private final LogRouting logs;

  @SuppressWarnings("NullAway.Init")
  @Parameters(paramLabel = "MODELS.yaml", description = "The model file.")
  private Path modelFile;

  @Mixin private KafkaOptions kafkaOptions = new KafkaOptions();
  @Mixin private BrokerOptions brokerOptions = new BrokerOptions();
  @Mixin private HttpOptions httpOptions = new HttpOptions();

  @Option(
      names = "--data-dir",
      paramLabel = "DIR",
      description = "Where all local state and the log are kept (default: ${DEFAULT-VALUE}).")
  private Path dataDir = Path.of(DataFolder.DEFAULT);

  RunCommand(Terminal terminal, LogRouting logs) {
    this.terminal = terminal;
    this.logs = logs;
  }

  @Override
  public void run() {
    ModelFile models = ModelFile.read(modelFile);
    Map<String, String> kafka = kafkaOptions.given();
    boolean embedded = !kafka.containsKey(BOOTSTRAP_SERVERS_CONFIG);
    if (!embedded && brokerOptions.anyGiven()) {
      throw CommandException.usage(
          "--kafka-port and --partitions are for the embedded broker, which a bootstrap server"
              + " replaces");
    }
    Optional<ServerConfig> http = httpOptions.serverConfig();
    StopSignal stop = StopSignal.install();
    try (DataFolder data = DataFolder.at(dataDir);
        Deployment deployment = new Deployment(models, kafka, data, logs)) {
      if (embedded) {
        deployment.startBroker(folder -> brokerOptions.start(folder, BrokerOptions.DEFAULT_PORT));
      }
      http.ifPresent(deployment::startServer);
      if (deployment.startService(stop)) {
        terminal.print(deployment.readyLine());
        stop.runUntilStopped(deployment::awaitStop);
      }
    }
  }
}
