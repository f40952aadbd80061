package io.gramstream.internal.cli.input.csv;

import static io.gramstream.internal.solver.text.Spelling.quote;

import io.gramstream.internal.cli.input.locale.ValueNormalizer;
import io.gramstream.internal.cli.input.source.InputException;
import io.gramstream.internal.cli.input.text.InvalidUtf8;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;

/** Maps the named columns to cell positions, and validates the shape of each row. */
final class CsvColumns {
  private final String file;
  private final long headerLine;
  private final int width;
  private final int namedCount;

  /** Those of the header, and then that of any row names. */
  private final List<String> names;

  private final List<String> headerNames;
  private final Set<String> duplicateNames = new HashSet<>();
  private final int[] cells;
  private final int[] unnamedCells;
  private final long firstLine;
  private final int firstSize;

  CsvColumns(
      String file,
      long headerLine,
      List<String> header,
      List<CsvRecord> sample,
      ValueNormalizer values) {
    this.file = file;
    this.headerLine = headerLine;
    width = header.size();
    firstLine = sample.isEmpty() ? 0 : sample.get(0).line();
    firstSize = sample.isEmpty() ? 0 : sample.get(0).size();
    Map<String, Integer> named = new LinkedHashMap<>();
    IntStream.Builder unnamed = IntStream.builder();
    for (int i = 0; i < width; i++) {
      String name = InvalidUtf8.asWindows1252(header.get(i));
      if (!name.equals(header.get(i))) {
        values.warn("names", () -> InvalidUtf8.warning(name));
      }
      if (!name.isEmpty()) {
        if (named.putIfAbsent(name, i) != null) {
          duplicateNames.add(name);
        }
      } else if (i > 0 && CsvHeader.isMostlyFilled(sample, i)) {
        String message = "column " + (i + 1) + " has no name, and is left out";
        values.warn("nameless", () -> message);
      } else if (i > 0) {
        unnamed.add(i);
      }
    }
    namedCount = named.size();
    if (header.get(0).isEmpty()) {
      named.putIfAbsent(CsvRows.ROW_NAME, 0);
    }
    names = List.copyOf(named.keySet());
    headerNames = names.subList(0, namedCount);
    cells = named.values().stream().mapToInt(Integer::intValue).toArray();
    unnamedCells = unnamed.build().toArray();
  }

  List<String> names(boolean withRowNames) {
    return withRowNames ? names : headerNames;
  }

  /** The column of the row names, or -1. */
  int rowNames() {
    return names.size() > namedCount ? namedCount : -1;
  }

  int cell(int column) {
    return cells[column];
  }

  /** Throws if two columns have this column's name. */
  void checkDistinct(int column) {
    if (duplicateNames.contains(names.get(column))) {
      throw new InputException(
          file, headerLine, "the header has two columns named " + quote(names.get(column)));
    }
  }

  /** Whether a row has every named cell. Extra cells must be empty, and as many as in row 1. */
  boolean fits(CsvRecord row) {
    boolean fits = row.size() > cells[namedCount - 1];
    for (int i = width; i < row.size(); i++) {
      fits &= row.isEmpty(i) && row.size() == firstSize;
    }
    return fits;
  }

  /** Throws for a row whose cells may have shifted. */
  void checkShape(CsvRecord row) {
    if (!fits(row)) {
      String has = row.size() + (row.size() == 1 ? " cell" : " cells");
      String hint = row.line() == firstLine ? "; see --delimiter and --header-line" : "";
      throw new InputException(
          file, row.line(), "the row has " + has + ", but the header has " + width + hint);
    }
    for (int cell : unnamedCells) {
      if (!row.isEmpty(cell)) {
        throw new InputException(
            file, row.line(), "column " + (cell + 1) + " has a value, but no name");
      }
    }
  }
}
