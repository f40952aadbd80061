package io.gramstream.internal.cli.input.record;

import io.gramstream.internal.cli.input.record.FlattenedJson.Cell;
import io.gramstream.internal.cli.input.source.FileRecord;
import io.gramstream.internal.cli.input.source.InputException;
import io.gramstream.internal.cli.input.source.PandasIndex;
import io.gramstream.internal.solver.text.Spelling;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import org.apache.avro.Schema;
import org.jspecify.annotations.Nullable;

/**
 * The first records of a source, read ahead to find its columns.
 *
 * @param rows the cells of the records that are JSON objects
 * @param columns every path that they have, those of objects and arrays included, but for an
 *     unnamed index of pandas
 * @param reachedEnd whether the source has no further records
 */
record RecordLookahead(
    List<FileRecord> records,
    List<Map<String, Cell>> rows,
    List<String> columns,
    boolean reachedEnd) {
  private static final int MAX_RECORDS = 1000;
  private static final int MIN_RECORDS = 5;
  private static final int MAX_BYTES = 1 << 20;

  /** Takes records from {@code next}, which gives null after the last. */
  static RecordLookahead read(Supplier<@Nullable FileRecord> next, String name) {
    List<FileRecord> records = new ArrayList<>();
    List<byte[]> jsons = new ArrayList<>();
    boolean reachedEnd = false;
    for (long bytes = 0; records.size() < (bytes < MAX_BYTES ? MAX_RECORDS : MIN_RECORDS); ) {
      FileRecord record = next.get();
      if (record == null) {
        reachedEnd = true;
        break;
      }
      records.add(record);
      byte[] json = record.json();
      jsons.add(json);
      bytes += json.length;
    }
    return of(records, jsons, reachedEnd, name);
  }

  /** The lookahead of the same records in another form. */
  RecordLookahead map(UnaryOperator<FileRecord> convert, String name) {
    List<FileRecord> converted = records.stream().map(convert).toList();
    return of(converted, converted.stream().map(FileRecord::json).toList(), reachedEnd, name);
  }

  private static RecordLookahead of(
      List<FileRecord> records, List<byte[]> jsons, boolean reachedEnd, String name) {
    List<Map<String, Cell>> rows = new ArrayList<>();
    Set<String> paths = new LinkedHashSet<>();
    for (byte[] json : jsons) {
      Map<String, Cell> cells = FlattenedJson.of(json);
      if (!cells.isEmpty()) {
        rows.add(cells);
        paths.addAll(cells.keySet());
      }
    }
    if (records.isEmpty()) {
      throw new InputException(name, "the file has no records");
    }
    FileRecord first = records.get(0);
    if (rows.isEmpty()) {
      String cause =
          first instanceof FileRecord.Connect connect && !connect.payload().outcome().isAccepted()
              ? connect.payload().outcome().cause()
              : FlattenedJson.validationError(first.json()).orElse("the object is empty");
      throw new InputException(
          first.location(),
          cause
              + (records.size() > 1 ? ", and the records after it are no better" : "")
              + (jsons.get(0).length > 0 && jsons.get(0)[0] == '['
                  ? "; rows that are arrays, as in pandas' orient='values', have no names: "
                      + JsonTable.REMEDY
                  : ""));
    }
    paths.removeIf(PandasIndex::is);
    return new RecordLookahead(records, rows, List.copyOf(paths), reachedEnd);
  }

  /** Whether the records have this field, although it is none of the columns. */
  boolean hasUnlisted(String field) {
    return PandasIndex.is(field) && rows.get(0).containsKey(field);
  }

  /** Resolves an Avro alias to its field; any other name is returned as it is. */
  String resolveAlias(String name) {
    String resolved = name;
    if (!columns.contains(name)
        && records.get(0) instanceof FileRecord.Avro avro
        && avro.type().schema().getType() == Schema.Type.RECORD) {
      for (Schema.Field field : avro.type().schema().getFields()) {
        resolved = field.aliases().contains(name) ? field.name() : resolved;
      }
    }
    return resolved;
  }

  /** The values under a path, without the nulls. */
  List<Cell> values(String path) {
    return rows.stream()
        .map(row -> row.get(path))
        .filter(cell -> cell != null && !cell.text().isEmpty())
        .toList();
  }

  boolean isNested(String path) {
    List<Cell> values = values(path);
    return 2 * values.stream().filter(cell -> cell.type() == FlattenedJson.CellType.NESTED).count()
        > values.size();
  }

  /** Refuses a file in which a field that should be one value is a whole column. */
  void refuseWholeTable(String path, String name) {
    if (isOneObject() && isNested(path)) {
      JsonTable.describe(rows.get(0))
          .ifPresent(
              table -> {
                throw new InputException(name, table);
              });
    }
  }

  /** The warning for a command that names no field, and so would take a table for one row. */
  Optional<String> wholeTableWarning() {
    return isOneObject() && JsonTable.isEvident(rows.get(0))
        ? JsonTable.describe(rows.get(0))
        : Optional.empty();
  }

  private boolean isOneObject() {
    return reachedEnd && records.size() == 1 && records.get(0) instanceof FileRecord.Json;
  }

  /** The hint for the error about a field that no record has. */
  String hint(String field) {
    Optional<String> table = isOneObject() ? JsonTable.describe(rows.get(0)) : Optional.empty();
    if (table.isPresent()) {
      return "; " + table.get();
    }
    boolean wrapped =
        reachedEnd && records.size() == 1 && columns.stream().anyMatch(this::isNested);
    return Spelling.suggest(field, columns)
        + (wrapped
            ? "; the file is one object, but rows must be JSON Lines or the items of an array at the top"
            : "");
  }
}
