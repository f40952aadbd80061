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
      names = "--timeout",
      order = 4,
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
    try (ClusterAdmin cluster = kafka.connect()) {
      ApplyPlan plan = new ApplyPlan(cluster, file, prune);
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
      ApplyWait wait = new ApplyWait(cluster, file.application(), timeout, terminal);
      wait.untilSettled(applied);
      for (ModelChange change : plan.changes()) {
        if (change.kind().acts() && change.kind() != ModelChange.Kind.PRUNE) {
          wait.untilPublished(change.name());
        }
      }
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
