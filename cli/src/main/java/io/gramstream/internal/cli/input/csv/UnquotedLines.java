package io.gramstream.internal.cli.input.csv;

import io.gramstream.internal.features.expression.DecimalScanner;
import java.io.Reader;

/**
 * The fast path for CSV lines with no quotes and no padding, which in a large file is nearly all:
 * it splits them and scans their numbers in one pass. The CSV parser gets every other line from
 * this reader, one at a time, so that it never runs ahead.
 */
final class UnquotedLines extends Reader {
  /** A longer line is left for the parser. */
  private static final int BUFFER_CHARS = 1 << 16;

  private final CsvText text;
  private final char delimiter;

  /** A 0 sentinel follows the text, and stops every scan. */
  private final char[] buffer = new char[BUFFER_CHARS + 1];

  private int position;
  private int limit;
  private boolean ended;
  private long linesSplit;
  private long linesPassed;
  private boolean afterCarriageReturn;

  UnquotedLines(CsvText text) {
    this.text = text;
    delimiter = text.delimiter();
  }

  /** Whether lines with this delimiter can be split here. Spaces align, and do not separate. */
  static boolean supports(CsvText text) {
    return !text.padsQuotes() && ",;|\t".indexOf(text.delimiter()) >= 0;
  }

  /** The number of lines that the parser has not seen. */
  long linesSplit() {
    return linesSplit;
  }

  /** Splits the next line into the record; false if the parser must read it. */
  boolean split(CsvRecord into) {
    if (afterCarriageReturn) {
      return false;
    }
    int stop = scan(into);
    while (stop + 1 >= limit && readMore()) {
      stop = scan(into);
    }
    int lineFeed = buffer[stop] == '\r' ? stop + 1 : stop;
    if (buffer[lineFeed] != '\n') {
      return false;
    }
    into.setText(buffer, position, stop);
    position = lineFeed + 1;
    linesSplit++;
    return true;
  }

  /** Marks cells until the line ends or needs the parser; returns the index where it stopped. */
  private int scan(CsvRecord into) {
    into.begin(text.linesSkipped() + linesSplit + linesPassed + 1);
    char[] chars = buffer;
    DecimalScanner decimals = new DecimalScanner(); // A local, so that it stays in registers.
    for (int at = position; ; at++) {
      int start = at;
      at = decimals.scan(chars, at, '.');
      double number = decimals.value();
      char c = chars[at];
      if (c != delimiter && c != '\n' && c != '\r') {
        number = Double.NaN;
        at = endOfText(at);
        if (at > start
            && (CsvTokenizer.isPadding(chars[start]) || CsvTokenizer.isPadding(chars[at - 1]))) {
          return start;
        }
      }
      into.addBounds(at - position, number, decimals.sawMark());
      if (chars[at] != delimiter) {
        return at;
      }
    }
  }

  private int endOfText(int from) {
    int at = from;
    while (buffer[at] != delimiter && buffer[at] >= ' ' && buffer[at] != '"') {
      at++;
    }
    return at;
  }

  /** Compacts and refills the buffer; false at the end, or when it is full. */
  private boolean readMore() {
    if (ended || limit - position == BUFFER_CHARS) {
      return false;
    }
    System.arraycopy(buffer, position, buffer, 0, limit - position);
    limit -= position;
    position = 0;
    int count = text.read(buffer, limit, BUFFER_CHARS - limit);
    ended = count < 0;
    limit += Math.max(0, count);
    buffer[limit] = 0;
    return true;
  }

  /** Gives the parser the rest of the line, or as much of it as is buffered. */
  @Override
  public int read(char[] into, int offset, int length) {
    while (position == limit) {
      if (!readMore()) {
        return -1;
      }
    }
    int count = 0;
    for (boolean lineEnded = false; !lineEnded && count < length && position < limit; ) {
      char c = buffer[position++];
      into[offset + count++] = c;
      linesPassed += c == '\r' || (c == '\n' && !afterCarriageReturn) ? 1 : 0;
      afterCarriageReturn = c == '\r';
      lineEnded = c == '\n' || (afterCarriageReturn && buffer[position] != '\n');
    }
    return count;
  }

  @Override
  public void close() {
    text.close();
  }
}
