package io.gramstream.internal.cli.input.record;

import io.gramstream.internal.cli.input.locale.ColumnNormalizer;
import io.gramstream.internal.cli.input.locale.NumericTimes;
import io.gramstream.internal.cli.input.locale.ValueNormalizer;
import io.gramstream.internal.cli.input.record.FlattenedJson.Cell;
import io.gramstream.internal.cli.input.source.EventBinding;
import io.gramstream.internal.cli.input.source.FileRecord;
import io.gramstream.internal.cli.input.source.MissingFieldException;
import io.gramstream.internal.engine.decode.JsonDecoder;
import io.gramstream.internal.features.expression.Event;
import io.gramstream.internal.features.expression.EventField;
import io.gramstream.internal.features.expression.RowOutcome;
import io.gramstream.internal.features.expression.Times;
import io.gramstream.internal.solver.text.Spelling;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Fills an event from records, with the decoders that the service has for a topic. */
final class RecordBinding implements EventBinding {
  /** No other unit of time has numbers as large as the milliseconds since 1973. */
  private static final long SURELY_MILLIS = 100_000_000_000L;

  private final RecordRows rows;
  private final List<EventField> fields = new ArrayList<>();
  private final List<ColumnNormalizer> cleaners = new ArrayList<>();
  private final Map<Integer, NumericTimes> times = new HashMap<>();
  private final JsonDecoder json;

  /** Avro needs no detour through JSON, if its names and values are as the model reads them. */
  private final @Nullable Function<byte[], RowOutcome> avro;

  RecordBinding(Event event, RecordRows rows, ValueNormalizer values) {
    this.rows = rows;
    int[] columns = rows.find(event.fields().stream().map(EventField::name).toList());
    boolean clean = values.settings().timeUnit() == null;
    for (int slot = 0; slot < columns.length; slot++) {
      EventField field = event.fields().get(slot);
      String path = rows.path(columns[slot]);
      ColumnNormalizer cleaner = rows.cleaner(path);
      List<Cell> first = rows.first().values(path);
      Set<EventField.Kind> kinds = EnumSet.copyOf(field.kinds());
      if (field.is(EventField.Kind.TIME)) {
        kinds.add(EventField.Kind.TEXT); // So that its numbers pass through clean() too.
        times.put(slot, new NumericTimes(path, first.stream().map(Cell::text).toList(), values));
      }
      if (fields.stream().anyMatch(other -> other.name().equals(path))) {
        throw new MissingFieldException(
            rows.name() + ": " + Spelling.quote(path) + " is named in two ways; spell it in one");
      }
      fields.add(new EventField(path, kinds));
      cleaners.add(cleaner);
      clean &=
          path.equals(field.name())
              && first.stream().allMatch(cell -> isClean(cell, field, cleaner));
    }
    json = new JsonDecoder(event, fields, this::clean);
    avro =
        clean && rows.firstRecords().get(0) instanceof FileRecord.Avro record
            ? record.type().decoder(event)
            : null;
  }

  private static boolean isClean(Cell cell, EventField field, ColumnNormalizer cleaner) {
    if (field.is(EventField.Kind.TIME)) {
      return Times.parse(cell.text()) >= SURELY_MILLIS;
    }
    return cell.kind() != FlattenedJson.Kind.STRING
        || (!field.is(EventField.Kind.NUMBER)
            && cleaner.kind() == ColumnNormalizer.Kind.TEXT
            && cleaner.peek(cell.text()).equals(cell.text()));
  }

  private String clean(int slot, String written, boolean quoted) {
    String text = written.strip();
    ColumnNormalizer cleaner = cleaners.get(slot);
    NumericTimes time = times.get(slot);
    if (time != null) {
      return time.read(quoted ? cleaner.normalizeTime(text) : text);
    }
    if (!quoted) {
      return text;
    }
    return fields.get(slot).is(EventField.Kind.NUMBER)
        ? cleaner.normalizeNumber(text)
        : cleaner.clean(text);
  }

  @Override
  public RowOutcome fill() {
    FileRecord record = rows.record().orElseThrow();
    return avro != null && record instanceof FileRecord.Avro own
        ? avro.apply(own.body())
        : json.decode(record.json());
  }
}
