package io.gramstream.internal.cli.input.record;

import io.gramstream.internal.cli.input.locale.ColumnNormalizer;
import io.gramstream.internal.cli.input.locale.ValueNormalizer;
import io.gramstream.internal.cli.input.locale.ValueNormalizer.PointConfidence;
import io.gramstream.internal.cli.input.record.FlattenedJson.Cell;
import io.gramstream.internal.cli.input.source.DebeziumRows;
import io.gramstream.internal.cli.input.source.EventBinding;
import io.gramstream.internal.cli.input.source.FieldNames;
import io.gramstream.internal.cli.input.source.FileRecord;
import io.gramstream.internal.cli.input.source.FileSettings;
import io.gramstream.internal.cli.input.source.RowSource;
import io.gramstream.internal.cli.input.source.UnseenFields;
import io.gramstream.internal.cli.input.text.FileOpener;
import io.gramstream.internal.engine.decode.ConnectPayload;
import io.gramstream.internal.engine.decode.ConnectUnwrapper;
import io.gramstream.internal.engine.decode.Envelope;
import io.gramstream.internal.engine.decode.JsonDecoder;
import io.gramstream.internal.features.expression.Event;
import io.gramstream.internal.features.expression.EventField;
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
 * A {@link RowSource} over records. The columns are the paths in the first records; a field that
 * appears only later can still be looked up.
 */
public final class RecordRows implements RowSource {
  private final RecordReader reader;
  private final String name;
  private final UnseenFields unseenFields;
  private final ValueNormalizer values;
  private final Deque<FileRecord> ahead = new ArrayDeque<>();
  private final List<String> paths = new ArrayList<>();
  private final Map<String, ColumnNormalizer> normalizers = new HashMap<>();
  private final FileSettings settings;
  private final ConnectUnwrapper connect = new ConnectUnwrapper();

  /** The view of the records as Kafka Connect means them, if a model has asked for it. */
  private @Nullable RecordRows payloads;

  /** In that view: the rows that it follows. */
  private @Nullable RecordRows wrapped;

  private @Nullable RecordLookahead lookahead;
  private @Nullable FileRecord current;
  private @Nullable Map<String, Cell> cells;

  public RecordRows(
      RecordReader reader, String name, FileSettings settings, UnseenFields unseenFields) {
    this.reader = reader;
    this.name = name;
    this.settings = settings;
    this.unseenFields = unseenFields;
    values = new ValueNormalizer(settings, PointConfidence.STANDARD, this::location);
  }

  /** Whether a source is a file of records that has none, and so names no column. */
  public static boolean hasNoColumns(RowSource rows) {
    return rows instanceof RecordRows && rows.isEmpty();
  }

  @Override
  public boolean isEmpty() {
    Optional.ofNullable(read()).ifPresent(ahead::addFirst);
    return ahead.isEmpty();
  }

  private @Nullable FileRecord read() {
    return ahead.isEmpty() ? reader.next() : ahead.remove();
  }

  /** Reads ahead only when asked, so that the records of a slow pipe can be sent as they come. */
  RecordLookahead lookahead() {
    if (lookahead == null) {
      if (wrapped == null) {
        lookahead = RecordLookahead.read(this::read, name);
        ahead.addAll(lookahead.records());
      } else {
        lookahead = wrapped.lookahead().map(this::unwrap, name);
      }
      paths.addAll(lookahead.columns());
      for (Map<String, Cell> row : lookahead.rows()) {
        row.forEach(
            (path, cell) -> {
              if (cell.type() == FlattenedJson.CellType.STRING) {
                normalizer(path).observe(cell.text());
              }
            });
      }
    }
    return lookahead;
  }

  @Override
  public RowSource unwrapped(Envelope envelope) {
    return switch (envelope) {
      case NONE -> this;
      case CONNECT -> reader instanceof JsonRecords ? payloads() : this;
      case DEBEZIUM -> new DebeziumRows(payloads());
    };
  }

  private RecordRows payloads() {
    if (payloads == null) {
      payloads = new RecordRows(() -> null, name, settings, unseenFields);
      payloads.wrapped = this;
    }
    return payloads;
  }

