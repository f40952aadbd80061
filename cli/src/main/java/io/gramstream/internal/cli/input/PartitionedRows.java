package io.gramstream.internal.cli.input;

import static io.gramstream.internal.solver.text.Spelling.quote;
import static java.nio.charset.StandardCharsets.UTF_8;

import io.gramstream.internal.cli.input.source.EventBinding;
import io.gramstream.internal.cli.input.source.FieldNames;
import io.gramstream.internal.cli.input.source.FileRecord;
import io.gramstream.internal.cli.input.source.FileSettings;
import io.gramstream.internal.cli.input.source.RowSource;
import io.gramstream.internal.engine.decode.Envelope;
import io.gramstream.internal.features.expression.Event;
import io.gramstream.internal.features.expression.EventField;
import io.gramstream.internal.features.expression.Numbers;
import io.gramstream.internal.features.expression.RowOutcome;
import java.util.AbstractList;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * A file's rows, with the columns of its {@link HivePartition} after its own. The partition is a
 * second source, of one row, so that its numbers and dates are read like any others.
 */
final class PartitionedRows implements RowSource {
  private record Column(RowSource source, int index) {}

  /** The positions, in a list of fields, of those that one source has. */
  @SuppressWarnings("ArrayRecordComponent")
  private record Share(RowSource source, int[] positions) {}

  private final RowSource file;
  private final HivePartition partition;
  private final FileSettings settings;
  private final RowSource path;
  private final List<String> names;

  /** The listed columns, then any that have been asked for by name. */
  private final List<Column> columns = new ArrayList<>();

  private final Map<String, String> added = new LinkedHashMap<>();
  private final Map<String, String> listed = new LinkedHashMap<>();
  private @Nullable PartitionRecords records;
  private @Nullable Envelope envelope;

  PartitionedRows(RowSource file, HivePartition partition, FileSettings settings) {
    this.file = file;
    this.partition = partition;
    this.settings = settings;
    byte[] json = PartitionRecords.json(partition.values()).getBytes(UTF_8);
    path = RowSources.of(List.of(new FileRecord.Json(file.name(), json)), file.name(), settings);
    names = new ArrayList<>(file.columns());
    IntStream.range(0, names.size()).forEach(i -> columns.add(new Column(file, i)));
    FieldNames own = new FieldNames(file.columns(), List.of());
    for (String key : path.columns()) {
      String value = partition.values().getOrDefault(key, "");
      if (own.has(key)) {
        warnIfDifferent(key, value, own.indexOf(key));
        continue;
      }
      added.put(key, value);
      if (partition.listed().contains(key)) {
        listed.put(key, value);
        names.add(key);
        columns.add(new Column(path, path.columns().indexOf(key)));
      }
    }
    path.next();
  }

  /** A time may be finer in the file than in the path, so only its start must agree. */
  private void warnIfDifferent(String key, String value, int column) {
    if (value.isEmpty() || !partition.listed().contains(key)) {
      return;
    }
    String inPath = path.preview().get(0).get(path.columns().indexOf(key));
    double number = Numbers.parse(inPath);
    for (List<String> row : file.preview()) {
      String cell = row.get(column);
      if (Double.isNaN(number)
          ? !cell.regionMatches(true, 0, inPath, 0, inPath.length())
          : Numbers.parse(cell) != number) {
        settings
            .warnings()
            .accept(
                "%s: %s is %s in the path, but %s in the file, whose values are used"
                    .formatted(name(), quote(key), quote(value), quote(cell)));
        return;
      }
    }
  }

  @Override
  public String name() {
    return file.name();
  }

  @Override
  public List<String> columns() {
    return names;
  }

  @Override
  public int[] columnsOf(List<EventField> fields) {
    int[] indices = new int[fields.size()];
    for (Share share : shares(fields)) {
      int[] found =
          share.source().columnsOf(IntStream.of(share.positions()).mapToObj(fields::get).toList());
      for (int i = 0; i < found.length; i++) {
        indices[share.positions()[i]] =
            found[i] == FieldNames.ABSENT
                ? found[i]
                : indexOf(new Column(share.source(), found[i]));
      }
    }
    return indices;
  }

