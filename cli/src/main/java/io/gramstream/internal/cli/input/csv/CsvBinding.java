package io.gramstream.internal.cli.input.csv;

import io.gramstream.internal.cli.input.locale.ColumnNormalizer;
import io.gramstream.internal.cli.input.locale.NumericTimes;
import io.gramstream.internal.cli.input.locale.SimilarLevels;
import io.gramstream.internal.cli.input.locale.ValueNormalizer;
import io.gramstream.internal.cli.input.source.EventBinding;
import io.gramstream.internal.cli.input.source.FieldNames;
import io.gramstream.internal.client.JsonCollections;
import io.gramstream.internal.engine.decode.Envelope;
import io.gramstream.internal.features.expression.Event;
import io.gramstream.internal.features.expression.EventField;
import io.gramstream.internal.features.expression.RowOutcome;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** Fills an event from CSV rows. No string is made for a plain number or an unused cell. */
final class CsvBinding implements EventBinding {
  private final Event event;
  private final CsvRows rows;
  private final int[] columns;
  private final Event.Change change;
  private final boolean[] numberOnly;
  private final Map<Integer, NumericTimes> times = new HashMap<>();
  private final Map<Integer, SimilarLevels> levels = new HashMap<>();

  CsvBinding(Event event, CsvRows rows, ValueNormalizer values) {
    this.event = event;
    this.rows = rows;
    List<EventField> fields = event.fields();
    columns = rows.columnsOf(fields);
    event.clear();
    change = rows.envelope() == Envelope.DEBEZIUM ? Event.Change.UNOPENED : Event.Change.UPSERT;
    numberOnly = new boolean[columns.length];
    for (int slot = 0; slot < columns.length; slot++) {
      EventField field = fields.get(slot);
      if (columns[slot] == FieldNames.ABSENT) {
        continue;
      }
      rows.checkDistinct(columns[slot]);
      numberOnly[slot] = field.usages().equals(Set.of(EventField.Usage.NUMBER));
      if (field.is(EventField.Usage.TEXT)) {
        levels.put(slot, new SimilarLevels(field.name(), values));
      }
      if (field.is(EventField.Usage.TIME)) {
        times.put(slot, new NumericTimes(field, rows.firstCells(columns[slot]), values));
      }
    }
  }

  @Override
  public RowOutcome fill() {
    for (int slot = 0; slot < columns.length; slot++) {
      double number = numberOnly[slot] ? rows.plainNumber(columns[slot]) : Double.NaN;
      if (!Double.isNaN(number)) {
        event.setNumber(slot, number);
      } else if (columns[slot] != FieldNames.ABSENT) {
        fillText(slot, columns[slot]);
      }
    }
    event.setChange(change);
    return RowOutcome.ACCEPTED;
  }

  private void fillText(int slot, int column) {
    EventField field = event.fields().get(slot);
    String raw = rows.rawCell(column);
    ColumnNormalizer normalizer = rows.normalizer(column);
    NumericTimes time = times.get(slot);
    if (field.is(EventField.Usage.COLLECTION)) {
      JsonCollections.setText(event, slot, raw);
    } else if (time != null) {
      event.setText(slot, normalizer.normalizeTime(raw));
      time.convert(event, slot);
    } else if (field.is(EventField.Usage.VERBATIM)) {
      event.setVerbatim(slot, raw);
    } else if (field.is(EventField.Usage.BINARY)) {
      event.setText(slot, raw);
    } else if (field.is(EventField.Usage.NUMBER)) {
      event.setText(slot, normalizer.normalizeNumber(raw));
    } else {
      String text = normalizer.normalize(raw);
      SimilarLevels similar = levels.get(slot);
      if (similar != null) {
        similar.accept(text);
      }
      event.setText(slot, text);
    }
  }
}
