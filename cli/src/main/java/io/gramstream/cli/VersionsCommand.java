package io.gramstream.cli;

import com.fasterxml.jackson.databind.JsonNode;
import io.gramstream.internal.cli.lifecycle.VersionAnswers;
import io.gramstream.internal.cli.options.RunningModelOptions;
import io.gramstream.internal.cli.terminal.NumberFormats;
import io.gramstream.internal.cli.terminal.Terminal;
import io.gramstream.internal.cli.terminal.TextTable;
import io.gramstream.internal.engine.fit.VersionRequest;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.List;
import java.util.StringJoiner;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    name = "versions",
    description = "Lists the fits of a model that 'pin' can go back to.",
    footer = {
      "  gramstream versions demand",
      "  gramstream versions demand --group store=17 --json"
    })
final class VersionsCommand implements Callable<Integer> {
  private final Terminal terminal;

  @Mixin private RunningModelOptions options = new RunningModelOptions();

  @Option(names = "--json", order = 3, description = "Print a line of JSON for each group.")
  private boolean json;

  VersionsCommand(Terminal terminal) {
    this.terminal = terminal;
  }

  @Override
  public Integer call() {
    return options.ask(
        new VersionRequest(VersionRequest.Action.LIST, null),
        terminal,
        groups -> groups.forEach(this::print));
  }

  private void print(JsonNode group) {
    if (json) {
      terminal.printJson(group.toString());
      return;
    }
    List<List<String>> rows = new ArrayList<>();
    JsonNode before = null;
    for (JsonNode kept : group.path("versions")) {
      rows.add(
          List.of(
              kept.path("version").asText(),
              Instant.ofEpochMilli(kept.path("fitted_at").asLong())
                  .truncatedTo(ChronoUnit.SECONDS)
                  .toString(),
              NumberFormats.whole(kept.path("rows").asLong()),
              NumberFormats.optional(
                  kept.hasNonNull("forward_error") ? kept.path("forward_error").asDouble() : null,
                  4),
              notes(group, kept, before)));
      before = kept;
    }
    terminal.print(VersionAnswers.name(options.model(), group));
    terminal.print(
        TextTable.render(
            List.of(
                TextTable.Column.right("version", 9),
                TextTable.Column.left("fitted", 0),
                TextTable.Column.right("rows", 0),
                TextTable.Column.right("forward error", 0),
                TextTable.Column.left("", 0)),
            rows));
  }

  private static String notes(JsonNode group, JsonNode kept, @Nullable JsonNode before) {
    StringJoiner notes = new StringJoiner("; ");
    if (before != null && !before.path("generation").equals(kept.path("generation"))) {
      notes.add("rebuilt");
    }
    if (kept.path("before_jump").asBoolean()) {
      notes.add("the last before a jump");
    }
    if (kept.path("jumped").asBoolean()) {
      notes.add("the error jumped");
    }
    if (group.path("pin").path("version").equals(kept.path("version"))) {
      notes.add(
          "PINNED by "
              + (group.path("pin").path("by").asText().equals("guard") ? "the guard" : "a user"));
    }
    return notes.toString();
  }
}
