package io.gramstream.internal.cli.input.record;

import io.gramstream.internal.cli.input.locale.ColumnNormalizer;
import io.gramstream.internal.cli.input.locale.ValueNormalizer;
import io.gramstream.internal.cli.input.record.FlattenedJson.Cell;
import io.gramstream.internal.cli.input.source.EventBinding;
import io.gramstream.internal.cli.input.source.FieldNames;
import io.gramstream.internal.cli.input.source.FileRecord;
import io.gramstream.internal.cli.input.source.FileSettings;
import io.gramstream.internal.cli.input.source.RowSource;
import io.gramstream.internal.cli.input.source.UnseenFields;
import io.gramstream.internal.cli.input.text.FileOpener;
import io.gramstream.internal.features.expression.Event;
import io.gramstream.internal.solver.text.Spelling;
import java.io.IOException;
import java.util.AbstractList;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.BiFunction;
import org.jspecify.annotations.Nullable;

/**
 * Records as rows. The columns are the paths that the first records have; a field that comes only
 * later can still be {@linkplain #find found}.
 */
public final class RecordRows implements RowSource {
  private final RecordReader reader;
  private final String name;
  private final UnseenFields sightings;
  private final ValueNormalizer values;
  private final Deque<FileRecord> ahead = new ArrayDeque<>();
  private final List<String> paths = new ArrayList<>();
  private final Map<String, ColumnNormalizer> cleaners = new HashMap<>();
  private @Nullable RecordLookahead first;
  private @Nullable FileRecord current;
  private @Nullable Map<String, Cell> cells;

  public RecordRows(
      RecordReader reader, String name, FileSettings settings, UnseenFields sightings) {
    this.reader = reader;
    this.name = name;
    this.sightings = sightings;
    values = new ValueNormalizer(settings, ValueNormalizer.Point.STANDARD, this::place);
  }

  /** Whether there is no record at all. Only before the first is asked for. */
  public boolean isEmpty() {
    Optional.ofNullable(read()).ifPresent(ahead::addFirst);
    return ahead.isEmpty();
  }

  private @Nullable FileRecord read() {
    return ahead.isEmpty() ? reader.next() : ahead.remove();
  }

  /** Reads ahead only when asked, so that the records of a slow pipe can be sent as they come. */
  RecordLookahead first() {
    if (first == null) {
      first = new RecordLookahead(this::read, name);
      ahead.addAll(first.records());
      paths.addAll(first.columns());
      for (Map<String, Cell> row : first.rows()) {
        row.forEach(
            (path, cell) -> {
              if (cell.kind() == FlattenedJson.Kind.STRING) {
                cleaner(path).survey(cell.text());
              }
            });
      }
    }
    return first;
  }

  ColumnNormalizer cleaner(String path) {
    return cleaners.computeIfAbsent(path, values::column);
  }

  String path(int column) {
    return paths.get(column);
  }

  @Override
  public String name() {
    return name;
  }

  @Override
  public List<String> columns() {
    return first().columns();
  }

  @Override
  public int[] find(List<String> fields) {
    FieldNames names = new FieldNames(columns(), fields);
    int[] found = new int[fields.size()];
    for (int i = 0; i < found.length; i++) {
      String field = fields.get(i);
      found[i] = names.indexOf(first().renamed(field));
      if (found[i] == FieldNames.ABSENT) {
        found[i] = paths.size();
        paths.add(field);
        sightings.await(
            field,
            () ->
                name + ": no record has the field " + Spelling.quote(field) + first().hint(field));
      } else {
        sightings.see(field);
      }
    }
    if (first().isWhole()) {
      sightings.endOfFile();
    }
    return found;
  }

  @Override
  public boolean isNested(int column) {
    return first().isNested(paths.get(column));
  }

  @Override
  public List<List<String>> preview() {
    return first().rows().stream().map(this::view).toList();
  }

  /** Not a copy: with maps of many keys, most of a row's cells are empty. */
  private List<String> view(Map<String, Cell> row) {
    return new AbstractList<>() {
      @Override
      public String get(int column) {
        return text(row, paths.get(column), ColumnNormalizer::peek);
      }

      @Override
      public int size() {
        return columns().size();
      }
    };
  }

  @Override
  public List<FileRecord> firstRecords() {
    return first().records();
  }

  @Override
  public EventBinding bind(Event event) {
    return new RecordBinding(event, this, values);
  }

  @Override
  public boolean next() {
    current = read();
    cells = null;
    if (current == null) {
      sightings.endOfFile();
      return false;
    }
    for (String field : sightings.awaited()) {
      if (cells().containsKey(field)) {
        sightings.see(field);
      }
    }
    return true;
  }

  @Override
  public String cell(int column) {
    return text(cells(), paths.get(column), ColumnNormalizer::clean);
  }

  private String text(
      Map<String, Cell> row, String path, BiFunction<ColumnNormalizer, String, String> clean) {
    Cell cell = row.get(path);
    if (cell == null) {
      return "";
    }
    return cell.kind() == FlattenedJson.Kind.STRING
        ? clean.apply(cleaner(path), cell.text())
        : cell.text();
  }

  private Map<String, Cell> cells() {
    if (cells == null) {
      cells = FlattenedJson.of(record().orElseThrow().json());
    }
    return cells;
  }

  @Override
  public Optional<FileRecord> record() {
    return Optional.ofNullable(current);
  }

  @Override
  public String place() {
    return current == null ? name : current.place();
  }

  @Override
  public void close() {
    try {
      reader.close();
    } catch (IOException e) {
      throw FileOpener.failure(name, e);
    }
  }
}
