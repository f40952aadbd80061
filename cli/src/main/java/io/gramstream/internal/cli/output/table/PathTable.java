package io.gramstream.internal.cli.output.table;

import io.gramstream.internal.cli.terminal.NumberFormats;
import io.gramstream.internal.cli.terminal.TextTable;
import io.gramstream.internal.cli.terminal.TextTable.Column;
import io.gramstream.schemas.PathRecord;
import io.gramstream.schemas.Point;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A path as a table, with the columns that its method gives. */
final class PathTable {
  private static final int POINTS_SHOWN = 12;
  private static final int MAX_STEPS_SHOWN = 100;

  private final PathRecord fit;
  private final List<Point> path;
  private final boolean isLars;
  private final int cvMin;
  private final List<Column> columns = new ArrayList<>();
  private final List<IntFunction<String>> cells = new ArrayList<>();

  PathTable(PathRecord fit) {
    this.fit = fit;
    path = fit.getPath();
    isLars = fit.getMethod().equals("lars");
    cvMin =
        IntStream.range(0, path.size())
            .filter(i -> path.get(i).getCvError() != null)
            .boxed()
            .min(Comparator.comparing(i -> path.get(i).getCvError()))
            .orElse(-1);
    add(Column.right(isLars ? "step" : "point", 0), String::valueOf);
    addNumbers("lambda", 4, Point::getLambda);
    add(Column.right("non-zero", 0), i -> String.valueOf(path.get(i).getCoefficients().size()));
    add(
        Column.right("explained", 0),
        i -> NumberFormats.percent(path.get(i).getDevianceExplained()));
    if (isLars) {
      addNumbers("L1 norm", 5, Point::getL1Norm);
      addNumbers("RSS", 5, Point::getDeviance);
      addNumbers("df", 6, Point::getDf);
      addNumbers("Cp", 4, Point::getCp);
    }
    addNumbers("cv error", 5, Point::getCvError);
    addNumbers("cv se", 3, Point::getCvSe);
    if (isLars) {
      add(Column.left("change", 0), i -> change(path.get(i)));
    }
    add(Column.left("", 0), this::remark);
  }

  /** A long path is thinned to evenly spaced points, the last, the selected one and cv_min. */
  List<String> lines() {
    boolean whole = path.size() <= (isLars ? MAX_STEPS_SHOWN : 2 * POINTS_SHOWN);
    int stride = whole ? 1 : Math.floorDiv(path.size(), POINTS_SHOWN - 1);
    List<List<String>> rows =
        IntStream.range(0, path.size())
            .filter(
                i ->
                    i % stride == 0 || i == fit.getSelected() || i == cvMin || i == path.size() - 1)
            .mapToObj(i -> cells.stream().map(cell -> cell.apply(i)).toList())
            .toList();
    return TextTable.render(columns, rows);
  }

  private void add(Column column, IntFunction<String> cell) {
    columns.add(column);
    cells.add(cell);
  }

  /** A column of numbers, unless no point has one. */
  private void addNumbers(String title, int digits, Function<Point, @Nullable Double> value) {
    if (path.stream().map(value).anyMatch(Objects::nonNull)) {
      add(Column.right(title, 0), i -> NumberFormats.optional(value.apply(path.get(i)), digits));
    }
  }

  private static String change(Point point) {
    return String.join(
        " ", Stream.concat(marked("+", point.getEntered()), marked("-", point.getLeft())).toList());
  }

  private static Stream<String> marked(String mark, @Nullable List<String> features) {
    return features == null ? Stream.empty() : features.stream().map(mark::concat);
  }

  private String remark(int index) {
    List<String> remarks = new ArrayList<>();
    if (index == fit.getSelected()) {
      remarks.add("selected");
    }
    if (index == cvMin) {
      remarks.add("cv_min");
    }
    if (!path.get(index).getConverged()) {
      remarks.add("not converged");
    }
    return remarks.isEmpty() ? "" : "<- " + String.join(", ", remarks);
  }
}
