package io.gramstream.internal.cli.input;

import io.gramstream.internal.cli.input.archive.Compression;
import io.gramstream.internal.cli.input.archive.CountedStream;
import io.gramstream.internal.cli.input.archive.TemporaryCopy;
import io.gramstream.internal.cli.input.archive.UnpackLimit;
import io.gramstream.internal.cli.input.archive.ZipArchive;
import io.gramstream.internal.cli.input.csv.CsvRows;
import io.gramstream.internal.cli.input.record.AvroRecords;
import io.gramstream.internal.cli.input.record.JsonRecords;
import io.gramstream.internal.cli.input.record.ParquetRecords;
import io.gramstream.internal.cli.input.record.RecordReader;
import io.gramstream.internal.cli.input.record.RecordRows;
import io.gramstream.internal.cli.input.sheet.SheetCsv;
import io.gramstream.internal.cli.input.sheet.Workbook;
import io.gramstream.internal.cli.input.source.FileFormat;
import io.gramstream.internal.cli.input.source.FileSettings;
import io.gramstream.internal.cli.input.source.InputException;
import io.gramstream.internal.cli.input.source.RowSource;
import io.gramstream.internal.cli.input.source.UnseenFields;
import io.gramstream.internal.cli.input.text.DecodedText;
import io.gramstream.internal.cli.input.text.FileOpener;
import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import java.util.function.LongConsumer;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Takes one file from its bytes to its rows: unpacks it, and opens the reader of its format. */
final class SourceOpener {
  private static final int BUFFER_BYTES = 1 << 16;

  /** Takes the sources of a file, which has several if it is a zip. */
  interface Visitor {
    /** Returns whether it wants another. {@code last} says that the file has no other. */
    boolean visit(RowSource rows, boolean last);
  }

  private interface PathReader<T> {
    T read(Path file) throws IOException;
  }

  /**
   * Unpacked bytes that support {@code mark}.
   *
   * @param file has the same bytes, if one does
   */
  private record Content(InputStream bytes, String name, @Nullable Path file, boolean inFolder) {}

  private final FileSettings settings;
  private final LongConsumer progress;
  private final UnseenFields unseenFields;
  private final String name;
  private final UnpackLimit limit;

  /** {@code progress} receives the number of bytes of each read. */
  SourceOpener(
      String name, FileSettings settings, LongConsumer progress, UnseenFields unseenFields) {
    this.name = name;
    this.settings = settings;
    this.progress = progress;
    this.unseenFields = unseenFields;
    limit = new UnpackLimit(name);
  }

  /** Opens a stream that holds one source, which then owns it. */
  RowSource open(InputStream raw) {
    return open(limit.packed(raw), name, false);
  }

  /** Passes on each source of a file, and closes it afterwards. */
  void visit(DataFile file, Visitor visitor) {
    boolean stdin = file.path().equals(DataFile.STDIN);
    Path regular = !stdin && Files.isRegularFile(file.path()) ? file.path() : null;
    InputStream raw = limit.packed(stdin ? System.in : FileOpener.bytes(file.path()));
    try (raw) {
      Content content = unpack(new CountedStream(raw, progress), name, regular, file.inFolder());
      if (!FormatDetector.isZip(content.bytes())) {
        visit(rows(content), file.partition(), visitor, true);
        return;
      }
      seekable(
          content,
          path -> {
            try (ZipArchive zip = new ZipArchive(path, limit)) {
              return Workbook.isIn(zip)
                  ? visit(sheetRows(zip, name), file.partition(), visitor, true)
                  : visitEntries(zip, file.partition(), visitor, content.file() != null);
            }
          });
    } catch (IOException e) {
      throw FileOpener.failure(name, e);
    }
  }

