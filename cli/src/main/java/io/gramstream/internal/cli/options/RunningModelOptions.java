package io.gramstream.internal.cli.options;

import com.fasterxml.jackson.databind.JsonNode;
import io.gramstream.internal.cli.lifecycle.VersionAnswers;
import io.gramstream.internal.cli.terminal.CommandException;
import io.gramstream.internal.cli.terminal.NumberFormats;
import io.gramstream.internal.cli.terminal.Terminal;
import io.gramstream.internal.engine.config.ModelFile;
import io.gramstream.internal.engine.fit.VersionRequest;
import io.gramstream.internal.streams.admin.ClusterAdmin;
import io.gramstream.internal.streams.admin.RefitCall;
import io.gramstream.schemas.FitRequest;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/**
 * The model and groups that a request to the service is about, and the application that runs them.
 */
public final class RunningModelOptions {
  private static final int MAX_ERRORS_SHOWN = 10;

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
      names = "--timeout",
      order = 4,
      paramLabel = "LENGTH",
      description = "Give up when the service shows no progress for this long (default: 5m).")
  private Duration timeout = Duration.ofMinutes(5);

  @Mixin private KafkaOptions kafka = new KafkaOptions();

  public String model() {
    return model;
  }

  public Map<String, String> group() {
    return group;
  }

  /** Sends a request for fits, and returns the number of answers. */
  public int refit(Map<String, String> set, RefitCall.Listener listener) {
    try (ClusterAdmin cluster = kafka.connect()) {
      return RefitCall.call(
          cluster,
          application,
          new FitRequest(model, group, set, null, 1, true, null),
          timeout,
          listener);
    }
  }

  /**
   * Sends the request, lets {@code report} print the groups' answers, and returns the exit status.
   */
  public int ask(VersionRequest asked, Terminal terminal, Consumer<List<JsonNode>> report) {
    FitRequest request = asked.toRequest(model, group);
    VersionAnswers answers;
    try (ClusterAdmin cluster = kafka.connect()) {
      answers = VersionAnswers.ask(cluster, application, request, timeout);
    }
    if (answers.isEmpty()) {
      throw CommandException.failed(VersionAnswers.noFit(request));
    }
    report.accept(answers.groups());
    answers.errors().stream().limit(MAX_ERRORS_SHOWN).forEach(terminal::error);
    if (answers.errors().size() > MAX_ERRORS_SHOWN) {
      terminal.error(
          "and " + NumberFormats.count(answers.errors().size() - MAX_ERRORS_SHOWN, "more group"));
    }
    return answers.errors().isEmpty() ? ExitCode.OK : ExitCode.SOFTWARE;
  }
}
