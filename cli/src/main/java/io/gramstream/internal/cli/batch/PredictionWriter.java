package io.gramstream.internal.cli.batch;

import static io.gramstream.internal.solver.text.Spelling.quote;
import static java.util.stream.Collectors.groupingBy;
import static java.util.stream.Collectors.toList;

import io.gramstream.internal.cli.input.source.EventBinding;
import io.gramstream.internal.cli.input.source.RowSource;
import io.gramstream.internal.cli.options.PointOptions.Equation;
import io.gramstream.internal.cli.output.CsvOutput;
import io.gramstream.internal.cli.output.WholeFit;
import io.gramstream.internal.cli.terminal.CommandException;
import io.gramstream.internal.cli.terminal.NumberFormats;
import io.gramstream.internal.cli.terminal.Terminal;
import io.gramstream.internal.features.expression.Event;
import io.gramstream.internal.features.expression.EventField;
import io.gramstream.internal.features.expression.RowOutcome;
import io.gramstream.schemas.PathRecord;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiPredicate;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Writes the CSV of {@code predict}: a line for each row, a column for each model, target and
 * class.
 */
public final class PredictionWriter {
  private static final int MAX_EXAMPLES = 5;

  private static final String UNSEEN =
      "a level that the fit never saw counts as 0 in %s; correct its spelling or fit again with rows that have it, or give --strict to refuse it";
  private static final String MAYBE_UNSEEN =
      "a level without a coefficient counts as 0 in %s, and this file does not say whether the fit saw it; save the fit as .json or .avro to tell";

  private final Event event = new Event();
  private final Event keptCells = new Event();
  private final int[] keptSlots;
  private final List<PredictionColumn> columns = new ArrayList<>();
  private final List<String> titles = new ArrayList<>();
  private final List<String> keep;
  private final boolean strict;
  private boolean headerWritten;
  private long rowCount;

  /**
   * A writer of the predictions of these fits.
   *
   * @param wanted whether a class of a fit gets a column
   * @param equations chooses the point of each fit
   * @param link whether to give the linear predictor instead of the mean
   * @param keep input columns to copy to the output
   */
  public PredictionWriter(
      List<WholeFit> fits,
      BiPredicate<WholeFit, PathRecord> wanted,
      Function<WholeFit, List<Equation>> equations,
      boolean link,
      List<String> keep,
      boolean strict) {
    this.keep = keep;
    keptSlots =
        keep.stream()
            .mapToInt(name -> keptCells.register(EventField.of(name, EventField.Usage.VERBATIM)))
            .toArray();
    this.strict = strict;
    boolean oneModel = fits.stream().map(fit -> fit.joined().getModel()).distinct().count() == 1;
    Map<List<String>, List<WholeFit>> byTarget =
        fits.stream().collect(groupingBy(WholeFit::modelAndTarget, LinkedHashMap::new, toList()));
    byTarget.forEach(
        (key, groupFits) -> {
          Scorer scorer = new Scorer(groupFits, wanted, equations, link, event);
          String prefix = oneModel ? "" : key.get(0) + "/";
          scorer.targets().forEach(target -> titles.add("predicted_" + prefix + target));
          columns.add(new PredictionColumn(prefix + key.get(1), scorer));
        });
  }

  public void write(RowSource rows, CsvOutput csv) {
    EventBinding binding = rows.bind(event);
    EventBinding kept = keep.isEmpty() ? () -> RowOutcome.ACCEPTED : rows.bind(keptCells);
    List<int[]> groups =
        columns.stream().map(c -> rows.columnIndices(c.scorer.groupFields())).toList();
    if (!headerWritten) {
      List<String> header = new ArrayList<>(keep);
      header.addAll(titles);
      csv.line(header);
      headerWritten = true;
    }
    while (rows.next()) {
      RowOutcome filled = binding.fill();
      List<@Nullable Object> line = new ArrayList<>();
      keptCells.clear();
      var unused = kept.fill();
      Arrays.stream(keptSlots).forEach(slot -> line.add(keptCells.text(slot)));
      for (int k = 0; k < columns.size(); k++) {
        line.addAll(columns.get(k).predict(rows, filled, cells(groups.get(k), rows)));
      }
      csv.line(line);
      rowCount++;
    }
  }

  /**
   * Warns of the rows without a prediction or with an unseen level, and fails if no row has one.
   */
  public void finish(Terminal terminal) {
    for (PredictionColumn column : columns) {
      String rows = NumberFormats.count(column.unscored, "row");
      terminal.warnWithExamples(
          column.name + ": no prediction for " + rows, column.unscored, column.examples);
      column.unseen.report(column.name, UNSEEN, terminal);
      column.maybeUnseen.report(column.name, MAYBE_UNSEEN, terminal);
      column
          .scorer
          .notes()
          .forEach(note -> terminal.warn(column.name + ": " + note + ", or --time-unit"));
    }
    if (rowCount > 0 && columns.stream().allMatch(column -> column.unscored == rowCount)) {
      throw CommandException.failed("no row could be scored");
    }
  }

  private static List<String> cells(int[] indexes, RowSource rows) {
    return indexes.length == 0 ? List.of() : Arrays.stream(indexes).mapToObj(rows::cell).toList();
  }

  /** A target's column of the output, or columns for classes. It counts the rows left empty. */
  private final class PredictionColumn {
    final String name;
    final Scorer scorer;
    final List<String> examples = new ArrayList<>();
    final UnseenLevels unseen = new UnseenLevels();
    final UnseenLevels maybeUnseen = new UnseenLevels();
    long unscored;

    PredictionColumn(String name, Scorer scorer) {
      this.name = name;
      this.scorer = scorer;
    }

    List<@Nullable Object> predict(RowSource row, RowOutcome filled, List<String> group) {
      RowOutcome outcome = filled.isAccepted() ? scorer.score(group) : filled;
      if (outcome.isAccepted()) {
        if (!scorer.unseenLevels().isEmpty()) {
          countUnseen(scorer.unseenLevels().get(0), row);
        }
        return scorer.values();
      }
      if (strict) {
        throw CommandException.failed(
            row.location() + ": " + outcome.cause() + "; --strict allows no row to go unscored");
      }
      if (unscored++ < MAX_EXAMPLES) {
        examples.add(row.location() + ": " + outcome.cause());
      }
      return Collections.nCopies(scorer.targets().size(), null);
    }

    private void countUnseen(String level, RowSource row) {
      if (strict && scorer.knowsLevels()) {
        throw CommandException.failed(
            "%s: the fit never saw %s, and --strict allows no unseen level; correct its spelling, or fit again with rows that have it"
                .formatted(row.location(), quote(level)));
      }
      (scorer.knowsLevels() ? unseen : maybeUnseen).add(level, row);
    }
  }
}