  /** A zip is read as the folder that it would unpack to. */
  private boolean visitEntries(
      ZipArchive zip, HivePartition outer, Visitor visitor, boolean showsProgress) {
    ForeignFormat.refuseByParts(zip.names(), name);
    TableFormat.refuseAmong(zip.names(), name);
    List<String> entries = zip.names().stream().filter(DataFiles::isDataEntry).toList();
    if (entries.isEmpty()) {
      throw new InputException(name, "the zip has no data file");
    }
    if (entries.size() > 1) {
      unseenFields.expectSeveralFiles();
    }
    DataFiles.warnOfCopies(entries.stream().map(entry -> name + "/" + entry).toList(), settings);
    Set<String> keys =
        entries.stream()
            .flatMap(entry -> HivePartition.parse(entry).keySet().stream())
            .collect(Collectors.toSet());
    List<HivePartition> partitions = HivePartition.of(entries, keys);
    boolean wanted = true;
    for (int i = 0; i < entries.size() && wanted; i++) {
      String inner = name + "/" + entries.get(i);
      try (InputStream bytes = zip.open(entries.get(i), showsProgress ? progress : read -> {})) {
        HivePartition partition = partitions.get(i).within(outer);
        wanted = visit(open(bytes, inner, true), partition, visitor, i == entries.size() - 1);
      } catch (IOException e) {
        throw FileOpener.failure(inner, e);
      }
    }
    return wanted;
  }

  private boolean visit(RowSource rows, HivePartition partition, Visitor visitor, boolean last) {
    try (rows) {
      boolean asItIs = partition.values().isEmpty() || RecordRows.hasNoColumns(rows);
      return visitor.visit(asItIs ? rows : new PartitionedRows(rows, partition, settings), last);
    }
  }

  private RowSource open(InputStream raw, String place, boolean inFolder) {
    try {
      Content content = unpack(raw, place, null, inFolder);
      if (!FormatDetector.isZip(content.bytes())) {
        return rows(content);
      }
      return seekable(
          content,
          path -> {
            try (ZipArchive zip = new ZipArchive(path, limit)) {
              if (Workbook.isIn(zip)) {
                return sheetRows(zip, place);
              }
              ForeignFormat.refuseByParts(zip.names(), place);
              throw new InputException(place, "a zip is not read here; unpack it first");
            }
          });
    } catch (IOException e) {
      throw FileOpener.failure(place, e);
    }
  }

  private Content unpack(InputStream raw, String place, @Nullable Path file, boolean inFolder)
      throws IOException {
    InputStream packed = new BufferedInputStream(raw, BUFFER_BYTES);
    InputStream bytes = Compression.unpack(packed, limit);
    return new Content(bytes, place, bytes == packed ? file : null, inFolder);
  }

  /** Closes the content if its reader cannot be opened. */
  private RowSource rows(Content content) throws IOException {
    try {
      return content.inFolder() && FormatDetector.isBlank(content.bytes())
          ? records(noRecords(content), content.name())
          : rows(content, format(content));
    } catch (IOException | InputException e) {
      content.bytes().close();
      throw e;
    }
  }

  private static RecordReader noRecords(Content content) throws IOException {
    content.bytes().close();
    return () -> null;
  }

  private FileFormat format(Content content) throws IOException {
    FileFormat given = settings.format();
    return given != null ? given : FormatDetector.format(content.bytes(), content.name());
  }

  private RowSource rows(Content content, FileFormat format) throws IOException {
    InputStream bytes = content.bytes();
    String place = content.name();
    return switch (format) {
      case CSV -> new CsvRows(DecodedText.open(bytes, place, settings), place, settings);
      case JSON -> records(new JsonRecords(DecodedText.open(bytes, place, settings), place), place);
      case AVRO -> records(new AvroRecords(bytes, place, limit), place);
      case PARQUET -> {
        LongConsumer reads = content.file() == null ? read -> {} : progress;
        yield records(seekable(content, path -> new ParquetRecords(path, place, reads)), place);
      }
      case XLSX -> throw new InputException(place, "this is not an xlsx workbook");
    };
  }

  private RowSource records(RecordReader reader, String place) {
    return new RecordRows(reader, place, settings, unseenFields);
  }

  private RowSource sheetRows(ZipArchive zip, String place) throws IOException {
    SheetCsv sheet = Workbook.sheet(zip, place, settings);
    FileSettings csv = settings.forSheetCsv();
    try {
      DecodedText text = DecodedText.open(limit.unpacked(sheet), sheet.name(), csv);
      return new CsvRows(text, sheet.name(), csv);
    } catch (InputException e) {
      sheet.close();
      throw e;
    }
  }

  /** Reads the content as a file, which is a temporary one if need be. Closes the stream. */
  private <T> T seekable(Content content, PathReader<T> reader) throws IOException {
    Path file = content.file();
    if (file != null) {
      content.bytes().close();
      limit.setPacked(Files.size(file));
      return reader.read(file);
    }
    try (TemporaryCopy copy = new TemporaryCopy(content.bytes())) {
      return reader.read(copy.path());
    }
  }
}