  private int indexOf(Column column) {
    if (column.source() == file && column.index() < file.columns().size()) {
      return column.index();
    }
    if (!columns.contains(column)) {
      columns.add(column);
    }
    return columns.indexOf(column);
  }

  /** Divides fields between the file and the path. The file answers for those that neither has. */
  private List<Share> shares(List<EventField> fields) {
    List<String> wanted = fields.stream().map(EventField::name).toList();
    FieldNames keys = new FieldNames(List.copyOf(added.keySet()), wanted);
    return List.of(
        new Share(
            file,
            IntStream.range(0, wanted.size()).filter(i -> !keys.has(wanted.get(i))).toArray()),
        new Share(
            path,
            IntStream.range(0, wanted.size()).filter(i -> keys.has(wanted.get(i))).toArray()));
  }

  @Override
  public EventBinding bind(Event event) {
    List<Share> shares = shares(event.fields());
    if (shares.get(1).positions().length == 0) {
      return file.bind(event);
    }
    Event own = new Event();
    Event constants = new Event();
    EventBinding fromFile = bind(shares.get(0), own, event);
    EventBinding fromPath = bind(shares.get(1), constants, event);
    return () -> {
      fromPath.fill();
      RowOutcome outcome = fromFile.fill();
      event.setChange(own.change());
      return outcome;
    };
  }

  /** Binds a source to an event of its own, {@code part}, whose values then move to the whole. */
  private static EventBinding bind(Share share, Event part, Event whole) {
    int[] slots = share.positions();
    for (int slot : slots) {
      part.register(whole.fields().get(slot));
    }
    EventBinding binding = share.source().bind(part);
    return () -> {
      if (part.change() == Event.Change.DELETE) { // A tombstone may follow, and repeat it.
        for (int i = 0; i < slots.length; i++) {
          part.take(i, whole, slots[i]);
        }
      }
      RowOutcome outcome = binding.fill();
      for (int i = 0; i < slots.length; i++) {
        whole.take(slots[i], part, i);
      }
      return outcome;
    };
  }

  @Override
  public boolean isNested(int column) {
    Column origin = columns.get(column);
    return origin.source().isNested(origin.index());
  }

  @Override
  public RowSource unwrapped(Envelope wanted) {
    return wanted == Envelope.NONE
        ? this
        : new PartitionedRows(file.unwrapped(wanted), partition, settings);
  }

  @Override
  public Envelope envelope() {
    if (envelope == null) {
      envelope = file.envelope();
    }
    return envelope;
  }

  @Override
  public boolean headerLooksLikeData() {
    return file.headerLooksLikeData();
  }

  @Override
  public boolean isEmpty() {
    return file.isEmpty();
  }

  /** Types are inferred from this, so a key that is text in any file shows as text in each. */
  @Override
  public List<List<String>> preview() {
    List<String> constants = new ArrayList<>(path.preview().get(0));
    for (int i = 0; i < constants.size(); i++) {
      String cell = constants.get(i);
      if (Event.isMissing(cell) || !Double.isNaN(Event.parseNumberOrBoolean(cell))) {
        constants.set(i, partition.texts().getOrDefault(path.columns().get(i), cell));
      }
    }
    return file.preview().stream().map(row -> join(row, constants)).toList();
  }

  private List<String> join(List<String> row, List<String> constants) {
    return new AbstractList<>() {
      @Override
      public String get(int column) {
        Column origin = columns.get(column);
        return (origin.source() == file ? row : constants).get(origin.index());
      }

      @Override
      public int size() {
        return names.size();
      }
    };
  }

  @Override
  public boolean next() {
    return file.next();
  }

  @Override
  public String cell(int column) {
    Column origin = columns.get(column);
    return origin.source().cell(origin.index());
  }

  @Override
  public Optional<FileRecord> record() {
    return file.record().map(this::extend);
  }

  @Override
  public List<FileRecord> firstRecords() {
    return file.firstRecords().stream().map(this::extend).toList();
  }

  /** An envelope has no place for further fields. */
  private FileRecord extend(FileRecord record) {
    if (listed.isEmpty() || envelope() != Envelope.NONE) {
      return record;
    }
    if (records == null) {
      records = new PartitionRecords(listed);
    }
    return records.extend(record);
  }

  @Override
  public String location() {
    return file.location();
  }

  @Override
  public void close() {
    file.close();
  }
}
