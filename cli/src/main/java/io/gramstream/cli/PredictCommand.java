package io.gramstream.cli;

import io.gramstream.internal.cli.batch.PredictionWriter;
import io.gramstream.internal.cli.input.InputFiles;
import io.gramstream.internal.cli.options.FileOptions;
import io.gramstream.internal.cli.options.PointOptions;
import io.gramstream.internal.cli.options.PointOptions.Equation;
import io.gramstream.internal.cli.options.SavedFitOptions;
import io.gramstream.internal.cli.output.CsvOutput;
import io.gramstream.internal.cli.output.WholeFit;
import io.gramstream.internal.cli.output.table.FitReport;
import io.gramstream.internal.cli.terminal.Terminal;
import io.gramstream.path.RegressionPath;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    name = "predict",
    description = "Scores the rows of files with a saved fit, and prints CSV.",
    footer = {
      "  gramstream predict fit.json new.csv --keep id",
      "  gramstream predict fit.avro new.csv --target units --lambda 0.05",
      "  gramstream predict fit.json new.csv --fraction 0.5 > scores.csv"
    })
final class PredictCommand implements Runnable {

  /** The scale of a prediction. */
  enum Type {
    RESPONSE,
    LINK
  }

  private final Terminal terminal;

  @Mixin private SavedFitOptions saved = new SavedFitOptions();
  @Mixin private PointOptions point = new PointOptions();

  @Parameters(
      index = "1..*",
      arity = "1..*",
      paramLabel = "FILE",
      description = InputFiles.DESCRIPTION + " Rows need no target or weight.")
  private List<Path> files = new ArrayList<>();

  @Option(
      names = "--keep",
      order = 20,
      split = ",",
      paramLabel = "COLUMN",
      description = "Input columns to copy as they are written, before the predictions.")
  private List<String> keep = new ArrayList<>();

  @Option(
      names = "--type",
      order = 19,
      paramLabel = "response|link",
      description = "The mean, probability or relative hazard (default), or the linear predictor.")
  private Type type = Type.RESPONSE;

  @Option(
      names = "--strict",
      order = 21,
      description = "Fail at a row that cannot be scored, or has a level that the fit never saw.")
  private boolean strict;

  @Mixin private FileOptions fileOptions = new FileOptions();

  PredictCommand(Terminal terminal) {
    this.terminal = terminal;
  }

  @Override
  public void run() {
    point.check();
    PredictionWriter writer =
        new PredictionWriter(
            saved.fits(fit -> {}, terminal::warn),
            saved::wants,
            this::equations,
            type == Type.LINK,
            keep,
            strict);
    try (CsvOutput csv = new CsvOutput(terminal.rawWriter())) {
      fileOptions.inputs(files, terminal).forEach(rows -> writer.write(rows, csv));
    }
    writer.finish(terminal);
  }

  private List<Equation> equations(WholeFit fit) {
    RegressionPath path = saved.path(fit.joined());
    List<RegressionPath> classes =
        fit.classes().isEmpty() ? List.of(path) : fit.records().stream().map(saved::path).toList();
    return point.equations(path, classes, FitReport.name(fit.joined()), terminal::warn);
  }
}
