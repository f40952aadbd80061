package io.gramstream.internal.cli.init;

import io.gramstream.internal.cli.input.source.EventBinding;
import io.gramstream.internal.cli.input.source.InputException;
import io.gramstream.internal.cli.input.source.RowSource;
import io.gramstream.internal.cli.terminal.CommandException;
import io.gramstream.internal.engine.decode.DebeziumEnvelope;
import io.gramstream.internal.engine.decode.Envelope;
import io.gramstream.internal.features.expression.Event;
import io.gramstream.internal.features.expression.EventField;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.BooleanSupplier;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** A sample of the first rows of some sources, kept as a profile of each column. */
public final class RowSample {
  private static final int MAX_ROWS = 50_000;
  private static final int MAX_CELLS = 2_000_000;
  private static final int MAX_KEYS = 500;

  private final Map<String, ColumnProfile> profiles = new LinkedHashMap<>();
  private Envelope envelope = Envelope.NONE;
  private final PrimaryKeyGuess primaryKey = new PrimaryKeyGuess();
  private int rows;
  private long cells;

  public boolean hasRoom() {
    return rows < MAX_ROWS && cells < MAX_CELLS;
  }

  /** Reads rows until the sample is full. */
  public void read(RowSource file) {
    if (file.headerLooksLikeData()) {
      throw CommandException.failed(
          file.name() + ": a model needs the columns' names, and the file seems to have none");
    }
    Envelope found = file.envelope();
    envelope = found == Envelope.NONE ? envelope : found;
    RowSource source = file.unwrapped(envelope);
    int[] columns = columns(source);
    List<ColumnProfile> own =
        Arrays.stream(columns)
            .mapToObj(source.columns()::get)
            .map(name -> profiles.computeIfAbsent(name, ColumnProfile::new))
            .toList();
    BooleanSupplier holdsRow = envelope == Envelope.DEBEZIUM ? upserts(source) : () -> true;
    while (hasRoom() && source.next()) {
      if (!holdsRow.getAsBoolean()) {
        continue;
      }
      for (int i = 0; i < columns.length; i++) {
        ColumnProfile profile = own.get(i);
        try {
          if (profile.readError == null) {
            String cell = source.cell(columns[i]);
            profile.accept(rows, cell);
            primaryKey.accept(profile, cell);
          }
        } catch (InputException ambiguous) {
          profile.readError = String.valueOf(ambiguous.getMessage());
        }
      }
      rows++;
      cells += own.size();
    }
  }

  /** Each call of the result says whether the source's current change event holds a row. */
  private BooleanSupplier upserts(RowSource changes) {
    Event event = new Event();
    int op =
        event.register(
            new EventField(
                DebeziumEnvelope.OP, Set.of(EventField.Usage.TEXT), false, Set.of(), ""));
    EventBinding binding = changes.bind(event);
    return () -> {
      if (!binding.fill().isAccepted()) {
        return false;
      }
      primaryKey.next(event.change(), event.text(op));
      return event.change() == Event.Change.UPSERT;
    };
  }

  /** The column that seems to be the key of a table of change events. */
  Optional<String> primaryKey() {
    return primaryKey.among(columns(), rows).map(column -> column.name);
  }

  /** The columns to profile. An object with very many keys is a map, and counts as one column. */
  private static int[] columns(RowSource source) {
    List<String> names = source.columns();
    Map<String, Long> keys =
        names.stream().collect(Collectors.groupingBy(RowSample::parent, Collectors.counting()));
    Set<String> maps = new HashSet<>();
    for (int i = 0; i < names.size(); i++) {
      if (keys.getOrDefault(names.get(i), 0L) > MAX_KEYS && source.isNested(i)) {
        maps.add(names.get(i));
      }
    }
    return IntStream.range(0, names.size())
        .filter(i -> !maps.contains(parent(names.get(i))))
        .toArray();
  }

  private static String parent(String path) {
    return path.substring(0, Math.max(0, path.lastIndexOf('.')));
  }

  /** Rules out a column, and the fields within it. */
  void markUnreadable(String name, String cause) {
    profiles.keySet().removeIf(other -> other.startsWith(name + "."));
    profiles.computeIfAbsent(name, ColumnProfile::new).readError = cause;
  }

  /** The envelope that the rows were taken out of. */
  public Envelope envelope() {
    return envelope;
  }

  public int rows() {
    return rows;
  }

  /** The value's own columns, then those of the key and headers. */
  List<ColumnProfile> columns() {
    return profiles.values().stream()
        .sorted(Comparator.comparing(ColumnProfile::isOfRecord))
        .toList();
  }
}
