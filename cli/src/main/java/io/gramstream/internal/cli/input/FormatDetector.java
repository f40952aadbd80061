package io.gramstream.internal.cli.input;

import io.gramstream.internal.cli.input.archive.Compression;
import io.gramstream.internal.cli.input.source.FileFormat;
import java.io.IOException;
import java.io.InputStream;
import java.util.regex.Pattern;

/** Detects the format of unpacked bytes, from their start or the file's name. */
final class FormatDetector {
  private static final int MAX_PEEKED = 4096;
  private static final int MAX_BLANK_BYTES = 16;

  /** A column can be called {@code [id]}, but no header starts like these. */
  private static final Pattern JSON = Pattern.compile("\\{[\"'}]|\\[[\\[\\]{]");

  private static final Pattern JSON_NAME =
      Pattern.compile("(?i).*\\.(?:jsonl?|ndjson)(?:\\.(?:gz|zstd?|bz2|xz))?");

  private FormatDetector() {}

  /** Whether this is a zip, as workbooks are too. The signatures are of a file and of the end. */
  static boolean isZip(InputStream bytes) throws IOException {
    String start = Compression.peek(bytes, 4);
    return start.equals("PK\3\4") || start.equals("PK\5\6") || start.equals("PK\7\10");
  }

  /** Whether there is nothing, or what pandas writes for a frame without columns. */
  static boolean isBlank(InputStream bytes) throws IOException {
    String start = Compression.peek(bytes, MAX_BLANK_BYTES);
    return start.length() < MAX_BLANK_BYTES && start.matches("(?:\\xEF\\xBB\\xBF)?(?:\"\")?\\s*");
  }

  /** Refuses a {@link ForeignFormat}. Reads no further than it must, since a pipe may be slow. */
  static FileFormat format(InputStream bytes, String name) throws IOException {
    StringBuilder start = new StringBuilder();
    StringBuilder visible = new StringBuilder();
    bytes.mark(MAX_PEEKED);
    for (int c = bytes.read(); c >= 0; c = bytes.read()) {
      start.append((char) c);
      if (c > ' ' && c < 0x7F) { // Skips byte-order marks, and the zeros of UTF-16.
        visible.append((char) c);
      }
      if (start.length() == MAX_PEEKED || (start.length() > 4 && visible.length() >= 2)) {
        break;
      }
    }
    bytes.reset();
    if (start.indexOf("Obj\1") == 0) {
      return FileFormat.AVRO;
    }
    // A page header or the footer comes next, where a column called PAR1 would have text.
    if (start.indexOf("PAR1\u0015") == 0) {
      return FileFormat.PARQUET;
    }
    boolean json = JSON.matcher(visible).lookingAt();
    if (!json) {
      ForeignFormat.refuseByStart(Compression.peek(bytes, ForeignFormat.MARK_BYTES), name);
    }
    if (name.endsWith(".parquet")) {
      return FileFormat.PARQUET;
    }
    return json || JSON_NAME.matcher(name).matches() ? FileFormat.JSON : FileFormat.CSV;
  }
}
