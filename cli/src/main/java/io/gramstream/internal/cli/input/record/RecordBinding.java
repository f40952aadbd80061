package io.gramstream.internal.cli.input.record;

import io.gramstream.internal.cli.input.locale.ColumnNormalizer;
import io.gramstream.internal.cli.input.locale.ColumnNormalizer.ColumnType;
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

/** Fills an event from records, with the decoders that the service uses for a topic. */
final class RecordBinding implements EventBinding {
  /** Epoch milliseconds in 1973: no other supported time unit has numbers this large. */
  private static final long SURELY_MILLIS = 100_000_000_000L;

  private final RecordRows rows;
  private final List<EventField> fields = new ArrayList<>();
  private final List<ColumnNormalizer> normalizers = new ArrayList<>();
  private final Map<Integer, NumericTimes> times = new HashMap<>();
  private final JsonDecoder json;

  /** Decodes Avro without going through JSON, if no name or value needs normalising. */
  private final @Nullable Function<byte[], RowOutcome> avro;

  RecordBinding(Event event, RecordRows rows, ValueNormalizer values) {
    this.rows = rows;
    int[] columns = rows.columnIndices(event.fields().stream().map(EventField::name).toList());
    boolean normalized = values.settings().timeUnit() == null;
    for (int slot = 0; slot < columns.length; slot++) {
      EventField field = event.fields().get(slot);
      String path = rows.path(columns[slot]);
      ColumnNormalizer normalizer = rows.normalizer(path);
      List<Cell> first = rows.lookahead().values(path);
      Set<EventField.Usage> usages = EnumSet.copyOf(field.usages());
      if (field.is(EventField.Usage.TIME)) {
        usages.add(EventField.Usage.TEXT); // So that its numbers are normalised too.
        times.put(slot, new NumericTimes(path, first.stream().map(Cell::text).toList(), values));
      }
      if (fields.stream().anyMatch(other -> other.name().equals(path))) {
        throw new MissingFieldException(
            rows.name() + ": " + Spelling.quote(path) + " is named in two ways; spell it in one");
      }
      fields.add(new EventField(path, usages));
      normalizers.add(normalizer);
      normalized &=
          path.equals(field.name())
              && first.stream().allMatch(cell -> isNormalized(cell, field, normalizer));
    }
    json = new JsonDecoder(event, fields, this::normalize);
    avro =
        normalized && rows.firstRecords().get(0) instanceof FileRecord.Avro record
            ? record.type().decoder(event)
            : null;
  }

  private static boolean isNormalized(Cell cell, EventField field, ColumnNormalizer normalizer) {
    if (field.is(EventField.Usage.TIME)) {
      return Times.parse(cell.text()) >= SURELY_MILLIS;
    }
    return cell.type() != FlattenedJson.CellType.STRING
        || (!field.is(EventField.Usage.NUMBER)
            && normalizer.type() == ColumnType.TEXT
            && normalizer.preview(cell.text()).equals(cell.text()));
  }

  private String normalize(int slot, String raw, boolean quoted) {
    String text = raw.strip();
    ColumnNormalizer normalizer = normalizers.get(slot);
    NumericTimes time = times.get(slot);
    if (time != null) {
      return time.read(quoted ? normalizer.normalizeTime(text) : text);
    }
    if (!quoted) {
      return text;
    }
    return fields.get(slot).is(EventField.Usage.NUMBER)
        ? normalizer.normalizeNumber(text)
        : normalizer.normalize(text);
  }

  @Override
  public RowOutcome fill() {
    FileRecord record = rows.record().orElseThrow();
    return avro != null && record instanceof FileRecord.Avro avroRecord
        ? avro.apply(avroRecord.body())
        : json.decode(record.json());
  }
}
