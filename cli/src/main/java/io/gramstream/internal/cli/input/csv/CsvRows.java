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
import io.gramstream.internal.features.expression.EventField;
import java.util.ArrayList;
import java.util.List;
import java.util.function.IntFunction;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * A {@link RowSource} over CSV, with numbers and dates normalised. Unnamed columns are dropped, but
 * for the first. An error in a column is reported only if the column is used.
 */
public final class CsvRows implements RowSource {
  /** The name of an unnamed first column: R's row names, or the index of pandas. */
  public static final String ROW_NAME = "row_name";

  private final DecodedText text;
  private final String name;
  private final CsvTokenizer records;
  private final ValueNormalizer values;
  private final CsvFooters footers;
  private final CsvColumns columns;
  private final ColumnNormalizer[] normalizers;
  private final CsvTotals totals;
  private final boolean headerLooksLikeData;
  private CsvRecord current;
  private long totalsLeftOut;
  private @Nullable String lastTotal;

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
            .map(n -> values.column(n.isEmpty() ? ROW_NAME : InvalidUtf8.asWindows1252(n)))
            .toArray(ColumnNormalizer[]::new);
    List<CsvRecord> sample = records.sample();
    columns = new CsvColumns(name, header.line(), names, sample, values);
    CsvFooters.withoutTrailingRemarks(sample).stream().filter(columns::fits).forEach(this::observe);
    footers = new CsvFooters(header, names.size(), sample, this::isText);
    totals = new CsvTotals(normalizers);
    headerLooksLikeData = settings.headerLine() == null && CsvHeader.looksLikeData(header, sample);
    if (headerLooksLikeData) {
      values.warn(
          "no header",
          () ->
              "the header looks like a row of data; add a line of names above it, or give --header-line "
                  + header.line()
                  + " if these are the names");
    }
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
    // Row names are mostly counters, which are read only on request. Dates are data.
    return columns.names(normalizers[0].type() == ColumnType.DATE);
  }

  @Override
  public int[] columnsOf(List<EventField> fields) {
    int rowNames = columns.rowNames();
    Predicate<EventField> isRowName = field -> rowNames >= 0 && field.name().equals(ROW_NAME);
    int[] others = RowSource.super.columnsOf(fields.stream().filter(isRowName.negate()).toList());
    int[] indices = new int[fields.size()];
    for (int i = 0, other = 0; i < indices.length; i++) {
      indices[i] = isRowName.test(fields.get(i)) ? rowNames : others[other++];
    }
    return indices;
  }

  @Override
  public String unnamedColumnHint() {
    return columns.rowNames() < 0
        ? ""
        : "; the first column has no name, and is " + quote(ROW_NAME);
  }

  @Override
  public boolean headerLooksLikeData() {
    return headerLooksLikeData;
  }

  @Override
  public List<List<String>> preview() {
    List<List<String>> rows = new ArrayList<>();
    List<CsvRecord> sample = records.sample();
    CsvTotals sampleTotals = new CsvTotals(normalizers);
    for (int i = 0; i < sample.size(); i++) {
      CsvRecord row = sample.get(i);
      int next = i + 1;
      if (nonData(row, sampleTotals, k -> records.peek(next + k), () -> {}) == null) {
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
      // Looking ahead overwrites the record.
      boolean suspect = totals.isActive() || footers.isSuspect(row);
      current = suspect ? row.copy() : row;
      String nonData = suspect ? nonData(current, totals, records::peek, this::warnOfMargin) : null;
      if (nonData == null) {
        columns.checkShape(current);
        return true;
      }
      String first = InvalidUtf8.asWindows1252(current.nonEmptyCells().get(0));
      values.warn(nonData, () -> "left out as " + nonData + ": " + quote(first));
      if (nonData.equals(CsvFooters.TOTALS) && totalsLeftOut++ > 0) {
        lastTotal = location() + ": " + quote(first);
      }
    }
    if (lastTotal != null) {
      values
          .settings()
          .warnings()
          .accept(
              lastTotal + " is the last of " + totalsLeftOut + " rows of totals that are left out");
      lastTotal = null;
    }
    return false;
  }

  /** Describes a row that is no data; null for one that is. */
  private @Nullable String nonData(
      CsvRecord row, CsvTotals sums, IntFunction<@Nullable CsvRecord> following, Runnable onDoubt) {
    String kind = footers.isSuspect(row) ? footers.classify(row, following) : null;
    if (kind != null || !sums.isActive()) {
      return kind;
    }
    CsvTotals.Verdict verdict = sums.judge(row, () -> footers.endsTable(following));
    if (verdict == CsvTotals.Verdict.DOUBTFUL) {
      onDoubt.run();
    }
    return verdict == CsvTotals.Verdict.TOTAL ? CsvFooters.TOTALS : null;
  }

  private void warnOfMargin() {
    values.warn(
        "margin",
        () -> "the last row, 'All', is read as data; if it sums up the others, remove it");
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
