package io.gramstream.internal.features.encoding;

import io.gramstream.internal.features.expression.Event;
import io.gramstream.internal.features.expression.EventField;
import io.gramstream.internal.features.expression.FieldReader;
import io.gramstream.internal.features.expression.RowOutcome;
import java.util.List;
import java.util.Objects;

/** Reads which group an event is of, as the service does. Not thread-safe. */
public final class GroupReader {
  private final FieldReader reading;
  private final int[] slots;

  /** A reader that has claimed these fields in the event. */
  public GroupReader(List<String> fields, Event event) {
    this(fields, new FieldReader(event));
  }

  GroupReader(List<String> fields, FieldReader reading) {
    this.reading = reading;
    slots = fields.stream().mapToInt(field -> reading.claim(field, EventField.Kind.TEXT)).toArray();
  }

  /** Writes the value of each field. */
  public RowOutcome read(String[] values) {
    reading.begin();
    fill(values);
    return reading.outcome();
  }

  /** Writes the values as a part of a reading that has begun. */
  void fill(String[] values) {
    for (int i = 0; i < slots.length; i++) {
      values[i] = Objects.requireNonNullElse(reading.level(slots[i]), "");
    }
  }
}
