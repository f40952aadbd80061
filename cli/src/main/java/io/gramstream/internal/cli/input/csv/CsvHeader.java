package io.gramstream.internal.cli.input.csv;

import io.gramstream.internal.cli.input.locale.ColumnNormalizer;
import io.gramstream.internal.cli.input.locale.DateText;
import io.gramstream.internal.cli.input.locale.NumberText;
import io.gramstream.internal.features.expression.Numbers;
import java.util.ArrayList;
import java.util.Collections;
import java.util.DoubleSummaryStatistics;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;

/**
 * The header record of a CSV file, found below any title lines.
 *
 * @param index how many records come before it
 * @param names a name for each cell of a row; empty where there is none
 * @param hasRowNames whether rows start with a row name, for which the header has no cell
 */
record CsvHeader(int index, List<String> names, boolean hasRowNames) {
  private static final int MAX_TITLES = 100;

  /** The rows and columns that tell whether a header is like them. */
  private static final int MAX_COMPARED = 100;

  /** Finds the header among the first records, which must not be empty. */
  static CsvHeader find(List<CsvRecord> records, boolean comesFirst, char delimiter) {
    int index = comesFirst ? 0 : search(records, delimiter);
    List<String> names = new ArrayList<>(records.get(index).cells());
    // NumPy writes its header as a comment.
    if (names.get(0).startsWith("# ") && !records.get(index).startsQuoted() && delimiter != ' ') {
      names.set(0, names.get(0).substring(2).strip());
    }
    boolean hasRowNames = hasRowNames(records, index, delimiter);
    if (hasRowNames) {
      names.add(0, "");
    }
    return new CsvHeader(index, names, hasRowNames);
  }

  /** The first record that names all columns in words, or else the first with several cells. */
  private static int search(List<CsvRecord> records, char delimiter) {
    int width = usualWidth(records);
    int firstMultiCell = 0;
    while (width > 1
        && firstMultiCell + 1 < records.size()
        && records.get(firstMultiCell).nonEmptyCells().size() == 1) {
      firstMultiCell++;
    }
    for (int i = 0; i < Math.min(records.size(), MAX_TITLES); i++) {
      CsvRecord record = records.get(i);
      boolean wordsFollow = i + 1 < records.size() && isWords(records.get(i + 1));
      if (!wordsFollow && isWords(record) && hasRowNames(records, i, delimiter)) {
        return i;
      }
      if (!namesAll(records, i, width) || (wordsFollow && isRemark(record))) {
        continue;
      }
      boolean overValues = records.stream().skip(i + 1L).anyMatch(row -> !isWords(row));
      if (isWords(record) && (i <= firstMultiCell || overValues)) {
        return i;
      }
      if (!wordsFollow) {
        // Some names are numbers, such as years; but a row of nothing else is data.
        boolean underTitle = i == firstMultiCell && !isValue(record.nonEmptyCells().get(0));
        return underTitle && !namesAll(records, 0, width) ? i : 0;
      }
    }
    return 0;
  }

  /**
   * Whether a header is much like the rows below it: it has a value over each column of values, and
   * one that is like them. Names can be numbers too, but then they tend to rise, as years,
   * wavelengths and positions do, or to be of another size than their column.
   */
  static boolean looksLikeData(CsvRecord header, List<CsvRecord> rows) {
    List<Double> numbers = new ArrayList<>();
    int values = 0;
    int alike = 0;
    boolean recurs = false;
    for (int i = 0; i < Math.min(header.size(), MAX_COMPARED); i++) {
      int cell = i;
      String name = header.cell(cell);
      List<String> below =
          rows.stream()
              .limit(MAX_COMPARED)
              .filter(row -> !row.isEmpty(cell))
              .map(row -> row.cell(cell))
              .toList();
      if (!isValue(name)) {
        if (name.isEmpty() && cell == 0) {
          return false;
        }
        if (!ColumnNormalizer.isMissingMarker(name)
            && 2 * below.stream().filter(CsvHeader::isValue).count() > below.size()) {
          return false;
        }
        recurs |= below.contains(name);
        continue;
      }
      values++;
      double number = magnitude(name);
      numbers.add(number);
      alike += isLike(number, below) ? 1 : 0;
    }
    boolean rises =
        numbers.size() > 1
            && IntStream.range(1, numbers.size())
                .allMatch(i -> numbers.get(i) > numbers.get(i - 1));
    boolean counts =
        rises
            && IntStream.range(0, numbers.size())
                .allMatch(i -> numbers.get(i) == numbers.get(0) + i);
    return values > 0 && (recurs || (!counts && (rises ? alike == values : 2 * alike >= values)));
  }

