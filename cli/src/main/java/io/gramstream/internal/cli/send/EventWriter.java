package io.gramstream.internal.cli.send;

import io.gramstream.internal.cli.input.source.RowSource;
import io.gramstream.internal.engine.fit.EncodedRecord;
import java.util.List;

/** Serialises the current row of a file as an event. */
public interface EventWriter {
  EventWriter JSON = row -> new EncodedRecord(JsonEventWriter.write(row), List.of());

  /**
   * The row's event.
   *
   * @throws CommandException if the format cannot hold the row
   */
  EncodedRecord write(RowSource row);
}
