package io.gramstream.internal.cli.input.source;

import io.gramstream.internal.engine.decode.DebeziumDetector;
import io.gramstream.internal.engine.decode.Envelope;
import io.gramstream.internal.features.expression.Event;
import io.gramstream.internal.features.expression.EventField;
import io.gramstream.internal.solver.text.Spelling;
import java.util.List;
import java.util.Optional;

/**
 * A table read one row at a time. Input that cannot be read as a table is an {@link
 * InputException}; the caller interprets the cells.
 */
public interface RowSource extends AutoCloseable {
  /** The file, as messages name it. */
  String name();

  /** The names of the columns: distinct, and none of them empty. */
  List<String> columns();

  /**
   * The column of each field, for {@link #cell}. Its name there may differ in case or spacing.
   *
   * @throws MissingFieldException if there is none; for records, possibly only after the last one
   */
  default int[] columnIndices(List<String> fields) {
    return columnsOf(
        fields.stream().map(name -> EventField.of(name, EventField.Usage.TEXT)).toList());
  }

  /**
   * The same, with {@link FieldNames#ABSENT} for a field that is not needed and is not to be read.
   */
  default int[] columnsOf(List<EventField> fields) {
    List<String> wanted = fields.stream().map(EventField::name).toList();
    FieldNames names = new FieldNames(columns(), wanted);
    int[] indices = wanted.stream().mapToInt(names::indexOf).toArray();
    for (int i = 0; i < indices.length; i++) {
      EventField field = fields.get(i);
      if (!field.isNeeded(names::has)) {
        indices[i] = field.standsInFor().isEmpty() ? indices[i] : FieldNames.ABSENT;
      } else if (indices[i] == FieldNames.ABSENT) {
        throw missingColumn(field, wanted);
      }
    }
    return indices;
  }

  private MissingFieldException missingColumn(EventField field, List<String> wanted) {
    String hint = Spelling.suggest(field.name(), columns()) + field.hint();
    if (wanted.size() > 1
        && wanted.stream().noneMatch(f -> columns().stream().anyMatch(f::equalsIgnoreCase))) {
      hint += "; it has none of the model's fields: if this line is no header, give --header-line";
    }
    return new MissingFieldException(
        location()
            + ": the header has no column "
            + Spelling.quote(field.name())
            + hint
            + unnamedColumnHint());
  }

  /** Ends the message about a missing column, if the one that is meant may have no name. */
  default String unnamedColumnHint() {
    return "";
  }

  /** Whether the file seems to have no header, so that its first row gives the names. */
  default boolean headerLooksLikeData() {
    return false;
  }

  /** Whether a column holds the objects or arrays of records, whose cells are JSON text. */
  default boolean isNested(int column) {
    return false;
  }

  /**
   * These rows as a model with this envelope sees them. The view moves with this source's {@link
   * #next}, and must be asked for before its first call. Rows that are not wrapped stay as they
   * are.
   */
  default RowSource unwrapped(Envelope envelope) {
    return envelope == Envelope.DEBEZIUM ? new DebeziumRows(this) : this;
  }

  /** The envelope that most of the first rows are in. */
  default Envelope envelope() {
    return DebeziumDetector.marksFlattened(columns()) ? Envelope.DEBEZIUM : Envelope.NONE;
  }

  /** Whether there is no row at all. Only before the first is asked for. */
  default boolean isEmpty() {
    return preview().isEmpty();
  }

  /** The cells of the first rows, which {@link #next} still gives. Only before its first call. */
  List<List<String>> preview();

  /**
   * Binds the fields that an event has registered so far to these rows.
   *
   * @throws MissingFieldException if the rows lack one
   */
  EventBinding bind(Event event);

  /** Moves to the next row; false when there is none. */
  boolean next();

  /** The current row's text in a column, trimmed. */
  String cell(int column);

  /** The current row as a record, if the source has records and not cells of text. */
  default Optional<FileRecord> record() {
    return Optional.empty();
  }

  /** The records of the {@link #preview}, if the source has records. */
  default List<FileRecord> firstRecords() {
    return List.of();
  }

  /** The location of the current row, for messages: {@code sales.csv:17}. */
  String location();

  @Override
  void close();
}