  /** Whether a number is not far outside a column's range; or, for NaN, the column has dates. */
  private static boolean isLike(double number, List<String> column) {
    if (Double.isNaN(number)) {
      return column.stream().anyMatch(cell -> DateText.of(cell, false) != null);
    }
    DoubleSummaryStatistics range =
        column.stream()
            .mapToDouble(CsvHeader::magnitude)
            .filter(x -> !Double.isNaN(x))
            .summaryStatistics();
    double margin = Math.max(range.getMax() - range.getMin(), Math.abs(range.getAverage()) / 2);
    return number >= range.getMin() - margin && number <= range.getMax() + margin;
  }

  /** A cell's number under some decimal mark, or NaN. */
  private static double magnitude(String cell) {
    NumberText number = NumberText.of(cell);
    return number == null ? Double.NaN : Numbers.parse(Collections.min(number.readings().values()));
  }

  private static boolean isRemark(CsvRecord record) {
    String first = record.cell(0);
    return (first.startsWith("#") && first.length() > 1)
        || first.contains(": ")
        || first.endsWith(":");
  }

  /** The commonest number of cells; in a tie, the one that comes last. */
  private static int usualWidth(List<CsvRecord> records) {
    Map<Integer, Integer> counts = new HashMap<>();
    int usual = 0;
    for (CsvRecord record : records) {
      if (counts.merge(record.size(), 1, Integer::sum) >= counts.getOrDefault(usual, 0)) {
        usual = record.size();
      }
    }
    return usual;
  }

  /** Whether a record has a cell over each column that is mostly filled, the first aside. */
  private static boolean namesAll(List<CsvRecord> records, int index, int width) {
    CsvRecord record = records.get(index);
    List<CsvRecord> below = records.subList(index + 1, records.size());
    if (width > 2 && record.nonEmptyCells().size() == 1 && !below.isEmpty()) {
      return below.stream().allMatch(row -> row.nonEmptyCells().size() == 1);
    }
    return IntStream.range(width, record.size()).allMatch(record::isEmpty)
        && IntStream.range(1, width).noneMatch(c -> record.isEmpty(c) && isMostlyFilled(below, c));
  }

  static boolean isMostlyFilled(List<CsvRecord> rows, int cell) {
    return 2 * rows.stream().filter(row -> !row.isEmpty(cell)).count() > rows.size();
  }

  /**
   * R's write.table leaves the row names without a cell in the header. Between commas, where a
   * decimal comma would look the same, its quotes must show too.
   */
  private static boolean hasRowNames(List<CsvRecord> records, int index, char delimiter) {
    int size = records.get(index).size();
    List<CsvRecord> rows = records.subList(index + 1, records.size());
    Set<String> rowNames = new HashSet<>();
    return rows.size() > 1
        && rows.stream()
            .allMatch(
                row ->
                    row.size() == size + 1
                        && (delimiter != ',' || row.startsQuoted())
                        && !row.isEmpty(0)
                        && rowNames.add(row.cell(0)))
        && rows.stream().anyMatch(row -> !row.isEmpty(size));
  }

  /** Whether a record has no number or date, and is not mostly missing-value markers. */
  static boolean isWords(CsvRecord record) {
    boolean words = false;
    int markers = 0;
    for (int i = 0; i < record.size(); i++) {
      String cell = record.cell(i);
      if (isValue(cell)) {
        return false;
      }
      words |= !ColumnNormalizer.isMissingMarker(cell);
      markers += !cell.isEmpty() && ColumnNormalizer.isMissingMarker(cell) ? 1 : 0;
    }
    return words && 2 * markers < record.size();
  }

  private static boolean isValue(String cell) {
    return NumberText.of(cell) != null || DateText.of(cell, false) != null;
  }
}
