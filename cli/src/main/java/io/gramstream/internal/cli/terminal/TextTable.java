package io.gramstream.internal.cli.terminal;

import java.util.ArrayList;
import java.util.List;

/** A plain-text table with aligned columns. */
public record TextTable(List<Column> columns) {
  /**
   * A column of a table.
   *
   * @param width the minimum width; a longer cell pushes the rest of its line to the right
   */
  public record Column(String title, int width, boolean alignRight) {
    public static Column left(String title, int width) {
      return new Column(title, Math.max(width, title.length()), false);
    }

    public static Column right(String title, int width) {
      return new Column(title, Math.max(width, title.length()), true);
    }
  }

  /** A whole table under its header, with each column as wide as its cells. */
  public static List<String> render(List<Column> columns, List<List<String>> rows) {
    List<Column> widened = new ArrayList<>();
    for (Column column : columns) {
      int width = column.width();
      for (List<String> row : rows) {
        width = Math.max(width, row.get(widened.size()).length());
      }
      widened.add(new Column(column.title(), width, column.alignRight()));
    }
    TextTable table = new TextTable(widened);
    List<String> lines = new ArrayList<>(List.of(table.header()));
    rows.forEach(row -> lines.add(table.line(row)));
    return lines;
  }

  public String header() {
    return line(columns.stream().map(Column::title).toList());
  }

  public String line(List<String> cells) {
    List<String> padded = new ArrayList<>();
    for (int i = 0; i < cells.size(); i++) {
      Column column = columns.get(i);
      String cell = cells.get(i);
      String padding = " ".repeat(Math.max(0, column.width() - cell.length()));
      padded.add(column.alignRight() ? padding + cell : cell + padding);
    }
    return String.join("  ", padded).stripTrailing();
  }
}
