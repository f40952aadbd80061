package io.gramstream.internal.cli.input.csv;

import de.siegmar.fastcsv.reader.AbstractBaseCsvCallbackHandler;
import de.siegmar.fastcsv.reader.CsvParseException;
import de.siegmar.fastcsv.reader.CsvReader;
import io.gramstream.internal.cli.input.source.InputException;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Splits CSV text into records of trimmed cells, skips blank ones, and can look ahead. */
final class CsvTokenizer {
  static final int MAX_CELL_CHARS = 1 << 20;
  static final int MAX_RECORD_CHARS = 64 << 20;
  static final int MAX_CELLS = 1 << 20;

  private static final int MAX_AHEAD = 1000;
  private static final int MIN_AHEAD = 6;
  private static final int MAX_CHARS_AHEAD = 16 << 20;
  private static final int OVERHEAD_PER_CELL = 32;

  private final String name;
  private final CsvText text;
  private final @Nullable UnquotedLines unquoted;
  private final CsvRecord last = new CsvRecord();
  private final List<CsvRecord> ahead = new ArrayList<>();
  private final Iterator<Boolean> records;
  private boolean ended;
  private @Nullable InputException failure;

  CsvTokenizer(CsvText text, String name) {
    this.name = name;
    this.text = text;
    unquoted = UnquotedLines.supports(text) ? new UnquotedLines(text) : null;
    this.records =
        CsvReader.builder()
            .fieldSeparator(text.delimiter())
            // Comments are off, but FastCSV wants this to differ from the delimiter.
            .commentCharacter('\0')
            .allowExtraFields(true)
            .allowMissingFields(true)
            .maxBufferSize(4 * MAX_CELL_CHARS)
            // This option selects a slower parser, so only the files that need it get it.
            .trimWhitespacesAroundQuotes(text.padsQuotes())
            .build(new CellHandler(), unquoted == null ? text : unquoted)
            .iterator();
  }

  /** The next record, which any further call may overwrite; null at the end. */
  @Nullable CsvRecord next() {
    if (!ahead.isEmpty()) {
      return ahead.remove(0);
    }
    if (read()) {
      return last;
    }
    if (failure != null) {
      throw failure;
    }
    return null;
  }

  /** Looks ahead past {@code skipped} records; null past the end, or past a deferred error. */
  @Nullable CsvRecord peek(int skipped) {
    while (ahead.size() <= skipped && read()) {
      ahead.add(last.copy());
    }
    return skipped < ahead.size() ? ahead.get(skipped) : null;
  }

  /** The next records: a thousand, or fewer if they are long. */
  List<CsvRecord> sample() {
    List<CsvRecord> sample = new ArrayList<>();
    long chars = 0;
    while (sample.size() < (chars < MAX_CHARS_AHEAD ? MAX_AHEAD : MIN_AHEAD)) {
      CsvRecord record = peek(sample.size());
      if (record == null) {
        break;
      }
      sample.add(record);
      chars += record.length() + (long) OVERHEAD_PER_CELL * record.size();
    }
    return sample;
  }

  private boolean read() {
    try {
      while (!ended && ((unquoted != null && unquoted.split(last)) || parse())) {
        if (last.length() > 0) {
          ended = last.length() == 1 && last.cell(0).equals(String.valueOf(CsvText.END_MARK));
          return !ended;
        }
      }
    } catch (CsvParseException e) {
      failure = explain(e);
    } catch (InputException e) {
      failure = e;
    }
    ended = true;
    return false;
  }

  private boolean parse() {
    return records.hasNext() && records.next();
  }

  private InputException explain(CsvParseException thrown) {
    Throwable cause = thrown.getCause() == null ? thrown : thrown.getCause();
    if (cause instanceof InputException known) {
      return known;
    }
    if (String.valueOf(cause.getMessage()).contains("buffer size")) {
      return cellTooLong(text.lineRead() > last.line());
    }
    return error(
        "text follows a closing quote; close each quote, and double a quote that is inside a cell,"
            + " or give --delimiter or --header-line");
  }

  private InputException cellTooLong(boolean mayBeQuoted) {
    return error(
        "a cell is longer than the limit of %d characters (a row's is %d); %s"
            .formatted(
                MAX_CELL_CHARS,
                MAX_RECORD_CHARS,
                mayBeQuoted ? "is a quote left open?" : "shorten it, or give --delimiter"));
  }

  private InputException error(String cause) {
    return new InputException(name, Math.max(1, last.line()), cause);
  }

  /** Spreadsheets pad with no-break spaces too, and DOS ends a file with control-Z. */
  static boolean isPadding(char c) {
    return c <= ' '
        ? c == ' ' || c == '\u001A' || Character.isWhitespace(c)
        : c > '~' && (Character.isSpaceChar(c) || c == '\uFEFF' || c == '\u200B');
  }

  /** Collects a record's cells from FastCSV. */
  private final class CellHandler extends AbstractBaseCsvCallbackHandler<Boolean> {
    private final boolean spaceAligned = text.delimiter() == ' ';

    @Override
    protected void handleBegin(long startingLine) {
      last.begin(
          text.linesSkipped() + (unquoted == null ? 0 : unquoted.linesSplit()) + startingLine);
    }

    @Override
    protected void handleField(int index, char[] buffer, int offset, int length, boolean quoted) {
      if (length > MAX_CELL_CHARS) {
        throw cellTooLong(quoted);
      }
      int start = offset;
      int end = offset + length;
      while (start < end && isPadding(buffer[start])) {
        start++;
      }
      while (start < end && isPadding(buffer[end - 1])) {
        end--;
      }
      if (quoted && start < end && buffer[end - 1] == CsvText.END_MARK) {
        throw error("a quote is opened and never closed");
      }
      if (index >= MAX_CELLS || last.length() + end - start > MAX_RECORD_CHARS) {
        throw error(
            "a row has more than " + MAX_CELLS + " cells or " + MAX_RECORD_CHARS + " characters");
      }
      if (!quoted && start > offset && start < end && buffer[start] == '"') {
        throw error("a space comes before an opening quote; remove it");
      }
      if (!spaceAligned || quoted || start < end) {
        last.add(buffer, start, end, quoted);
      }
    }

    @Override
    protected Boolean buildRecord() {
      return true;
    }
  }
}
