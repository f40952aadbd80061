package io.gramstream.cli;

import io.gramstream.internal.cli.options.KafkaOptions;
import io.gramstream.internal.cli.output.PublishedFitReader;
import io.gramstream.internal.cli.output.WholeFit;
import io.gramstream.internal.cli.output.WholeFits;
import io.gramstream.internal.cli.output.table.FitLines;
import io.gramstream.internal.cli.output.table.FitReport;
import io.gramstream.internal.cli.terminal.CommandException;
import io.gramstream.internal.cli.terminal.LogRouting;
import io.gramstream.internal.cli.terminal.StopSignal;
import io.gramstream.internal.cli.terminal.Terminal;
import io.gramstream.internal.engine.config.ModelFile;
import io.gramstream.internal.solver.text.Spelling;
import io.gramstream.records.JsonForm;
import io.gramstream.schemas.PathRecord;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    name = "watch",
    description = "Prints the current fits, then each new one as it is published.",
    footer = {"  gramstream watch", "  gramstream watch demand --application shop --json --once"})
final class WatchCommand implements Runnable {
  private static final long WIDEST_ROW_COUNT = 999_999_999;

  private final Terminal terminal;
  private final LogRouting logs;

  @Parameters(arity = "0..1", paramLabel = "MODEL", description = "Only this model's fits.")
  private @Nullable String model;

  @Option(
      names = "--application",
      paramLabel = "NAME",
      description = "The model file's application (default: ${DEFAULT-VALUE}).")
  private String application = ModelFile.DEFAULT_APPLICATION;

  @Option(names = "--json", description = "Print each whole path record, as a line of JSON.")
  private boolean json;

  @Option(names = "--once", description = "Print the current fits, and exit.")
  private boolean once;

  @Mixin private KafkaOptions kafka = new KafkaOptions();

  WatchCommand(Terminal terminal, LogRouting logs) {
    this.terminal = terminal;
    this.logs = logs;
  }

  @Override
  public void run() {
    try (PublishedFitReader reader = new PublishedFitReader(kafka.reachable(), application)) {
      StopSignal stop = StopSignal.install();
      logs.showKafkaErrors(true);
      List<PathRecord> current = reader.current(stop::isRequested);
      List<WholeFit> fits = new ArrayList<>();
      WholeFits wholes = new WholeFits(fits::add);
      add(current, wholes);
      while (!wholes.hasSettled() && !stop.isRequested()) {
        add(reader.poll(), wholes);
      }
      if (fits.isEmpty() && !stop.isRequested()) {
        reportNoFits(current);
      }
      FitLines lines =
          new FitLines(
              terminal,
              FitLines.name(fits.stream().map(WholeFit::joined).toList()),
              FitLines.VERSION,
              FitLines.rows(WIDEST_ROW_COUNT),
              FitLines.LAMBDA,
              FitLines.NON_ZERO,
              FitLines.EXPLAINED,
              FitLines.age(PathRecord::getFittedAt),
              FitLines.LARGEST_COEFFICIENTS);
      print(fits, lines);
      while (!once && !stop.isRequested()) {
        fits.clear();
        add(reader.poll(), wholes);
        print(fits, lines);
      }
    }
  }

  private void add(List<PathRecord> records, WholeFits wholes) {
    for (PathRecord record : records) {
      try {
        if (model == null || record.getModel().equals(model)) {
          wholes.accept(record);
        }
      } catch (IllegalArgumentException e) {
        terminal.warn(FitReport.name(record) + " is skipped: " + e.getMessage());
      }
    }
  }

  private void reportNoFits(List<PathRecord> current) {
    String message = "no fit has been published yet";
    if (model != null) {
      List<String> models = current.stream().map(PathRecord::getModel).distinct().toList();
      message += " for " + Spelling.quote(model) + Spelling.suggest(model, models);
    }
    if (once) {
      throw CommandException.failed(message);
    }
    terminal.note(message);
  }

  private void print(List<WholeFit> fits, FitLines lines) {
    for (WholeFit fit : fits) {
      if (json) {
        fit.records().forEach(record -> terminal.printJson(JsonForm.write(record)));
      } else {
        lines.print(fit.joined());
      }
      lines.warn(fit.joined());
    }
  }
}
