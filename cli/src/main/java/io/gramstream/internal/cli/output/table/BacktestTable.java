package io.gramstream.internal.cli.output.table;

import io.gramstream.internal.cli.output.WholeFit;
import io.gramstream.internal.cli.terminal.NumberFormats;
import io.gramstream.internal.cli.terminal.TextTable;
import io.gramstream.internal.cli.terminal.TextTable.Column;
import io.gramstream.internal.history.backtest.Timeline;
import io.gramstream.schemas.PathRecord;
import io.gramstream.schemas.Point;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;

/** The table of one group and target in a backtest, with a line for each date. */
public final class BacktestTable {
  private static final int DIGITS = 4;

  private final List<List<String>> rows = new ArrayList<>();
  private List<WholeFit> newest = List.of();

  /** Adds a date, with its fit under each half-life. */
  public void add(List<WholeFit> wholes) {
    newest = wholes;
    List<PathRecord> fits = wholes.stream().map(WholeFit::joined).toList();
    PathRecord fit = fits.get(0);
    List<String> row = new ArrayList<>();
    row.add(Timeline.text(fit.getAsOf()));
    row.add(NumberFormats.whole(fit.getRows()));
    if (fits.size() == 1) {
      Point point = FitReport.selected(fit);
      row.add(NumberFormats.significant(point.getLambda(), DIGITS));
      row.add(NumberFormats.whole(point.getCoefficients().size()));
      row.add(NumberFormats.percent(point.getDevianceExplained()));
    }
    row.add(
        fit.getNextRows() == null
            ? NumberFormats.UNDEFINED
            : NumberFormats.whole(fit.getNextRows()));
    fits.forEach(each -> row.add(NumberFormats.optional(each.getNextError(), DIGITS)));
    rows.add(row);
  }

  /** The table, and under it the last fit's coefficients, unless half-lives are compared. */
  public List<String> lines() {
    PathRecord fit = newest.get(0).joined();
    boolean compares = newest.size() > 1;
    List<String> titles = new ArrayList<>(List.of("rows"));
    if (compares) {
      titles.add("next rows");
      newest.forEach(each -> titles.add(each.joined().getHalfLife()));
    } else {
      Collections.addAll(titles, "lambda", "non-zero", "explained", "next rows", "next error");
    }
    List<Column> columns = new ArrayList<>(List.of(Column.left("as of", 0)));
    titles.forEach(title -> columns.add(Column.right(title, 0)));
    String title =
        "%s: %s by %s%s"
            .formatted(
                FitReport.name(fit),
                NumberFormats.count(rows.size(), "date"),
                fit.getMethod(),
                compares ? "; the next period's error under each half-life" : "");
    List<String> lines = new ArrayList<>(List.of(title, ""));
    lines.addAll(TextTable.render(columns, rows));
    if (!compares) {
      Collections.addAll(lines, "", "as of " + Timeline.text(fit.getAsOf()) + ":");
      lines.addAll(CoefficientTable.lines(newest.get(0)));
    }
    return lines;
  }
}
