package io.gramstream.internal.cli.batch;

import io.gramstream.internal.cli.options.FitOutput;
import io.gramstream.internal.cli.output.table.BacktestSummary;
import io.gramstream.internal.cli.output.table.BacktestTable;
import io.gramstream.internal.cli.output.table.FitReport;
import io.gramstream.internal.cli.terminal.NumberFormats;
import io.gramstream.internal.cli.terminal.Terminal;
import io.gramstream.internal.history.backtest.AsOfFit;
import io.gramstream.internal.history.backtest.Timeline;
import io.gramstream.schemas.PathRecord;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Tells of one model's walks: a table for each group and target, its warnings, and a summary. */
final class BacktestReport {
  private static final int MAX_WARNINGS = 10;

  private final FitOutput output;
  private final Terminal terminal;
  private final Map<String, BacktestTable> tables = new LinkedHashMap<>();
  private final Map<String, BacktestSummary> summaries = new LinkedHashMap<>();

  /** The first of each kind of warning, and how many fits have it. Figures do not make a kind. */
  private final Map<String, String> warnings = new LinkedHashMap<>();

  private final Map<String, Long> repeats = new HashMap<>();

  BacktestReport(FitOutput output, Terminal terminal) {
    this.output = output;
    this.terminal = terminal;
  }

  void add(AsOfFit stand) {
    for (List<PathRecord> fits : stand.byTarget()) {
      String target = fits.get(0).getTarget();
      if (!output.isJson()) {
        tables.computeIfAbsent(target, unused -> new BacktestTable()).add(fits);
      }
      summaries
          .computeIfAbsent(target, t -> new BacktestSummary(fits))
          .add(fits, stand.nextWeight());
      fits.forEach(this::noteWarnings);
    }
  }

  /** Ends the walk of one group. */
  void endGroup() {
    tables.values().forEach(table -> output.show(table.lines()));
    tables.clear();
  }

  /** Ends the model. */
  void end() {
    warnings.forEach(
        (kind, first) -> {
          long more = repeats.getOrDefault(kind, 1L) - 1;
          terminal.warn(
              first + (more == 0 ? "" : " (" + NumberFormats.whole(more) + " more like it)"));
        });
    if (repeats.size() > warnings.size()) {
      terminal.warn("the records of --json and --output have warnings of other kinds too");
    }
    for (BacktestSummary summary : summaries.values()) {
      if (output.isJson()) {
        summary.lines().forEach(terminal::note);
      } else {
        output.show(summary.lines());
      }
    }
  }

  private void noteWarnings(PathRecord fit) {
    for (String warning : fit.getWarnings()) {
      String kind = warning.replaceAll("'[^']*'|\\d[\\d.,e+-]*", "").replaceAll("[ ,]+", " ");
      repeats.merge(kind, 1L, Long::sum);
      if (warnings.size() < MAX_WARNINGS) {
        warnings.putIfAbsent(
            kind,
            "%s as of %s: %s"
                .formatted(FitReport.name(fit), Timeline.text(fit.getAsOf()), warning));
      }
    }
  }
}
