package io.gramstream.internal.cli.input.record;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.gramstream.internal.cli.input.source.FileRecord;
import io.gramstream.internal.cli.input.source.InputException;
import io.gramstream.internal.cli.input.text.FileOpener;
import java.io.IOException;
import java.io.Reader;
import java.nio.CharBuffer;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Cuts JSON text into records: its lines, the items of an array, or objects that follow each other
 * over several lines. It only counts brackets, so a bad record costs no other.
 */
public final class JsonRecords implements RecordReader {
  private static final int MAX_CHARS = 16 << 20;
  private static final int END = -1;

  /** Between records: byte-order marks of joined files, RFC 7464's separator, and DOS's end. */
  private static final String BLANKS = " \t\r\n\uFEFF\u001E\u001A\u00A0";

  /** A line that ends where more must come, above one that does not start a record of its own. */
  private static final Pattern SPREAD =
      Pattern.compile("\\{(?:[^\\r\\n]*[{\\[,:])?[ \\t]*[\\r\\n]++(?!\\{)");

  private enum Layout {
    LINES,
    ARRAY,
    OBJECTS
  }

  private final Reader text;
  private final String name;
  private final char[] buffer = new char[1 << 16];
  private final StringBuilder record = new StringBuilder();
  private @Nullable Layout layout;
  private int at;
  private int limit;
  private long line = 1;
  private long count;
  private boolean afterReturn;
  private boolean inArray;

  public JsonRecords(Reader text, String name) {
    this.text = text;
    this.name = name;
  }

  @Override
  public @Nullable FileRecord next() {
    if (layout == null) {
      layout = findLayout();
    }
    if (!skipToRecord()) {
      return null;
    }
    String place = name + ":" + line + (layout == Layout.ARRAY ? ": record " + ++count : "");
    record.setLength(0);
    if (layout == Layout.ARRAY || (layout == Layout.OBJECTS && peek() == '{')) {
      readValue(place);
    } else {
      readLine(place);
    }
    return new FileRecord.Json(place, record.toString().getBytes(UTF_8));
  }

  private Layout findLayout() {
    while (BLANKS.indexOf(peek()) >= 0) {
      take();
    }
    if (peek() == '[') {
      return Layout.ARRAY;
    }
    boolean spread = SPREAD.matcher(CharBuffer.wrap(buffer, at, limit - at)).lookingAt();
    return spread ? Layout.OBJECTS : Layout.LINES;
  }

  private boolean skipToRecord() {
    for (int c = peek(); c != END; c = peek()) {
      if (layout == Layout.ARRAY && c == (inArray ? ']' : '[')) {
        inArray = !inArray;
      } else if (c != ',' && BLANKS.indexOf(c) < 0) {
        if (layout == Layout.ARRAY && !inArray) {
          throw new InputException(name, line, "more follows the end of the JSON array");
        }
        return true;
      }
      take();
    }
    if (inArray) {
      throw new InputException(name, line, "the JSON array has no end: the file is cut short");
    }
    return false;
  }

  private void readLine(String place) {
    while (peek() != END && peek() != '\n' && peek() != '\r') {
      int start = at;
      while (at < limit && buffer[at] != '\n' && buffer[at] != '\r') {
        at++;
      }
      afterReturn = false;
      checkLength(record.append(buffer, start, at - start), place);
    }
    int end = record.length();
    while (record.charAt(end - 1) == ',' || BLANKS.indexOf(record.charAt(end - 1)) >= 0) {
      end--;
    }
    record.setLength(end);
  }

  private void readValue(String place) {
    int depth = 0;
    boolean inString = false;
    boolean escaped = false;
    do {
      int c = peek();
      if (c == END) {
        throw new InputException(
            place, "the JSON has no end: the file is cut short, or a bracket is missing");
      }
      if (inString && (c == '\n' || c == '\r')) {
        throw new InputException(name, line, "not JSON: a quote is left open");
      }
      checkLength(record.append(take()), place);
      if (inString) {
        inString = escaped || c != '"';
        escaped = !escaped && c == '\\';
      } else if (c == '"') {
        inString = true;
      } else if (c == '{' || c == '[') {
        depth++;
      } else if ((c == '}' || c == ']') && --depth <= 0) {
        return;
      }
    } while (inString || depth > 0 || (peek() != ',' && peek() != ']'));
  }

  private static void checkLength(StringBuilder record, String place) {
    if (record.length() > MAX_CHARS) {
      throw new InputException(
          place,
          "a record has more than 16,777,216 characters; rows must be JSON Lines, or the items of an array at the top");
    }
  }

  private int peek() {
    if (at == limit) {
      try {
        limit = Math.max(0, text.read(buffer));
        at = 0;
      } catch (IOException e) {
        throw FileOpener.failure(name, e);
      }
    }
    return at < limit ? buffer[at] : END;
  }

  private char take() {
    char c = buffer[at++];
    if (c == '\r' || (c == '\n' && !afterReturn)) {
      line++;
    }
    afterReturn = c == '\r';
    return c;
  }

  @Override
  public void close() throws IOException {
    text.close();
  }
}
