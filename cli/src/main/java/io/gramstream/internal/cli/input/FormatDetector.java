package io.gramstream.internal.cli.input;

import io.gramstream.internal.cli.input.csv.CsvRows;
import io.gramstream.internal.cli.input.record.AvroRecords;
import io.gramstream.internal.cli.input.record.JsonRecords;
import io.gramstream.internal.cli.input.record.ParquetRecords;
import io.gramstream.internal.cli.input.record.RecordReader;
import io.gramstream.internal.cli.input.record.RecordRows;
import io.gramstream.internal.cli.input.source.FileFormat;
import io.gramstream.internal.cli.input.source.FileSettings;
import io.gramstream.internal.cli.input.source.InputException;
import io.gramstream.internal.cli.input.source.RowSource;
import io.gramstream.internal.cli.input.source.UnseenFields;
import io.gramstream.internal.cli.input.text.DecodedText;
import io.gramstream.internal.cli.input.text.FileOpener;
import java.io.BufferedInputStream;
import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.function.LongConsumer;
import java.util.regex.Pattern;
import java.util.zip.GZIPInputStream;
import org.jspecify.annotations.Nullable;

/** Detects a file's format from its first bytes or its name, and opens its reader. */
final class FormatDetector {
  private static final int BUFFER_BYTES = 1 << 16;
  private static final int MAX_PEEKED = 4096;

  /** A column can be called {@code [id]}, but no header starts like these. */
  private static final Pattern JSON = Pattern.compile("\\{[\"'}]|\\[[\\[\\]{]");

  private static final Pattern JSON_NAME = Pattern.compile("(?i).*\\.(?:jsonl?|ndjson)(?:\\.gz)?");

  private final FileSettings settings;
  private final LongConsumer progress;
  private final UnseenFields unseenFields;

  /** {@code progress} receives the number of bytes of each read. */
  FormatDetector(FileSettings settings, LongConsumer progress, UnseenFields unseenFields) {
    this.settings = settings;
    this.progress = progress;
    this.unseenFields = unseenFields;
  }

  RowSource open(Path file) {
    return open(FileOpener.bytes(file), file.toString(), Files.isRegularFile(file) ? file : null);
  }

  /** Reads a stream, which the source then owns; {@code file} has the same bytes, if one does. */
  RowSource open(InputStream raw, String name, @Nullable Path file) {
    InputStream bytes = new BufferedInputStream(counted(raw), BUFFER_BYTES);
    try {
      try {
        return choose(bytes, name, file);
      } catch (IOException | InputException e) {
        bytes.close();
        throw e;
      }
    } catch (IOException e) {
      throw FileOpener.failure(name, e);
    }
  }

  private RowSource choose(InputStream bytes, String name, @Nullable Path file) throws IOException {
    boolean gzipped = DecodedText.isGzip(bytes);
    bytes.mark(2 * BUFFER_BYTES);
    FileFormat format =
        settings.format() != null ? settings.format() : format(bytes, gzipped, name);
    bytes.reset();
    bytes.mark(0);
    return switch (format) {
      case CSV -> new CsvRows(DecodedText.open(bytes, name, settings), name, settings);
      case JSON -> rows(new JsonRecords(DecodedText.open(bytes, name, settings), name), name);
      case AVRO -> rows(new AvroRecords(gzipped ? DecodedText.gunzip(bytes) : bytes, name), name);
      case PARQUET -> {
        if (gzipped || file == null) {
          yield rows(
              ParquetRecords.spooled(gzipped ? DecodedText.gunzip(bytes) : bytes, name), name);
        }
        bytes.close();
        yield rows(new ParquetRecords(file, name, progress), name);
      }
    };
  }

  private RowSource rows(RecordReader reader, String name) {
    return new RecordRows(reader, name, settings, unseenFields);
  }

  /** Reads no further than it must, since a pipe may be slow. */
  private static FileFormat format(InputStream raw, boolean gzipped, String name) {
    StringBuilder start = new StringBuilder();
    StringBuilder visible = new StringBuilder();
    try {
      InputStream bytes = gzipped ? new GZIPInputStream(raw) : raw;
      for (int c = bytes.read(); c >= 0; c = bytes.read()) {
        start.append((char) c);
        if (c > ' ' && c < 0x7F) { // Skips byte-order marks, and the zeros of UTF-16.
          visible.append((char) c);
        }
        if (start.length() == MAX_PEEKED || (start.length() > 4 && visible.length() >= 2)) {
          break;
        }
      }
    } catch (IOException e) {
      return FileFormat.CSV; // The text reader hits the same error, and reports it.
    }
    if (start.indexOf("Obj\1") == 0) {
      return FileFormat.AVRO;
    }
    // A page header or the footer comes next, where a column called PAR1 would have text.
    if (start.toString().matches("(?s)PAR1\\x15.*") || name.endsWith(".parquet")) {
      return FileFormat.PARQUET;
    }
    boolean json = JSON.matcher(visible).lookingAt() || JSON_NAME.matcher(name).matches();
    return json ? FileFormat.JSON : FileFormat.CSV;
  }

  private InputStream counted(InputStream raw) {
    return new FilterInputStream(raw) {
      @Override
      public int read(byte[] buffer, int offset, int length) throws IOException {
        int count = super.read(buffer, offset, length);
        progress.accept(Math.max(0, count));
        return count;
      }
    };
  }
}
