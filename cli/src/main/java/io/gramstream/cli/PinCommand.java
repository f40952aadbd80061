package io.gramstream.cli;

import com.fasterxml.jackson.databind.JsonNode;
import io.gramstream.internal.cli.lifecycle.VersionAnswers;
import io.gramstream.internal.cli.options.RunningModelOptions;
import io.gramstream.internal.cli.terminal.CommandException;
import io.gramstream.internal.cli.terminal.Terminal;
import io.gramstream.internal.engine.fit.VersionRequest;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    name = "pin",
    description = "Holds a model's coefficients at one fit. Its rows go on counting.",
    footer = {"  gramstream pin demand", "  gramstream pin demand --group store=17 --to 41"})
final class PinCommand implements Callable<Integer> {
  private final Terminal terminal;

  @Mixin private RunningModelOptions options = new RunningModelOptions();

  @Option(
      names = "--to",
      order = 3,
      paramLabel = "VERSION",
      description = "One that 'versions' lists (default: the one that subscribers have).")
  private @Nullable Long version;

  PinCommand(Terminal terminal) {
    this.terminal = terminal;
  }

  @Override
  public Integer call() {
    if (version != null && version < 1) {
      throw CommandException.usage("--to must be a version, from 1");
    }
    return options.ask(
        new VersionRequest(VersionRequest.Action.PIN, version),
        terminal,
        groups -> groups.forEach(this::print));
  }

  private void print(JsonNode group) {
    terminal.print(
        VersionAnswers.name(options.model(), group)
            + (group.hasNonNull("pin")
                ? ": pinned at version "
                    + group.path("pin").path("version")
                    + "; the newest is "
                    + group.path("version")
                : ": no fit to hold"));
  }
}
