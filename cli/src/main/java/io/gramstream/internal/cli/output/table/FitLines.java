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

/** A running table with a line for each fit, about its selected point. */
public final class FitLines {
  /** A column, and how to read it off a fit. */
  public record Figure(Column column, Function<PathRecord, String> text) {}

  public static final Figure VERSION =
      new Figure(Column.right("version", 0), fit -> String.valueOf(fit.getVersion()));
  public static final Figure LAMBDA =
      new Figure(
          Column.right("lambda", 8),
          fit -> NumberFormats.significant(selected(fit).getLambda(), 3));
  public static final Figure NON_ZERO =
      new Figure(
          Column.right("non-zero", 0),
          fit -> selected(fit).getCoefficients().size() + "/" + fit.getFeatures().size());
  public static final Figure EXPLAINED =
      new Figure(
          Column.right("explained", 0),
          fit -> NumberFormats.percent(selected(fit).getDevianceExplained()));
  public static final Figure MAX_SIZE =
      new Figure(Column.left("largest coefficients", 0), FitLines::largest);

  private static final int LEADING = 3;
  private static final int MIN_NAME_WIDTH = 16;
  private static final int WARNINGS_REMEMBERED = 1000;

  private final Terminal terminal;
  private final List<Figure> figures;
  private final TextTable table;
  private final Set<String> warned = new HashSet<>();
  private boolean started;

  public FitLines(Terminal terminal, Figure... figures) {
    this.terminal = terminal;
    this.figures = List.of(figures);
    this.table = new TextTable(this.figures.stream().map(Figure::column).toList());
  }

  /** The fit's name, with room for those known so far. */
  public static Figure name(List<PathRecord> known) {
    int widest = known.stream().mapToInt(fit -> FitReport.name(fit).length()).max().orElse(0);
    return new Figure(Column.left("fit", Math.max(widest, MIN_NAME_WIDTH)), FitReport::name);
  }

  /** The number of rows, with room for so many. */
  public static Figure rows(long most) {
    return new Figure(
        Column.right("rows", NumberFormats.whole(most).length()),
        fit -> NumberFormats.whole(fit.getRows()));
  }

  /** The time from a moment of the fit, in milliseconds since 1970, to the printing of its line. */
  public static Figure age(Function<PathRecord, @Nullable Long> moment) {
    return new Figure(
        Column.right("age", 5),
        fit -> {
          Long since = moment.apply(fit);
          return since == null
              ? NumberFormats.UNDEFINED
              : NumberFormats.span(System.currentTimeMillis() - since);
        });
  }

  public void print(PathRecord fit) {
    if (!started) {
      terminal.print(table.header());
      started = true;
    }
    terminal.print(table.line(figures.stream().map(figure -> figure.text().apply(fit)).toList()));
  }

  /** Tells the fit's warnings, less those that were told already. */
  public void warn(PathRecord fit) {
    if (warned.size() > WARNINGS_REMEMBERED) {
      warned.clear();
    }
    FitReport.warnings(fit).stream().filter(warned::add).forEach(terminal::warn);
  }

  private static String largest(PathRecord fit) {
    return selected(fit).getCoefficients().entrySet().stream()
        .sorted(Comparator.comparingDouble(entry -> -Math.abs(entry.getValue())))
        .limit(LEADING)
        .map(entry -> entry.getKey() + " " + NumberFormats.significant(entry.getValue(), 3))
        .collect(joining(", "));
  }
}
