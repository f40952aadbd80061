package io.gramstream.cli;

import io.gramstream.internal.cli.demo.ChicagoReplay;
import io.gramstream.internal.cli.deployment.DataFolder;
import io.gramstream.internal.cli.deployment.Deployment;
import io.gramstream.internal.cli.options.BrokerOptions;
import io.gramstream.internal.cli.options.HttpOptions;
import io.gramstream.internal.cli.server.ServerConfig;
import io.gramstream.internal.cli.terminal.CommandException;
import io.gramstream.internal.cli.terminal.LogRouting;
import io.gramstream.internal.cli.terminal.StopSignal;
import io.gramstream.internal.cli.terminal.Terminal;
import io.gramstream.internal.engine.config.ModelFile;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    name = "demo",
    description = "Streams Chicago's train ridership through a real broker and the service.",
    footer = {"  gramstream demo", "  gramstream demo --keep-running --kafka-port 9092"})
final class DemoCommand implements Runnable {
  private static final int ANY_PORT = 0;

  private final Terminal terminal;
  private final LogRouting logs;

  @Option(
      names = "--seconds",
      paramLabel = "N",
      description = "How long the rows take to arrive (default: ${DEFAULT-VALUE}).")
  private int seconds = 20;

  @Option(
      names = "--keep-running",
      description = "Leave the broker and the service up until Ctrl-C.")
  private boolean keepRunning;

  @Mixin private BrokerOptions brokerOptions = new BrokerOptions();
  @Mixin private HttpOptions httpOptions = new HttpOptions();

  @Option(
      names = "--data-dir",
      paramLabel = "DIR",
      description =
          "A new folder to keep the data in (default: a temporary one, removed at the end).")
  private @Nullable Path dataDir;

  DemoCommand(Terminal terminal, LogRouting logs) {
    this.terminal = terminal;
    this.logs = logs;
  }

  @Override
  public void run() {
    if (seconds < 0) {
      throw CommandException.usage("--seconds must be 0 or more, not " + seconds);
    }
    ModelFile models = ChicagoReplay.models();
    Optional<ServerConfig> http = httpOptions.serverConfig();
    StopSignal stop = StopSignal.install();
    try (DataFolder data = dataFolder();
        Deployment deployment = new Deployment(models, Map.of(), data, logs)) {
      terminal.note("Starting a Kafka broker and the service...");
      deployment.startBroker(folder -> brokerOptions.start(folder, ANY_PORT));
      http.ifPresent(deployment::startServer);
      if (!deployment.startService(stop)) {
        return;
      }
      terminal.print(deployment.readyLine());
      deployment.dashboardUrl().ifPresent(url -> terminal.note("Watch the model learn at " + url));
      ChicagoReplay replay = new ChicagoReplay(models, deployment, terminal);
      if (replay.play(Duration.ofSeconds(seconds), stop)) {
        printNextSteps(deployment.bootstrapServer());
        if (keepRunning) {
          stop.runUntilStopped(deployment::awaitStop);
        }
      }
    }
  }

  private DataFolder dataFolder() {
    if (dataDir == null) {
      return DataFolder.temporary();
    }
    DataFolder data = DataFolder.at(dataDir);
    if (data.hasBrokerData()) {
      throw CommandException.usage(
          dataDir + " already holds topics; the demo needs a new folder, or no --data-dir");
    }
    return data;
  }

  private void printNextSteps(String bootstrapServer) {
    String data = "examples/chicago/chicago.csv.gz";
    String models = "examples/chicago/models.yaml";
    String launcher = "  " + System.getProperty("gramstream.launcher", "./gramstream");
    String fit = launcher + " fit " + data + " --models " + models;
    List<String> lines =
        keepRunning
            ? List.of(
                "Running until Ctrl-C. From other terminals, follow the fits and send more rows:",
                launcher + " watch --bootstrap-server " + bootstrapServer,
                launcher + " send rides " + data + " --bootstrap-server " + bootstrapServer)
            : List.of(
                "Next, get the same coefficients from the file, with no broker:",
                fit,
                "Or take the steps yourself, each in a terminal of its own:",
                launcher + " run " + models,
                launcher + " watch",
                launcher + " send rides " + data + " --rate 200");
    terminal.note("");
    lines.forEach(terminal::note);
  }
}
