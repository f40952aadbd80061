package io.gramstream.internal.cli.input.record;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.gramstream.internal.cli.input.source.FileRecord;
import io.gramstream.internal.cli.input.source.InputException;
import io.gramstream.internal.cli.input.text.DecodedText;
import java.nio.CharBuffer;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Splits JSON text into records: JSON Lines, the items of an array, or concatenated multi-line
 * objects. It only counts brackets, so a malformed record does not affect the others.
 */
public final class JsonRecords implements RecordReader {
  private static final int MAX_CHARS = 16 << 20;
  private static final int END = -1;

  /** Skipped between records: BOMs of joined files, RFC 7464's separator, and DOS's control-Z. */
  private static final String BLANKS = " \t\r\n\uFEFF\u001E\u001A\u00A0";

  /** A multi-line object: an unfinished line, above one that does not start a record. */
  private static final Pattern MULTI_LINE =
      Pattern.compile("\\{(?:[^\\r\\n]*[{\\[,:])?[ \\t]*[\\r\\n]++(?!\\{)");

  private enum JsonLayout {
    LINES,
    ARRAY,
    OBJECTS
  }

  private final DecodedText text;
  private final String name;
  private final char[] buffer = new char[1 << 16];
  private final StringBuilder record = new StringBuilder();
  private @Nullable JsonLayout layout;
  private int at;
  private int limit;
  private long line = 1;
  private long count;
  private boolean afterCarriageReturn;
  private boolean inArray;

  public JsonRecords(DecodedText text, String name) {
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
    String location = name + ":" + line + (layout == JsonLayout.ARRAY ? ": record " + ++count : "");
    record.setLength(0);
    if (layout == JsonLayout.ARRAY || (layout == JsonLayout.OBJECTS && peek() == '{')) {
      readValue(location);
    } else {
      readLine(location);
    }
    return new FileRecord.Json(location, record.toString().getBytes(UTF_8));
  }

  private JsonLayout findLayout() {
    while (BLANKS.indexOf(peek()) >= 0) {
      take();
    }
    if (peek() == '[') {
      return JsonLayout.ARRAY;
    }
    boolean multiLine = MULTI_LINE.matcher(CharBuffer.wrap(buffer, at, limit - at)).lookingAt();
    return multiLine ? JsonLayout.OBJECTS : JsonLayout.LINES;
  }

  private boolean skipToRecord() {
    for (int c = peek(); c != END; c = peek()) {
      if (layout == JsonLayout.ARRAY && c == (inArray ? ']' : '[')) {
        inArray = !inArray;
      } else if (c != ',' && BLANKS.indexOf(c) < 0) {
        if (layout == JsonLayout.ARRAY && !inArray) {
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

  private void readLine(String location) {
    while (peek() != END && peek() != '\n' && peek() != '\r') {
      int start = at;
      while (at < limit && buffer[at] != '\n' && buffer[at] != '\r') {
        at++;
      }
      afterCarriageReturn = false;
      checkLength(record.append(buffer, start, at - start), location);
    }
    int end = record.length();
    while (record.charAt(end - 1) == ',' || BLANKS.indexOf(record.charAt(end - 1)) >= 0) {
      end--;
    }
    record.setLength(end);
  }

  private void readValue(String location) {
    int depth = 0;
    boolean inString = false;
    boolean escaped = false;
    do {
      int c = peek();
      if (c == END) {
        throw new InputException(
            location, "the JSON has no end: the file is cut short, or a bracket is missing");
      }
      if (inString && (c == '\n' || c == '\r')) {
        throw new InputException(name, line, "not JSON: a quote is left open");
      }
      checkLength(record.append(take()), location);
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

  private static void checkLength(StringBuilder record, String location) {
    if (record.length() > MAX_CHARS) {
      throw new InputException(
          location,
          "a record has more than 16,777,216 characters; rows must be JSON Lines, or the items of an array at the top: "
              + JsonTable.REMEDY);
    }
  }

  private int peek() {
    if (at == limit) {
      limit = Math.max(0, text.read(buffer, 0, buffer.length));
      at = 0;
    }
    return at < limit ? buffer[at] : END;
  }

  private char take() {
    char c = buffer[at++];
    if (c == '\r' || (c == '\n' && !afterCarriageReturn)) {
      line++;
    }
    afterCarriageReturn = c == '\r';
    return c;
  }

  @Override
  public void close() {
    text.close();
  }
}
