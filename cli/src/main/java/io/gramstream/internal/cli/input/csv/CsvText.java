package io.gramstream.internal.cli.input.csv;

import io.gramstream.internal.cli.input.source.FileSettings;
import io.gramstream.internal.cli.input.text.DecodedText;
import java.io.Reader;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** A file's text from its first record on, with what its start shows of how it is written. */
final class CsvText extends Reader {
  /**
   * FastCSV lets an unclosed quote swallow the rest of a file. So the text gets one more line, with
   * a character that {@link DecodedText} never lets through: it must arrive outside quotes.
   */
  static final char END_MARK = '\uFFFF';

  private static final int SAMPLE_CHARS = 1 << 16;
  private static final Pattern DECLARATION = Pattern.compile("(?i)\"?sep=(.)\"?[,;\t]*[\r\n]");

  private final DecodedText text;
  private final char delimiter;
  private final boolean padsQuotes;
  private String held = "";
  private int position;
  private long linesSkipped;
  private boolean ended;

  CsvText(DecodedText text, FileSettings settings) {
    this.text = text;
    topUp();
    Character known = settings.delimiter();
    Matcher declaration = DECLARATION.matcher(held);
    boolean declared = declaration.lookingAt();
    if (declared && known == null) {
      known = declaration.group(1).charAt(0);
    }
    Integer headerLine = settings.headerLine();
    skipLines(Math.max(declared ? 1 : 0, headerLine == null ? 0 : headerLine - 1));
    topUp();
    delimiter = known != null ? known : DelimiterDetector.of(held, headerLine != null);
    String edge = Pattern.quote(String.valueOf(delimiter));
    String pad = delimiter == '\t' ? " ++" : "[ \t]++";
    String paddedQuote = "(?m)(?:^|" + edge + ")" + pad + "\"|\"" + pad + "(?:" + edge + "|$)";
    padsQuotes = delimiter != ' ' && Pattern.compile(paddedQuote).matcher(held).find();
  }

  char delimiter() {
    return delimiter;
  }

  /** Whether there is space between delimiters and quotes. */
  boolean padsQuotes() {
    return padsQuotes;
  }

  long linesSkipped() {
    return linesSkipped;
  }

  private void skipLines(int count) {
    while (linesSkipped < count && position < held.length()) {
      char c = held.charAt(position++);
      if (position == held.length()) {
        topUp();
      }
      if (c == '\n' || (c == '\r' && !held.startsWith("\n", position))) {
        linesSkipped++;
      }
    }
  }

  /** Holds a full sample of what is yet to be read. */
  private void topUp() {
    char[] buffer = new char[SAMPLE_CHARS];
    int length = held.length() - position;
    held.getChars(position, held.length(), buffer, 0);
    for (int count = 0; count >= 0 && length < buffer.length; length += Math.max(count, 0)) {
      count = text.read(buffer, length, buffer.length - length);
    }
    held = new String(buffer, 0, length);
    position = 0;
  }

  @Override
  public int read(char[] buffer, int offset, int length) {
    if (position == held.length()) {
      int count = ended ? -1 : text.read(buffer, offset, length);
      if (ended || count >= 0) {
        return count;
      }
      ended = true;
      held = "\n" + END_MARK;
      position = 0;
    }
    int count = Math.min(length, held.length() - position);
    held.getChars(position, position + count, buffer, offset);
    position += count;
    return count;
  }

  @Override
  public void close() {
    text.close();
  }
}
