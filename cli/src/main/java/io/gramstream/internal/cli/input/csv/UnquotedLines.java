package io.gramstream.internal.cli.input.csv;

import io.gramstream.internal.features.expression.DecimalScanner;
import java.io.Reader;

/**
 * Splits the lines that have no quotes and no padding, which in a large file is nearly all, and
 * reads their short decimals in the same pass. Every other line is left for a CSV parser, which
 * gets them from this reader one at a time, so that it never runs ahead.
 */
final class UnquotedLines extends Reader {
  /** A longer line is left for the parser. */
  private static final int BUFFER_CHARS = 1 << 16;

  private final CsvText text;
  private final char delimiter;
 private final DecimalScanner decimals = new DecimalScanner();

  /** A 0 follows the text, which stops every scan. */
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
  static boolean suit(CsvText text) {
    return !text.padsQuotes() && ",;|\t".indexOf(text.delimiter()) >= 0;
  }

  /** The number of lines that the parser has not seen. */
  long linesSplit() {
    return linesSplit;
  }

  /** Makes the next line a record, unless the parser is to read it. */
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

  /** Marks cells for as long as they are plain; returns the index of the character after them. */
  private int scan(CsvRecord into) {
    into.begin(text.linesSkipped() + linesSplit + linesPassed + 1);
    char[] chars = buffer;
    for (int at = position; ; at++) {
      int start = at;
      double number = decimals.scan(chars, at, '.');
 at = decimals.end();
 char c = chars[at];
      if (c != delimiter && c != '\n' && c != '\r') {
        number = Double.NaN;
 at = endOfText(at);
        if (at > start
            && (CsvTokenizer.isPadding(chars[start]) || CsvTokenizer.isPadding(chars[at - 1]))) {
          return start;
        }
      }
      into.mark(at - position, number, decimals.sawMark());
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

  /** Reads more behind what is left; false at the end, or when there is no room. */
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

  /** Gives the rest of the line, or as much of it as is at hand. */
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
