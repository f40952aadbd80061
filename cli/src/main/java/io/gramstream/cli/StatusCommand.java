package io.gramstream.cli;

import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.gramstream.internal.cli.lifecycle.StatusTable;
import io.gramstream.internal.cli.options.KafkaOptions;
import io.gramstream.internal.cli.server.view.ApplicationView;
import io.gramstream.internal.cli.server.view.ModelReport;
import io.gramstream.internal.cli.terminal.Terminal;
import io.gramstream.internal.engine.config.ModelFile;
import io.gramstream.internal.streams.admin.GroupMembers;
import java.time.Duration;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    name = "status",
    description = "Shows each model's state, rows, dropped events, lag, quality and pins.",
    footer = {"  gramstream status", "  gramstream status --application shop --json"})
final class StatusCommand implements Runnable {
  private static final Duration READ_TIMEOUT = Duration.ofMinutes(5);

  private final Terminal terminal;

  @Option(
      names = "--application",
      paramLabel = "NAME",
      description = "The model file's application (default: ${DEFAULT-VALUE}).")
  private String application = ModelFile.DEFAULT_APPLICATION;

  @Option(names = "--json", description = "Print the models as /api/models has them.")
  private boolean json;

  @Mixin private KafkaOptions kafka = new KafkaOptions();

  StatusCommand(Terminal terminal) {
    this.terminal = terminal;
  }

  @Override
  public void run() {
    ObjectNode report = JsonNodeFactory.instance.objectNode();
    try (ApplicationView view = ApplicationView.open(application, kafka.reachable())) {
      view.awaitCaughtUp(READ_TIMEOUT);
      report.put("running", GroupMembers.hasInstance(view.cluster(), application));
      new ModelReport(view).addTo(report);
    }
    if (json) {
      terminal.printJson(report.toString());
    } else {
      terminal.print(StatusTable.render(report));
    }
  }
}
