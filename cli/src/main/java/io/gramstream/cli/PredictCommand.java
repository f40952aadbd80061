package io.gramstream.cli;

import static java.util.stream.Collectors.groupingBy;
import static java.util.stream.Collectors.toList;

import io.gramstream.internal.cli.input.InputFiles;
import io.gramstream.internal.cli.input.source.EventBinding;
import io.gramstream.internal.cli.input.source.RowSource;
import io.gramstream.internal.cli.options.FileOptions;
import io.gramstream.internal.cli.options.FitChoice;
import io.gramstream.internal.cli.options.PointOptions;
import io.gramstream.internal.cli.output.CsvOutput;
import io.gramstream.internal.cli.output.table.FitReport;
import io.gramstream.internal.cli.predict.Equation;
import io.gramstream.internal.cli.predict.Scorer;
import io.gramstream.internal.cli.terminal.CommandException;
import io.gramstream.internal.cli.terminal.NumberFormats;
import io.gramstream.internal.cli.terminal.Terminal;
import io.gramstream.internal.features.expression.Event;
import io.gramstream.internal.features.expression.RowOutcome;
import io.gramstream.schemas.PathRecord;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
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
  private static final int EXAMPLES = 5;

  /** The scale of a prediction. */
  enum Type {
    RESPONSE,
    LINK
  }

  private final Terminal terminal;
  private final Event event = new Event();
  private final List<Prediction> predictions = new ArrayList<>();
  private boolean started;
  private long rowCount;

  @Mixin private FitChoice saved = new FitChoice();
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
      description = "Columns to copy in front of the predictions.")
  private List<String> keep = new ArrayList<>();

  @Option(
      names = "--type",
      order = 19,
      paramLabel = "response|link",
      description = "A probability or expected count (default), or the linear predictor.")
  private Type type = Type.RESPONSE;

  @Option(names = "--strict", order = 21, description = "Fail at a row that cannot be scored.")
  private boolean strict;

  @Mixin private FileOptions reading = new FileOptions();

  PredictCommand(Terminal terminal) {
    this.terminal = terminal;
  }

  @Override
  public void run() {
    point.check();
    List<PathRecord> fits = saved.fits();
    boolean oneModel = fits.stream().map(PathRecord::getModel).distinct().count() == 1;
    Map<List<String>, List<PathRecord>> columns =
        fits.stream()
            .collect(
                groupingBy(
                    f -> List.of(f.getModel(), f.getTarget()), LinkedHashMap::new, toList()));
    columns.forEach(
        (key, own) ->
            predictions.add(
                new Prediction(
                    oneModel ? key.get(1) : String.join("/", key),
                    new Scorer(own, this::equation, type == Type.LINK, event))));
    try (CsvOutput csv = new CsvOutput(terminal.data())) {
      reading.inputs(files, terminal).forEach(rows -> score(rows, csv));
    }
    predictions.forEach(Prediction::report);
    if (rowCount > 0 && predictions.stream().allMatch(p -> p.unscored == rowCount)) {
      throw CommandException.failed("no row could be scored");
    }
  }

  private Equation equation(PathRecord fit) {
    return point.equation(saved.path(fit), FitReport.name(fit), terminal::warn);
  }

  private void score(RowSource rows, CsvOutput csv) {
    EventBinding binding = rows.bind(event);
    int[] kept = rows.find(keep);
    List<int[]> groups = predictions.stream().map(p -> rows.find(p.scorer.groupFields())).toList();
    if (!started) {
      csv.line(header());
      started = true;
    }
    while (rows.next()) {
      RowOutcome filled = binding.fill();
      List<@Nullable Object> line = new ArrayList<>(cells(kept, rows));
      for (int k = 0; k < predictions.size(); k++) {
        line.add(predictions.get(k).of(rows, filled, cells(groups.get(k), rows)));
      }
      csv.line(line);
      rowCount++;
    }
  }

  private List<String> header() {
    List<String> header = new ArrayList<>(keep);
    predictions.forEach(prediction -> header.add("predicted_" + prediction.name));
    return header;
  }

  private static List<String> cells(int[] columns, RowSource rows) {
    return columns.length == 0 ? List.of() : Arrays.stream(columns).mapToObj(rows::cell).toList();
  }

  /** A column of the output, with an account of the rows that it leaves empty. */
  private final class Prediction {
    final String name;
    final Scorer scorer;
    final List<String> examples = new ArrayList<>();
    long unscored;

    Prediction(String name, Scorer scorer) {
      this.name = name;
      this.scorer = scorer;
    }

    @Nullable Double of(RowSource row, RowOutcome filled, List<String> group) {
      RowOutcome outcome = filled.isAccepted() ? scorer.score(group) : filled;
      if (outcome.isAccepted()) {
        return scorer.value();
      }
      if (strict) {
        throw CommandException.failed(
            row.place() + ": " + outcome.cause() + "; --strict allows no row to go unscored");
      }
      if (unscored++ < EXAMPLES) {
        examples.add(row.place() + ": " + outcome.cause());
      }
      return null;
    }

    void report() {
      if (unscored > 0) {
        terminal.warn(name + ": no prediction for " + NumberFormats.count(unscored, "row"));
        examples.forEach(example -> terminal.note("  " + example));
      }
      if (unscored > EXAMPLES) {
        terminal.note("  and " + NumberFormats.whole(unscored - EXAMPLES) + " more");
      }
    }
  }
}
