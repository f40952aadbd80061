package io.gramstream.internal.cli.output.table;

import static io.gramstream.internal.cli.output.table.FitReport.selected;
import static java.util.stream.Collectors.joining;

import io.gramstream.internal.cli.terminal.NumberFormats;
import io.gramstream.internal.cli.terminal.Terminal;
import io.gramstream.internal.cli.terminal.TextTable;
import io.gramstream.internal.cli.terminal.TextTable.Column;
import io.gramstream.schemas.PathRecord;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** A streaming table, as {@code watch} prints it: a line for the selected point of each fit. */
public final class FitLines {
  /** A column, and the function that gives its text for a fit. */
  public record FitColumn(Column column, Function<PathRecord, String> text) {}

  public static final FitColumn VERSION =
      new FitColumn(Column.right("version", 0), fit -> String.valueOf(fit.getVersion()));
  public static final FitColumn LAMBDA =
      new FitColumn(
          Column.right("lambda", 8),
          fit -> NumberFormats.significant(selected(fit).getLambda(), 3));
  public static final FitColumn NON_ZERO =
      new FitColumn(
          Column.right("non-zero", 0),
          fit -> selected(fit).getCoefficients().size() + "/" + fit.getFeatures().size());
  public static final FitColumn EXPLAINED =
      new FitColumn(
          Column.right("explained", 0),
          fit -> NumberFormats.percent(selected(fit).getDevianceExplained()));
  public static final FitColumn LARGEST_COEFFICIENTS =
      new FitColumn(Column.left("largest coefficients", 0), FitLines::largest);

  private static final int COEFFICIENTS_SHOWN = 3;
  private static final int MIN_NAME_WIDTH = 16;
  private static final int MAX_WARNINGS_REMEMBERED = 1000;

  private final Terminal terminal;
  private final List<FitColumn> columns;
  private final TextTable table;
  private final Set<String> warned = new HashSet<>();
  private boolean headerPrinted;

  public FitLines(Terminal terminal, FitColumn... columns) {
    this.terminal = terminal;
    this.columns = List.of(columns);
    this.table = new TextTable(this.columns.stream().map(FitColumn::column).toList());
  }

  /** The fit's name, wide enough for the fits known so far. */
  public static FitColumn name(List<PathRecord> known) {
    int widest = known.stream().mapToInt(fit -> FitReport.name(fit).length()).max().orElse(0);
    return new FitColumn(Column.left("fit", Math.max(widest, MIN_NAME_WIDTH)), FitReport::name);
  }

  /** The number of rows, wide enough for {@code max}. */
  public static FitColumn rows(long max) {
    return new FitColumn(
        Column.right("rows", NumberFormats.whole(max).length()),
        fit -> NumberFormats.whole(fit.getRows()));
  }

  /** The time from a timestamp of the fit, in epoch milliseconds, to the printing of its line. */
  public static FitColumn age(Function<PathRecord, @Nullable Long> timestamp) {
    return new FitColumn(
        Column.right("age", 5),
        fit -> {
          Long since = timestamp.apply(fit);
          return since == null
              ? NumberFormats.UNDEFINED
              : NumberFormats.span(System.currentTimeMillis() - since);
        });
  }

  public void print(PathRecord fit) {
    if (!headerPrinted) {
      terminal.print(table.header());
      headerPrinted = true;
    }
    terminal.print(table.line(columns.stream().map(column -> column.text().apply(fit)).toList()));
  }

  /** Prints those of the fit's warnings that have not been printed. */
  public void warn(PathRecord fit) {
    if (warned.size() > MAX_WARNINGS_REMEMBERED) {
      warned.clear();
    }
    FitReport.warnings(fit).stream().filter(warned::add).forEach(terminal::warn);
  }

  private static String largest(PathRecord fit) {
    return selected(fit).getCoefficients().entrySet().stream()
        .sorted(Comparator.comparingDouble(entry -> -Math.abs(entry.getValue())))
        .limit(COEFFICIENTS_SHOWN)
        .map(entry -> entry.getKey() + " " + NumberFormats.significant(entry.getValue(), 3))
        .collect(joining(", "));
  }
}
