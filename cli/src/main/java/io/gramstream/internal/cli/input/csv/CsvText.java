package io.gramstream.internal.cli.input.csv;

import io.gramstream.internal.cli.input.source.FileSettings;
import io.gramstream.internal.cli.input.text.DecodedText;
import java.io.Reader;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** A CSV file's text from its first record on, with the dialect sniffed from its start. */
final class CsvText extends Reader {
  /**
   * FastCSV lets an unclosed quote swallow the rest of a file. So a sentinel line is appended, with
   * a character that {@link DecodedText} never lets through: it must arrive outside quotes.
   */
  static final char END_MARK = '\uFFFF';

  private static final int SAMPLE_CHARS = 1 << 16;
  private static final Pattern DECLARATION = Pattern.compile("(?i)\"?sep=(.)\"?[,;\t]*[\r\n]");

  private final DecodedText text;
  private final char delimiter;
  private final boolean padsQuotes;
  private String buffered = "";
  private int position;
  private long linesSkipped;
  private boolean ended;

  CsvText(DecodedText text, FileSettings settings) {
    this.text = text;
    refill();
    Character known = settings.delimiter();
    Matcher declaration = DECLARATION.matcher(buffered);
    boolean declared = declaration.lookingAt();
    if (declared && known == null) {
      known = declaration.group(1).charAt(0);
    }
    Integer headerLine = settings.headerLine();
    skipLines(Math.max(declared ? 1 : 0, headerLine == null ? 0 : headerLine - 1));
    refill();
    delimiter = known != null ? known : DelimiterDetector.of(buffered, headerLine != null);
    String separator = Pattern.quote(String.valueOf(delimiter));
    String pad = delimiter == '\t' ? " ++" : "[ \t]++";
    String paddedQuote =
        "(?m)(?:^|" + separator + ")" + pad + "\"|\"" + pad + "(?:" + separator + "|$)";
    padsQuotes = delimiter != ' ' && Pattern.compile(paddedQuote).matcher(buffered).find();
  }

  char delimiter() {
    return delimiter;
  }

  /** Whether there is space between delimiters and quotes. */
  boolean padsQuotes() {
    return padsQuotes;
  }

  /** The line up to which the file has been read, which is a little ahead of its records. */
  long lineRead() {
    return text.line();
  }

  long linesSkipped() {
    return linesSkipped;
  }

  private void skipLines(int count) {
    while (linesSkipped < count && position < buffered.length()) {
      char c = buffered.charAt(position++);
      if (position == buffered.length()) {
        refill();
      }
      if (c == '\n' || (c == '\r' && !buffered.startsWith("\n", position))) {
        linesSkipped++;
      }
    }
  }

  /** Refills the sample buffer with unread text. */
  private void refill() {
    char[] buffer = new char[SAMPLE_CHARS];
    int length = buffered.length() - position;
    buffered.getChars(position, buffered.length(), buffer, 0);
    for (int count = 0; count >= 0 && length < buffer.length; length += Math.max(count, 0)) {
      count = text.read(buffer, length, buffer.length - length);
    }
    buffered = new String(buffer, 0, length);
    position = 0;
  }

  @Override
  public int read(char[] buffer, int offset, int length) {
    if (position == buffered.length()) {
      int count = ended ? -1 : text.read(buffer, offset, length);
      if (ended || count >= 0) {
        return count;
      }
      ended = true;
      buffered = "\n" + END_MARK;
      position = 0;
    }
    int count = Math.min(length, buffered.length() - position);
    buffered.getChars(position, position + count, buffer, offset);
    position += count;
    return count;
  }

  @Override
  public void close() {
    text.close();
  }
}
