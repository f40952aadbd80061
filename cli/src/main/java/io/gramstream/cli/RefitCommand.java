package io.gramstream.cli;

import static io.gramstream.internal.solver.text.Spelling.quote;

import io.gramstream.internal.cli.options.FitOutput;
import io.gramstream.internal.cli.options.KafkaOptions;
import io.gramstream.internal.cli.options.SetOption;
import io.gramstream.internal.cli.terminal.CommandException;
import io.gramstream.internal.cli.terminal.Terminal;
import io.gramstream.internal.engine.config.ModelFile;
import io.gramstream.internal.streams.admin.ClusterAdmin;
import io.gramstream.internal.streams.admin.RefitCall;
import io.gramstream.schemas.FitRequest;
import io.gramstream.schemas.PathRecord;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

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

  @SuppressWarnings("NullAway.Init")
  @Parameters(paramLabel = "MODEL", description = "The model's name.")
  private String model;

  @Option(
      names = "--application",
      order = 1,
      paramLabel = "NAME",
      description = "The model file's application (default: ${DEFAULT-VALUE}).")
  private String application = ModelFile.DEFAULT_APPLICATION;

  @Option(
      names = "--group",
      order = 2,
      paramLabel = "FIELD=VALUE",
      description = "Only the groups with this value. Can be repeated.")
  private Map<String, String> group = new LinkedHashMap<>();

  @Option(
      names = "--set",
      order = 3,
      paramLabel = "KEY=VALUE",
      description = "A what-if: overrides a key of 'fit', and publishes nothing. Can be repeated.")
  private List<String> settings = new ArrayList<>();

  @Option(
      names = "--timeout",
      order = 4,
      paramLabel = "LENGTH",
      description = "Give up when the service shows no progress for this long (default: 5m).")
  private Duration timeout = Duration.ofMinutes(5);

  @Mixin private FitOutput output;
  @Mixin private KafkaOptions kafka = new KafkaOptions();

  RefitCommand(Terminal terminal) {
    this.terminal = terminal;
    this.output = new FitOutput(terminal);
  }

  @Override
  public Integer call() {
    FitRequest request =
        new FitRequest(model, group, SetOption.asYaml(settings), null, 1, true, null);
    output.check(List.of());
    try (ClusterAdmin cluster = kafka.connect()) {
      if (RefitCall.call(cluster, application, request, timeout, this) == 0) {
        throw CommandException.failed(
            "model " + quote(model) + " has no rows" + (group.isEmpty() ? "" : " in such a group"));
      }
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
