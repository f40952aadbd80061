package io.gramstream.internal.cli.input.source;

import io.gramstream.internal.client.JsonCollections;
import io.gramstream.internal.features.expression.Event;
import io.gramstream.internal.features.expression.EventField;
import io.gramstream.internal.features.expression.RowOutcome;
import io.gramstream.internal.solver.text.Spelling;
import java.util.Collection;
import java.util.List;

/** Binds the fields of an event to the columns of a file, which must have them all. */
public final class ColumnBinding implements EventBinding {
  private final Event event;
  private final RowSource rows;
  private final int[] columnOfSlot;
  private final boolean[] isCollection;

  ColumnBinding(Event event, RowSource rows) {
    this.event = event;
    this.rows = rows;
    columnOfSlot = columns(event.fields().stream().map(EventField::name).toList(), rows);
    isCollection = new boolean[columnOfSlot.length];
    for (int slot = 0; slot < columnOfSlot.length; slot++) {
      isCollection[slot] = event.fields().get(slot).is(EventField.Usage.COLLECTION);
    }
  }

  /**
   * The column of each field, whose name may differ in case or spacing.
   *
   * @throws MissingFieldException if there is none
   */
  public static int[] columns(List<String> fields, RowSource rows) {
    FieldNames names = new FieldNames(rows.columns(), fields);
    int[] columns = fields.stream().mapToInt(names::indexOf).toArray();
    for (int i = 0; i < columns.length; i++) {
      if (columns[i] == FieldNames.ABSENT) {
        throw missing(fields.get(i), fields, rows);
      }
    }
    return columns;
  }

  private static MissingFieldException missing(
      String field, Collection<String> wanted, RowSource rows) {
    String hint = Spelling.suggest(field, rows.columns());
    if (wanted.size() > 1
        && wanted.stream().noneMatch(f -> rows.columns().stream().anyMatch(f::equalsIgnoreCase))) {
      hint += "; it has none of the model's fields: if this line is no header, give --header-line";
    }
    return new MissingFieldException(
        rows.location() + ": the header has no column " + Spelling.quote(field) + hint);
  }

  @Override
  public RowOutcome fill() {
    for (int slot = 0; slot < columnOfSlot.length; slot++) {
      String cell = rows.cell(columnOfSlot[slot]);
      if (isCollection[slot]) {
        JsonCollections.setText(event, slot, cell);
      } else {
        event.setText(slot, cell);
      }
    }
    return RowOutcome.ACCEPTED;
  }
}
