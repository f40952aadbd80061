package io.gramstream.internal.cli.input.csv;

import static io.gramstream.internal.solver.text.Spelling.quote;

import io.gramstream.internal.cli.input.locale.ColumnNormalizer;
import io.gramstream.internal.cli.input.locale.ColumnNormalizer.ColumnType;
import io.gramstream.internal.cli.input.locale.ValueNormalizer;
import io.gramstream.internal.cli.input.locale.ValueNormalizer.PointConfidence;
import io.gramstream.internal.cli.input.source.EventBinding;
import io.gramstream.internal.cli.input.source.FileSettings;
import io.gramstream.internal.cli.input.source.InputException;
import io.gramstream.internal.cli.input.source.RowSource;
import io.gramstream.internal.cli.input.text.DecodedText;
import io.gramstream.internal.cli.input.text.InvalidUtf8;
import io.gramstream.internal.features.expression.Event;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;

/**
 * A {@link RowSource} over CSV, with numbers and dates normalised. Unnamed columns are dropped. An
 * error in a column is reported only if the column is used.
 */
public final class CsvRows implements RowSource {
  private final DecodedText text;
  private final String name;
  private final CsvTokenizer records;
  private final ValueNormalizer values;
  private final CsvFooters footers;
  private final CsvColumns columns;
  private final ColumnNormalizer[] normalizers;
  private CsvRecord current;

  /** Reads the header and a sample. If that fails, the caller must close the input. */
  public CsvRows(DecodedText text, String name, FileSettings settings) {
    this.text = text;
    this.name = name;
    text.keepInvalidBytes();
    CsvText csv = new CsvText(text, settings);
    records = new CsvTokenizer(csv, name);
    values = new ValueNormalizer(settings, pointConfidence(csv.delimiter()), this::location);
    List<CsvRecord> start = records.sample();
    if (start.isEmpty() && records.next() == null) {
      throw new InputException(
          name,
          settings.headerLine() == null ? "the file is empty" : "it ends before --header-line");
    }
    CsvHeader found = CsvHeader.find(start, settings.headerLine() != null, csv.delimiter());
    CsvRecord header = start.get(found.index());
    current = header;
    IntStream.rangeClosed(0, found.index()).forEach(i -> records.next());
    List<String> names = found.names();
    normalizers =
        names.stream()
            .map(n -> values.column(InvalidUtf8.asWindows1252(n)))
            .toArray(ColumnNormalizer[]::new);
    List<CsvRecord> sample = records.sample();
    columns = new CsvColumns(name, header.line(), names, sample, values);
    CsvFooters.withoutTrailingRemarks(sample).stream().filter(columns::fits).forEach(this::observe);
    footers = new CsvFooters(header, names.size(), sample, this::isText);
    if (found.index() > 0) {
      values.warn("title", () -> "read as the header, below a title; if not, give --header-line");
    }
    if (found.hasRowNames()) {
      values.warn("short", () -> "the header is one short, so each row's first cell is left out");
    }
  }

  private static PointConfidence pointConfidence(char delimiter) {
    return switch (delimiter) {
      case ',' -> PointConfidence.STANDARD;
      case ';' -> PointConfidence.DOUBTFUL;
      default -> PointConfidence.LIKELY;
    };
  }

  private void observe(CsvRecord row) {
    for (int i = 0; i < Math.min(normalizers.length, row.size()); i++) {
      normalizers[i].observe(decodedCell(row, i));
    }
  }

  private String decodedCell(CsvRecord row, int cell) {
    return text.hasInvalidBytes() ? InvalidUtf8.asWindows1252(row.cell(cell)) : row.cell(cell);
  }

  private boolean isText(int cell) {
    ColumnType type = cell < normalizers.length ? normalizers[cell].type() : ColumnType.TEXT;
    return type == ColumnType.TEXT || type == ColumnType.UNKNOWN;
  }

  @Override
  public String name() {
    return name;
  }

  @Override
  public List<String> columns() {
    return columns.names();
  }

  @Override
  public List<List<String>> preview() {
    List<List<String>> rows = new ArrayList<>();
    List<CsvRecord> sample = records.sample();
    for (int i = 0; i < sample.size(); i++) {
      CsvRecord row = sample.get(i);
      int next = i + 1;
      if (!footers.isSuspect(row) || footers.classify(row, k -> records.peek(next + k)) == null) {
        columns.checkShape(row);
        rows.add(
            IntStream.range(0, columns().size()).mapToObj(column -> peek(row, column)).toList());
      }
    }
    return rows;
  }

  /** One column of the first rows. */
  List<String> firstCells(int column) {
    return records.sample().stream().filter(columns::fits).map(row -> peek(row, column)).toList();
  }

  private String peek(CsvRecord row, int column) {
    return normalizer(column).preview(decodedCell(row, columns.cell(column)));
  }

  @Override
  public EventBinding bind(Event event) {
    return new CsvBinding(event, this, values);
  }

  @Override
  public boolean next() {
    for (CsvRecord row = records.next(); row != null; row = records.next()) {
      boolean suspect = footers.isSuspect(row);
      current = suspect ? row.copy() : row;
      String nonData = suspect ? footers.classify(current, records::peek) : null;
      if (nonData == null) {
        columns.checkShape(current);
        return true;
      }
      String first = InvalidUtf8.asWindows1252(current.nonEmptyCells().get(0));
      values.warn(nonData, () -> "left out as " + nonData + ": " + quote(first));
    }
    return false;
  }

  @Override
  public String cell(int column) {
    checkDistinct(column);
    return normalizer(column).normalize(rawCell(column));
  }

  void checkDistinct(int column) {
    columns.checkDistinct(column);
  }

  /** The current row's text in a column, before normalising. */
  String rawCell(int column) {
    String cell = current.cell(columns.cell(column));
    return text.hasInvalidBytes() ? InvalidUtf8.decodeUsedCell(cell, values) : cell;
  }

  /** The current row's value in a column if it is a plain number, or else NaN. */
  double plainNumber(int column) {
    int cell = columns.cell(column);
    return current.number(cell, normalizers[cell].mark());
  }

  ColumnNormalizer normalizer(int column) {
    return normalizers[columns.cell(column)];
  }

  @Override
  public String location() {
    return name + ":" + current.line();
  }

  @Override
  public void close() {
    text.close();
  }
}
