package io.gramstream.internal.cli.input.csv;

import static io.gramstream.internal.solver.text.Spelling.quote;

import io.gramstream.internal.cli.input.locale.ColumnNormalizer;
import io.gramstream.internal.cli.input.locale.ValueNormalizer;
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
 * Delimited rows under a header, with their numbers and dates in the clean spelling. Columns with
 * no name are left out. What is wrong with a column only matters once it is used.
 */
public final class CsvRows implements RowSource {
  private final DecodedText text;
  private final String name;
  private final CsvTokenizer records;
  private final ValueNormalizer values;
  private final CsvFooters margins;
  private final CsvColumns columns;
  private final ColumnNormalizer[] cleaners;
  private CsvRecord current;

  private CsvRows(DecodedText text, String name, FileSettings settings) {
    this.text = text;
    this.name = name;
    text.keepStrayBytes();
    CsvText csv = new CsvText(text, settings);
    records = new CsvTokenizer(csv, name);
    values = new ValueNormalizer(settings, point(csv.delimiter()), this::place);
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
    cleaners =
        names.stream()
            .map(n -> values.column(InvalidUtf8.shown(n)))
            .toArray(ColumnNormalizer[]::new);
    List<CsvRecord> sample = records.sample();
    columns = new CsvColumns(name, header.line(), names, sample, values);
    CsvFooters.aboveRemarks(sample).stream().filter(columns::fits).forEach(this::survey);
    margins = new CsvFooters(header, names.size(), sample, this::isText);
    if (found.index() > 0) {
      values.warn("title", () -> "read as the header, below a title; if not, give --header-line");
    }
    if (found.isShort()) {
      values.warn("short", () -> "the header is one short, so each row's first cell is left out");
    }
  }

  public static CsvRows open(DecodedText text, String name, FileSettings settings) {
    try {
      return new CsvRows(text, name, settings);
    } catch (InputException e) {
      text.close();
      throw e;
    }
  }

  private static ValueNormalizer.Point point(char delimiter) {
    return switch (delimiter) {
      case ',' -> ValueNormalizer.Point.STANDARD;
      case ';' -> ValueNormalizer.Point.DOUBTFUL;
      default -> ValueNormalizer.Point.LIKELY;
    };
  }

  private void survey(CsvRecord row) {
    for (int i = 0; i < Math.min(cleaners.length, row.size()); i++) {
      cleaners[i].survey(shown(row, i));
    }
  }

  private String shown(CsvRecord row, int cell) {
    return text.hasStrayBytes() ? InvalidUtf8.shown(row.cell(cell)) : row.cell(cell);
  }

  private boolean isText(int cell) {
    ColumnNormalizer.Kind kind =
        cell < cleaners.length ? cleaners[cell].kind() : ColumnNormalizer.Kind.TEXT;
    return kind == ColumnNormalizer.Kind.TEXT || kind == ColumnNormalizer.Kind.UNKNOWN;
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
      if (!margins.suspects(row) || margins.judge(row, k -> records.peek(next + k)) == null) {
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
    return cleaner(column).peek(shown(row, columns.cell(column)));
  }

  @Override
  public EventBinding bind(Event event) {
    return new CsvBinding(event, this, values);
  }

  @Override
  public boolean next() {
    for (CsvRecord row = records.next(); row != null; row = records.next()) {
      boolean suspect = margins.suspects(row);
      current = suspect ? row.copy() : row;
      String margin = suspect ? margins.judge(current, records::peek) : null;
      if (margin == null) {
        columns.checkShape(current);
        return true;
      }
      String first = InvalidUtf8.shown(current.filled().get(0));
      values.warn(margin, () -> "left out as " + margin + ": " + quote(first));
    }
    return false;
  }

  @Override
  public String cell(int column) {
    checkDistinct(column);
    return cleaner(column).clean(written(column));
  }

  void checkDistinct(int column) {
    columns.checkDistinct(column);
  }

  /** The current row's text in a column, as the file spells it. */
  String written(int column) {
    String cell = current.cell(columns.cell(column));
    return text.hasStrayBytes() ? InvalidUtf8.read(cell, values) : cell;
  }

  /** The current row's value in a column if it is a plain number, or else NaN. */
  double plainNumber(int column) {
    int cell = columns.cell(column);
    return current.number(cell, cleaners[cell].mark());
  }

  ColumnNormalizer cleaner(int column) {
    return cleaners[columns.cell(column)];
  }

  @Override
  public String place() {
    return name + ":" + current.line();
  }

  @Override
  public void close() {
    text.close();
  }
}
