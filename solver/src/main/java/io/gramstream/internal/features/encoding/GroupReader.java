package io.gramstream.internal.features.encoding;

import io.gramstream.internal.features.expression.Event;
import io.gramstream.internal.features.expression.EventField;
import io.gramstream.internal.features.expression.FieldReader;
import io.gramstream.internal.features.expression.RowOutcome;
import java.util.List;
import java.util.Objects;

/** Reads an event's {@code group_by} values, as the service does. Not thread-safe. */
public final class GroupReader {
  private final FieldReader reader;
  private final int[] slots;

  /** Registers these fields in the event. */
  public GroupReader(List<String> fields, Event event) {
    this(fields, new FieldReader(event));
  }

  GroupReader(List<String> fields, FieldReader reader) {
    this.reader = reader;
    slots =
        fields.stream().mapToInt(field -> reader.register(field, EventField.Usage.TEXT)).toArray();
  }

  /** Writes the value of each field. */
  public RowOutcome read(String[] values) {
    reader.begin();
    fill(values);
    return reader.outcome();
  }

  /** The same within an event that the reader has already begun. */
  void fill(String[] values) {
    for (int i = 0; i < slots.length; i++) {
      values[i] = Objects.requireNonNullElse(reader.level(slots[i]), "");
    }
  }
}
