package io.gramstream.cli;

import static io.gramstream.internal.solver.text.Spelling.quote;

import io.gramstream.internal.cli.lifecycle.ApplyWait;
import io.gramstream.internal.cli.options.KafkaOptions;
import io.gramstream.internal.cli.terminal.CommandException;
import io.gramstream.internal.cli.terminal.Terminal;
import io.gramstream.internal.cli.terminal.TextTable;
import io.gramstream.internal.engine.config.ModelFile;
import io.gramstream.internal.history.apply.ApplyPlan;
import io.gramstream.internal.history.apply.ModelChange;
import io.gramstream.internal.streams.admin.ClusterAdmin;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    name = "apply",
    description = "Makes the running application match a model file, with no restart.",
    footer = {
      "  gramstream apply models.yaml --dry-run",
      "  gramstream apply models.yaml --prune --bootstrap-server kafka:9093"
    })
final class ApplyCommand implements Runnable {
  private final Terminal terminal;

  @SuppressWarnings("NullAway.Init")
  @Parameters(paramLabel = "MODELS.yaml", description = "The model file.")
  private Path modelFile;

  @Option(names = "--dry-run", order = 1, description = "Print the plan, and change nothing.")
  private boolean dryRun;

  @Option(
      names = "--prune",
      order = 2,
      description = "Also delete the models that the file lacks, with their state and fits.")
  private boolean prune;

  @Option(
      names = "--accept-loss",
      order = 3,
      description = "Rebuild a model although its topic no longer has all its rows.")
  private boolean acceptLoss;

  @Option(
      names = "--rebuild",
      order = 4,
      paramLabel = "MODEL",
      description = "Rebuild this model although its keys are the same. Can be repeated.")
  private List<String> rebuild = new ArrayList<>();

  @Option(
      names = "--timeout",
      order = 5,
      paramLabel = "LENGTH",
      description = "Stop waiting when the service shows no progress for this long (default: 5m).")
  private Duration timeout = Duration.ofMinutes(5);

  @Mixin private KafkaOptions kafka = new KafkaOptions();

  ApplyCommand(Terminal terminal) {
    this.terminal = terminal;
  }

  @Override
  public void run() {
    ModelFile file = ModelFile.read(modelFile);
    Set<String> forced =
        rebuild.stream().map(name -> file.model(name).name()).collect(Collectors.toSet());
    try (ClusterAdmin cluster = kafka.connect()) {
      ApplyPlan plan = new ApplyPlan(cluster, file, prune, forced);
      print(plan);
      List<String> losing =
          plan.changes().stream()
              .filter(change -> !change.losses().isEmpty())
              .map(change -> quote(change.name()))
              .toList();
      if (!losing.isEmpty() && !acceptLoss) {
        throw CommandException.failed(
            "a rebuild of %s would lose rows, so nothing was changed; add --accept-loss, and backfill them from files afterwards"
                .formatted(String.join(", ", losing)));
      }
      boolean acts = plan.changes().stream().anyMatch(change -> change.kind().acts());
      if (dryRun || !(acts || plan.followsUnfinished())) {
        terminal.print(acts ? "dry run: nothing was changed" : "nothing to change");
        return;
      }
      long applied = acts ? plan.begin() : plan.lastApplied();
      if (!plan.isRunning()) {
        terminal.print("stored: no instance runs, and the next one to start finishes the change");
        return;
      }
      List<String> changed =
          plan.changes().stream()
              .filter(change -> change.kind().acts() && change.kind() != ModelChange.Kind.PRUNE)
              .map(ModelChange::name)
              .toList();
      new ApplyWait(cluster, file.application(), timeout, terminal).await(applied, changed);
      terminal.print("applied");
    }
  }

  private void print(ApplyPlan plan) {
    List<List<String>> rows = new ArrayList<>();
    for (ModelChange change : plan.changes()) {
      rows.add(List.of(change.name(), change.kind().toString(), change.detail()));
      change.losses().forEach(loss -> rows.add(List.of("", "", "loses " + loss)));
    }
    terminal.print(
        TextTable.render(
            List.of(
                TextTable.Column.left("model", 0),
                TextTable.Column.left("plan", 0),
                TextTable.Column.left("", 0)),
            rows));
    if (plan.followsUnfinished()) {
      terminal.note("an earlier change is still under way");
    }
  }
}
