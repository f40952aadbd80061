package io.gramstream.internal.cli.input.record;

import io.gramstream.internal.cli.input.record.FlattenedJson.Cell;
import io.gramstream.internal.cli.input.record.FlattenedJson.CellType;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** Recognises a whole table that is saved as one JSON object, as pandas does by default. */
final class JsonTable {
  static final String REMEDY =
      "save a line for each row, as with pandas' to_json(orient='records', lines=True)";

  private JsonTable() {}

  /** What the only record of a file is, and what to do, if it looks like such a table. */
  static Optional<String> describe(Map<String, Cell> cells) {
    return layout(cells)
        .map(layout -> "the file is one object that holds " + layout + "; " + REMEDY);
  }

  /** Whether it can hardly be anything else: its rows are numbered, or lie under 'data'. */
  static boolean isEvident(Map<String, Cell> cells) {
    return cells.containsKey("data")
        || cells.keySet().stream().anyMatch(path -> path.endsWith(".0") || path.equals("0"));
  }

  private static Optional<String> layout(Map<String, Cell> cells) {
    if (cells.containsKey("data") && cells.containsKey("columns")) {
      return Optional.of("a table in pandas' orient='split'");
    }
    if (cells.containsKey("data") && cells.containsKey("schema.fields")) {
      return Optional.of("a table in pandas' orient='table'");
    }
    List<Map.Entry<String, Cell>> top =
        cells.entrySet().stream().filter(each -> each.getValue().depth() == 0).toList();
    if (top.size() < 2
        || top.stream().anyMatch(each -> each.getValue().type() != CellType.NESTED)) {
      return Optional.empty();
    }
    if (top.stream().allMatch(each -> each.getValue().text().startsWith("["))) {
      return Optional.of("a list for each column");
    }
    return Optional.of(
        top.stream().allMatch(each -> each.getKey().matches("\\d.*"))
            ? "a table in pandas' orient='index'"
            : "a table in pandas' default layout, orient='columns'");
  }
}
