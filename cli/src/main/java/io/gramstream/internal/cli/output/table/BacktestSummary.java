package io.gramstream.internal.cli.output.table;

import io.gramstream.internal.cli.terminal.NumberFormats;
import io.gramstream.internal.cli.terminal.TextTable;
import io.gramstream.internal.cli.terminal.TextTable.Column;
import io.gramstream.schemas.PathRecord;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** One target's mean out-of-sample error over all groups and dates, for each half-life. */
public final class BacktestSummary {
  private static final int DIGITS = 6;

  private final String name;
  private final String measure;
  private final List<String> halfLives;
  private final double[] errors;
  private final long[] wins;
  private double weight;
  private long rows;
  private long periods;

  /** An empty summary, for one date's fits under each half-life. */
  public BacktestSummary(List<PathRecord> fits) {
    name = fits.get(0).getModel() + "/" + fits.get(0).getTarget();
    halfLives = fits.stream().map(PathRecord::getHalfLife).filter(Objects::nonNull).toList();
    measure = fits.get(0).getFamily().equals("gaussian") ? "squared error" : "deviance";
    errors = new double[fits.size()];
    wins = new long[fits.size()];
  }

  /** Adds a period of this weight, if it has an error under every half-life. */
  public void add(List<PathRecord> fits, double nextWeight) {
    if (fits.stream().anyMatch(fit -> fit.getNextError() == null)) {
      return;
    }
    double[] next = fits.stream().mapToDouble(PathRecord::getNextError).toArray();
    weight += nextWeight;
    rows += fits.get(0).getNextRows();
    periods++;
    for (int i = 0; i < next.length; i++) {
      errors[i] += (next[i] - errors[i]) * (nextWeight / weight);
    }
    int[] best = argMin(next);
    if (best.length == 1) {
      wins[best[0]]++;
    }
  }

  public List<String> lines() {
    if (periods == 0) {
      return List.of(name + ": no fit has a period after it to be scored on");
    }
    String title =
        "%s: mean %s on the next period, over %s and %s"
            .formatted(
                name,
                measure,
                NumberFormats.count(periods, "period"),
                NumberFormats.count(rows, "row"));
    if (errors.length == 1) {
      return List.of(title + ": " + NumberFormats.significant(errors[0], DIGITS));
    }
    double lowest = errors[argMin(errors)[0]];
    List<List<String>> table = new ArrayList<>();
    for (int i = 0; i < errors.length; i++) {
      String excess =
          lowest > 0
              ? "+" + NumberFormats.percent(errors[i] / lowest - 1)
              : NumberFormats.UNDEFINED;
      table.add(
          List.of(
              halfLives.get(i),
              NumberFormats.significant(errors[i], DIGITS),
              errors[i] == lowest ? "best" : excess,
              NumberFormats.whole(wins[i])));
    }
    List<Column> columns = new ArrayList<>(List.of(Column.left("half-life", 0)));
    Stream.of("error", "against best", "periods won").forEach(t -> columns.add(Column.right(t, 0)));
    List<String> lines = new ArrayList<>(List.of(title, ""));
    lines.addAll(TextTable.render(columns, table));
    return lines;
  }

  private static int[] argMin(double[] values) {
    double min = Arrays.stream(values).min().orElseThrow();
    return IntStream.range(0, values.length).filter(i -> values[i] == min).toArray();
  }
}
