package io.gramstream.internal.cli.input.sheet;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.gramstream.internal.cli.input.archive.BulkStream;
import io.gramstream.internal.cli.input.source.FileSettings;
import io.gramstream.internal.cli.input.source.FileSettings.DecimalMark;
import io.gramstream.internal.cli.input.source.InputException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Iterator;
import java.util.function.Consumer;
import org.dhatim.fastexcel.reader.Cell;
import org.dhatim.fastexcel.reader.ReadableWorkbook;
import org.dhatim.fastexcel.reader.Row;
import org.dhatim.fastexcel.reader.Sheet;
import org.jspecify.annotations.Nullable;

/**
 * A sheet as comma-separated UTF-8, made a row at a time, so that it is read by the rules of CSV.
 * Row n is line n. A sheet leaves empty cells out, so rows are padded to the widest of the first.
 */
public final class SheetCsv extends BulkStream {
  private static final int MAX_ROWS_AHEAD = 1000;
  private static final int MAX_CHARS_AHEAD = 16 << 20;
  private static final int MAX_ROW_CHARS = 64 << 20;

  /** The last row and column of a spreadsheet. */
  private static final int MAX_ROW_GAP = 1 << 20;

  private static final int MAX_COLUMNS = 1 << 14;

  /** A row that has a value, without its empty cells at the end. */
  private record Line(int number, String text, int cells) {}

  private final ReadableWorkbook book;
  private final String name;
  private final boolean uncalculated;
  private final Consumer<String> warnings;
  private final CellText cells;
  private final Iterator<Row> rows;
  private final Deque<Line> ahead = new ArrayDeque<>();
  private int width;
  private int rowsRead;
  private int linesWritten;
  private boolean ended;
  private boolean warned;
  private ByteBuffer pending = ByteBuffer.allocate(0);

  /** {@code uncalculated} says that the workbook's writer did not calculate its formulas. */
  SheetCsv(
      ReadableWorkbook book,
      Sheet sheet,
      String name,
      boolean uncalculated,
      FileSettings settings) {
    this.book = book;
    this.name = name;
    this.uncalculated = uncalculated;
    warnings = settings.warnings();
    cells = new CellText(settings.decimal() == DecimalMark.COMMA ? ',' : '.');
    try {
      rows = sheet.openStream().iterator();
    } catch (IOException | RuntimeException e) {
      throw Workbook.unreadable(name, e);
    }
    for (long chars = 0; ahead.size() < MAX_ROWS_AHEAD && chars < MAX_CHARS_AHEAD; ) {
      Line line = nextLine();
      if (line == null) {
        break;
      }
      ahead.add(line);
      chars += line.text().length();
      width = Math.max(width, line.cells());
    }
  }

  /** The file and the sheet, as messages name them. */
  public String name() {
    return name;
  }

  boolean isEmpty() {
    return width == 0;
  }

  @Override
  public int read(byte[] buffer, int offset, int length) {
    if (!pending.hasRemaining()) {
      Line line = ahead.isEmpty() ? nextLine() : ahead.remove();
      if (line == null) {
        return -1;
      }
      String skipped = "\n".repeat(line.number() - linesWritten - 1);
      String padding = ",".repeat(Math.max(0, width - line.cells()));
      pending = ByteBuffer.wrap((skipped + line.text() + padding + "\n").getBytes(UTF_8));
      linesWritten = line.number();
    }
    int count = Math.min(length, pending.remaining());
    pending.get(buffer, offset, count);
    return count;
  }

  private @Nullable Line nextLine() {
    int previous = rowsRead;
    try {
      while (!ended && rows.hasNext()) {
        Row row = rows.next();
        rowsRead = Math.max(rowsRead + 1, row.getRowNum()); // Rows need not be numbered.
        if (row.getCellCount() > MAX_COLUMNS || rowsRead - previous > MAX_ROW_GAP) {
          throw new IOException("a cell lies outside the sheet");
        }
        Line line = line(row);
        if (line.cells() > 0) {
          return line;
        }
      }
    } catch (InputException e) {
      throw e;
    } catch (IOException | RuntimeException e) {
      throw Workbook.unreadable(name, e);
    }
    ended = true;
    return null;
  }

  private Line line(Row row) {
    StringBuilder line = new StringBuilder();
    int count = 0;
    for (int column = 0; column < row.getCellCount(); column++) {
      Cell cell = row.getCell(column);
      String text = cell == null ? "" : text(cell);
      if (!text.isEmpty()) {
        boolean quoted = text.indexOf(',') >= 0 || text.indexOf('"') >= 0;
        line.append(",".repeat(count == 0 ? column : column - count + 1))
            .append(quoted ? '"' + text.replace("\"", "\"\"") + '"' : text);
        count = column + 1;
      }
      if (line.length() > MAX_ROW_CHARS) {
        throw new InputException(
            name, rowsRead, "a row has more than " + MAX_ROW_CHARS + " characters");
      }
    }
    return new Line(rowsRead, line.toString(), count);
  }

  private String text(Cell cell) {
    if (!warned && cell.getFormula() != null && hasNoResult(cell.getRawValue())) {
      warned = true;
      warnings.accept(
          "%s:%d: the formula in %s was never calculated, so it and any like it are read as %s; recalculate the workbook in a spreadsheet, and save it"
              .formatted(
                  name, rowsRead, cell.getAddress(), cell.getValue() == null ? "missing" : "0"));
    }
    return cells.of(cell);
  }

  /** In place of a result, openpyxl writes nothing, and XlsxWriter 0. */
  private boolean hasNoResult(@Nullable String saved) {
    return saved == null || (uncalculated && (saved.isEmpty() || saved.equals("0")));
  }

  @Override
  public void close() throws IOException {
    book.close();
  }
}
