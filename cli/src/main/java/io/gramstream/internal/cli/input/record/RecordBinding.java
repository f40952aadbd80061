package io.gramstream.internal.cli.input.record;

import io.gramstream.internal.cli.input.locale.ColumnNormalizer;
import io.gramstream.internal.cli.input.locale.ColumnNormalizer.ColumnType;
import io.gramstream.internal.cli.input.locale.NumericTimes;
import io.gramstream.internal.cli.input.locale.SimilarLevels;
import io.gramstream.internal.cli.input.locale.ValueNormalizer;
import io.gramstream.internal.cli.input.record.FlattenedJson.Cell;
import io.gramstream.internal.cli.input.source.EventBinding;
import io.gramstream.internal.cli.input.source.FileRecord;
import io.gramstream.internal.cli.input.source.MissingFieldException;
import io.gramstream.internal.engine.decode.JsonDecoder;
import io.gramstream.internal.engine.decode.UnframedAvroDecoder;
import io.gramstream.internal.features.expression.Event;
import io.gramstream.internal.features.expression.EventField;
import io.gramstream.internal.features.expression.RowOutcome;
import io.gramstream.internal.features.expression.Times;
import io.gramstream.internal.solver.text.Spelling;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Fills an event from records, with the decoders that the service uses for a topic. */
final class RecordBinding implements EventBinding {
  private final Event event;

  private final RecordRows rows;
  private final List<EventField> fields = new ArrayList<>();
  private final List<ColumnNormalizer> normalizers = new ArrayList<>();
  private final Map<Integer, NumericTimes> times = new HashMap<>();
  private final Map<Integer, SimilarLevels> levels = new HashMap<>();
  private final JsonDecoder json;

  /** Whether the event only copies cells. */
  private final boolean verbatim;

  /**
   * JSON does not say that a time's type has a unit, so Avro's times are also decoded into this.
   */
  private final Event typedTimes = new Event();

  private final Map<Integer, Integer> typedSlots = new HashMap<>();
  private final @Nullable Function<byte[], RowOutcome> avroTimes;

  /** Decodes Avro without going through JSON, if no name or value needs normalising. */
  private final @Nullable Function<byte[], RowOutcome> avro;

  RecordBinding(Event event, RecordRows rows, ValueNormalizer values) {
    this.rows = rows;
    this.event = event;
    int[] columns = rows.columnsOf(event.fields());
    verbatim = event.fields().stream().anyMatch(field -> field.is(EventField.Usage.VERBATIM));
    boolean normalized = true;
    for (int slot = 0; slot < columns.length; slot++) {
      EventField field = event.fields().get(slot);
      String path = rows.path(columns[slot]);
      ColumnNormalizer normalizer = rows.normalizer(path);
      List<Cell> first = rows.lookahead().values(path);

      if (field.is(EventField.Usage.TIME)) {
        typedSlots.put(slot, typedTimes.register(EventField.of(path, EventField.Usage.TIME)));
        times.put(
            slot,
            new NumericTimes(field.renamed(path), first.stream().map(Cell::text).toList(), values));
      }
      if (field.usages().equals(Set.of(EventField.Usage.TEXT))) {
        levels.put(slot, new SimilarLevels(field.name(), values));
      }
      if (fields.stream().anyMatch(other -> other.name().equals(path))) {
        throw new MissingFieldException(
            rows.name() + ": " + Spelling.quote(path) + " is named in two ways; spell it in one");
      }
      fields.add(field.renamed(path));
      normalizers.add(normalizer);
      normalized &=
          path.equals(field.name())
              && first.stream().allMatch(cell -> isNormalized(cell, field, normalizer));
    }
    json = new JsonDecoder(event, fields, this::normalize);
    UnframedAvroDecoder type =
        rows.firstRecords().get(0) instanceof FileRecord.Avro record ? record.type() : null;
    avro = type != null && normalized ? type.decoder(event) : null;
    avroTimes = type != null && !normalized && !times.isEmpty() ? type.decoder(typedTimes) : null;
  }

  private static boolean isNormalized(Cell cell, EventField field, ColumnNormalizer normalizer) {
    if (field.is(EventField.Usage.TIME)) {
      return cell.type() != FlattenedJson.CellType.STRING || Times.isIso(cell.text());
    }
    return cell.type() != FlattenedJson.CellType.STRING
        || (!field.is(EventField.Usage.NUMBER)
            && normalizer.type() == ColumnType.TEXT
            && normalizer.preview(cell.text()).equals(cell.text()));
  }

  private String normalize(int slot, String raw, boolean quoted) {
    String text = raw.strip();
    ColumnNormalizer normalizer = normalizers.get(slot);
    if (!quoted || fields.get(slot).is(EventField.Usage.BINARY)) {
      return text;
    }
    if (times.containsKey(slot)) {
      return normalizer.normalizeTime(text);
    }
    return fields.get(slot).is(EventField.Usage.NUMBER)
        ? normalizer.normalizeNumber(text)
        : normalizer.normalize(text);
  }

  @Override
  public RowOutcome fill() {
    FileRecord record = rows.record().orElseThrow();
    if (verbatim) {
      Map<String, Cell> cells = FlattenedJson.of(record.json());
      for (int slot = 0; slot < fields.size(); slot++) {
        Cell cell = cells.get(fields.get(slot).name());
        event.setVerbatim(slot, cell == null ? "" : cell.text());
      }
      return RowOutcome.ACCEPTED;
    }
    RowOutcome outcome;
    if (avro != null && record instanceof FileRecord.Avro avroRecord) {
      outcome = avro.apply(avroRecord.body());
    } else if (record instanceof FileRecord.Connect connect) {
      outcome = json.decode(connect.payload());
    } else {
      outcome = json.decode(record.json());
      if (avroTimes != null
          && record instanceof FileRecord.Avro avroRecord
          && avroTimes.apply(avroRecord.body()).isAccepted()) {
        typedSlots.forEach(this::copyTypedTime);
      }
    }
    if (outcome.isAccepted()) {
      times.forEach((slot, time) -> time.convert(event, slot));
      levels.forEach(this::compareLevel);
    }
    return outcome;
  }

  private void compareLevel(int slot, SimilarLevels similar) {
    if (event.state(slot) == Event.SlotState.TEXT) {
      similar.accept(String.valueOf(event.text(slot)));
    }
  }

  private void copyTypedTime(int slot, int typedSlot) {
    Event.SlotState state = typedTimes.state(typedSlot);
    // A date is text in JSON, which needs no unit.
    if (!Double.isNaN(event.number(slot))
        && (state == Event.SlotState.TIME || state == Event.SlotState.LOCAL_TIME)) {
      event.setTime(slot, typedTimes.number(typedSlot), state == Event.SlotState.LOCAL_TIME);
    }
  }
}