  @Override
  public Envelope envelope() {
    if (wrapped != null) {
      return Envelope.NONE;
    }
    Event event = new Event();
    JsonDecoder decoder = new JsonDecoder(event);
    int objects = 0;
    int changes = 0;
    int inWrapper = 0;
    for (FileRecord record : firstRecords()) {
      if (decoder.decode(record.json()).isAccepted()) {
        objects++;
        changes += event.change() == Event.Change.UNOPENED ? 1 : 0;
        inWrapper +=
            reader instanceof JsonRecords && unwrap(record) instanceof FileRecord.Connect ? 1 : 0;
      }
    }
    return 2 * changes > objects
        ? Envelope.DEBEZIUM
        : 2 * inWrapper > objects ? Envelope.CONNECT : Envelope.NONE;
  }

  private FileRecord unwrap(FileRecord record) {
    if (record instanceof FileRecord.Avro avro) {
      return avro.withConnectTypes();
    }
    ConnectPayload payload = connect.unwrap(record.json());
    return payload == null ? record : new FileRecord.Connect(record.location(), payload);
  }

  ColumnNormalizer normalizer(String path) {
    return normalizers.computeIfAbsent(path, values::column);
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
    return lookahead().columns();
  }

  @Override
  public int[] columnsOf(List<EventField> fields) {
    FieldNames names = new FieldNames(columns(), fields.stream().map(EventField::name).toList());
    int[] found = new int[fields.size()];
    for (int i = 0; i < found.length; i++) {
      EventField wanted = fields.get(i);
      String field = wanted.name();
      found[i] = names.indexOf(lookahead().resolveAlias(field));
      if (found[i] == FieldNames.ABSENT) {
        found[i] = paths.size();
        paths.add(field);
        String error = name + ": no record has the field " + Spelling.quote(field);
        if (lookahead().hasUnlisted(field)) {
          unseenFields.markSeen(field);
        } else if (wanted.isNeeded(names::has)) {
          unseenFields.expect(field, () -> error + hint(field) + wanted.hint());
        }
      } else {
        unseenFields.markSeen(field);
        if (wanted.is(EventField.Usage.NUMBER) || wanted.is(EventField.Usage.TEXT)) {
          lookahead().refuseWholeTable(paths.get(found[i]), name);
        }
      }
    }
    if (lookahead().reachedEnd()) {
      unseenFields.endOfFile();
    }
    return found;
  }

  private String hint(String field) {
    return lookahead().hint(field)
        + switch (envelope()) {
          case NONE -> "";
          case CONNECT ->
              "; the records are in Kafka Connect's wrapper, which a model reads with 'envelope: connect'";
          case DEBEZIUM ->
              "; the records are Debezium's change events, which a model reads with 'envelope: debezium'";
        };
  }

  @Override
  public boolean isNested(int column) {
    return lookahead().isNested(paths.get(column));
  }

  @Override
  public List<List<String>> preview() {
    return lookahead().rows().stream().map(this::view).toList();
  }

  /** A view, not a copy: with maps of many keys, most of a row's cells are empty. */
  private List<String> view(Map<String, Cell> row) {
    return new AbstractList<>() {
      @Override
      public String get(int column) {
        return text(row, paths.get(column), ColumnNormalizer::preview);
      }

      @Override
      public int size() {
        return columns().size();
      }
    };
  }

  @Override
  public List<FileRecord> firstRecords() {
    return lookahead().records();
  }

  @Override
  public EventBinding bind(Event event) {
    return new RecordBinding(event, this, values);
  }

  @Override
  public boolean next() {
    if (wrapped != null) {
      return wrapped.next();
    }
    if (current == null && lookahead != null) {
      lookahead.wholeTableWarning().ifPresent(table -> values.warn("table", () -> table));
    }
    FileRecord record = read();
    moveTo(record);
    if (payloads != null) {
      payloads.moveTo(record == null ? null : unwrap(record));
    }
    if (record == null) {
      unseenFields.endOfFile();
    }
    return record != null;
  }

  private void moveTo(@Nullable FileRecord record) {
    current = record;
    cells = null;
    if (record != null) {
      for (String field : unseenFields.unseen()) {
        if (cells().containsKey(field)) {
          unseenFields.markSeen(field);
        }
      }
    }
  }

  @Override
  public String cell(int column) {
    return text(cells(), paths.get(column), ColumnNormalizer::normalize);
  }

  private String text(
      Map<String, Cell> row, String path, BiFunction<ColumnNormalizer, String, String> normalize) {
    Cell cell = row.get(path);
    if (cell == null) {
      return "";
    }
    return cell.type() == FlattenedJson.CellType.STRING
        ? normalize.apply(normalizer(path), cell.text())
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
  public String location() {
    return current == null ? name : current.location();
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
