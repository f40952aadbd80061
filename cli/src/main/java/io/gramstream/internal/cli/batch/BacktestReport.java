package io.gramstream.internal.cli.batch;

import io.gramstream.internal.cli.options.FitOutput;
import io.gramstream.internal.cli.output.WholeFit;
import io.gramstream.internal.cli.output.WholeFits;
import io.gramstream.internal.cli.output.table.BacktestSummary;
import io.gramstream.internal.cli.output.table.BacktestTable;
import io.gramstream.internal.cli.output.table.FitReport;
import io.gramstream.internal.cli.terminal.NumberFormats;
import io.gramstream.internal.cli.terminal.Terminal;
import io.gramstream.internal.history.backtest.AsOfFit;
import io.gramstream.internal.history.backtest.Timeline;
import io.gramstream.schemas.PathRecord;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** The report of one model's backtest: a table for each group and target, warnings, a summary. */
final class BacktestReport {
  private static final int MAX_WARNINGS = 10;

  private final FitOutput output;
  private final Terminal terminal;
  private final Map<String, BacktestTable> tables = new LinkedHashMap<>();
  private final Map<String, BacktestSummary> summaries = new LinkedHashMap<>();

  /** The first warning of each kind. A kind ignores the names and numbers in a warning. */
  private final Map<String, String> firstWarnings = new LinkedHashMap<>();

  private final Map<String, Long> warningCounts = new HashMap<>();

  BacktestReport(FitOutput output, Terminal terminal) {
    this.output = output;
    this.terminal = terminal;
  }

  void add(AsOfFit asOfFit) {
    Map<String, List<WholeFit>> byTarget = new LinkedHashMap<>();
    WholeFits wholes =
        new WholeFits(
            fit ->
                byTarget
                    .computeIfAbsent(fit.joined().getTarget(), t -> new ArrayList<>())
                    .add(fit));
    asOfFit.byTarget().forEach(records -> records.forEach(wholes));
    for (List<WholeFit> variants : byTarget.values()) {
      List<PathRecord> fits = variants.stream().map(WholeFit::joined).toList();
      String target = fits.get(0).getTarget();
      if (!output.isJson()) {
        tables.computeIfAbsent(target, unused -> new BacktestTable()).add(variants);
      }
      summaries
          .computeIfAbsent(target, t -> new BacktestSummary(fits))
          .add(fits, asOfFit.nextWeight());
      fits.forEach(this::countWarnings);
    }
  }

  /** Prints the tables of the current group. */
  void endGroup() {
    tables.values().forEach(table -> output.printBlock(table.lines()));
    tables.clear();
  }

  /** Prints the warnings and the summaries, after the last group. */
  void end() {
    firstWarnings.forEach(
        (kind, first) -> {
          long more = warningCounts.getOrDefault(kind, 1L) - 1;
          terminal.warn(
              first + (more == 0 ? "" : " (" + NumberFormats.whole(more) + " more like it)"));
        });
    if (warningCounts.size() > firstWarnings.size()) {
      terminal.warn("the records of --json and --output have warnings of other kinds too");
    }
    for (BacktestSummary summary : summaries.values()) {
      if (output.isJson()) {
        summary.lines().forEach(terminal::note);
      } else {
        output.printBlock(summary.lines());
      }
    }
  }

  private void countWarnings(PathRecord fit) {
    for (String warning : fit.getWarnings()) {
      String kind = warning.replaceAll("'[^']*'|\\d[\\d.,e+-]*", "").replaceAll("[ ,]+", " ");
      warningCounts.merge(kind, 1L, Long::sum);
      if (firstWarnings.size() < MAX_WARNINGS) {
        firstWarnings.putIfAbsent(
            kind,
            "%s as of %s: %s"
                .formatted(FitReport.name(fit), Timeline.text(fit.getAsOf()), warning));
      }
    }
  }
}
