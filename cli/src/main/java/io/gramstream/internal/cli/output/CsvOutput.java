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

/** Writes CSV in which text stays text: what a spreadsheet would run gets an apostrophe first. */
public final class CsvOutput implements AutoCloseable {
  /** Apostrophes before a formula get one more too, so that reading can always take one off. */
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

  /** Writes a line of text, numbers and truth values; null is an empty cell. */
  public void line(List<? extends @Nullable Object> cells) {
    CsvWriter.CsvWriterRecord line = csv.writeRecord();
    for (Object cell : cells) {
      String text = cell == null ? "" : text(cell);
      // An empty cell that is alone is quoted, or readers would pass over its line.
      line.writeField(text.isEmpty() && cells.size() > 1 ? null : text);
    }
    line.endRecord();
  }

  /** The text that a cell stands for. */
  static String original(String cell) {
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
