package io.gramstream.cli;

import com.fasterxml.jackson.databind.JsonNode;
import io.gramstream.internal.cli.lifecycle.VersionAnswers;
import io.gramstream.internal.cli.options.RunningModelOptions;
import io.gramstream.internal.cli.terminal.Terminal;
import io.gramstream.internal.engine.fit.VersionRequest;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

@Command(
    name = "unpin",
    description = "Ends a model's pins, which publishes its newest coefficients.",
    footer = {"  gramstream unpin demand", "  gramstream unpin demand --group store=17"})
final class UnpinCommand implements Callable<Integer> {
  private final Terminal terminal;

  @Mixin private RunningModelOptions options = new RunningModelOptions();

  UnpinCommand(Terminal terminal) {
    this.terminal = terminal;
  }

  @Override
  public Integer call() {
    return options.ask(
        new VersionRequest(VersionRequest.Action.UNPIN, null),
        terminal,
        groups -> groups.forEach(this::print));
  }

  private void print(JsonNode group) {
    terminal.print(
        VersionAnswers.name(options.model(), group)
            + ": not pinned; the newest version is "
            + group.path("version"));
  }
}
