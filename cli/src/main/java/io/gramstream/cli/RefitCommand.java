package io.gramstream.cli;

import static io.gramstream.internal.solver.text.Spelling.quote;

import io.gramstream.internal.cli.options.FitOutput;
import io.gramstream.internal.cli.options.RunningModelOptions;
import io.gramstream.internal.cli.options.SetOption;
import io.gramstream.internal.cli.terminal.CommandException;
import io.gramstream.internal.cli.terminal.Terminal;
import io.gramstream.internal.streams.admin.RefitCall;
import io.gramstream.schemas.PathRecord;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    name = "refit",
    description = "Asks the running service to fit a model now, on every event written so far.",
    footer = {
      "  gramstream refit demand --application shop",
      "  gramstream refit demand --group store=17 --set alpha=0.5 --set 'exclude=[price]'"
    })
final class RefitCommand implements Callable<Integer>, RefitCall.Listener {
  private final Terminal terminal;
  private int status;

  @Mixin private RunningModelOptions options = new RunningModelOptions();

  @Option(
      names = "--set",
      order = 3,
      paramLabel = "KEY=VALUE",
      description = "A what-if: overrides a key of 'fit', and publishes nothing. Can be repeated.")
  private List<String> settings = new ArrayList<>();

  @Mixin private FitOutput output;

  RefitCommand(Terminal terminal) {
    this.terminal = terminal;
    this.output = new FitOutput(terminal);
  }

  @Override
  public Integer call() {
    Map<String, String> set = SetOption.asYaml(settings);
    output.check(List.of());
    if (options.refit(set, this) == 0) {
      throw CommandException.failed(
          "model "
              + quote(options.model())
              + " has no rows"
              + (options.group().isEmpty() ? "" : " in such a group"));
    }
    output.finish();
    return status;
  }

  @Override
  public void fit(PathRecord path) {
    output.add(path);
  }

  @Override
  public void failure(String cause) {
    terminal.error(cause);
    status = ExitCode.SOFTWARE;
  }
}
