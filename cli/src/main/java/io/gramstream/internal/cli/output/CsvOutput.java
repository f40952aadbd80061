package io.gramstream.internal.cli.output;

import com.fasterxml.jackson.core.io.NumberOutput;
import de.siegmar.fastcsv.writer.CsvWriter;
import de.siegmar.fastcsv.writer.LineDelimiter;
import de.siegmar.fastcsv.writer.QuoteStrategies;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.io.Writer;
import java.util.List;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Writes CSV, with an apostrophe before text that a spreadsheet would evaluate as a formula. */
public final class CsvOutput implements AutoCloseable {
  /** Also matches after apostrophes, so that {@link #unescape} can always remove exactly one. */
  private static final Pattern FORMULA = Pattern.compile("'*+[=+\\-@\t\r]");

  private static final Pattern NUMBER =
      Pattern.compile("[+-](\\d++\\.?\\d*+|\\.\\d++)([eE][+-]?\\d++)?");

  private final CsvWriter csv;

  public CsvOutput(Writer out) {
    csv =
        CsvWriter.builder()
            .lineDelimiter(LineDelimiter.LF)
            .quoteStrategy(QuoteStrategies.EMPTY)
            .build(out);
  }

  /** Writes a line of strings, numbers and booleans; null is an empty cell. */
  public void line(List<? extends @Nullable Object> cells) {
    CsvWriter.CsvWriterRecord line = csv.writeRecord();
    for (Object cell : cells) {
      String text = cell == null ? "" : text(cell);
      // A lone empty cell is quoted, or readers would skip its line as blank.
      line.writeField(text.isEmpty() && cells.size() > 1 ? null : text);
    }
    line.endRecord();
  }

  /** Removes the apostrophe that writing added. */
  static String unescape(String cell) {
    return cell.startsWith("'") && FORMULA.matcher(cell).lookingAt() ? cell.substring(1) : cell;
  }

  private static String text(Object cell) {
    if (cell instanceof Double number) {
      String digits = NumberOutput.toString(number, true);
      return digits.endsWith(".0") ? digits.substring(0, digits.length() - 2) : digits;
    }
    String text = cell.toString();
    return FORMULA.matcher(text).lookingAt() && !NUMBER.matcher(text).matches() ? "'" + text : text;
  }

  @Override
  public void close() {
    try {
      csv.close();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
