package io.gramstream.internal.cli.send;

import io.gramstream.internal.cli.input.source.RowSource;
import io.gramstream.internal.engine.fit.EncodedRecord;
import java.util.List;

/** Turns the current row of a table into an event. */
public interface EventWriter {
  EventWriter JSON = row -> new EncodedRecord(JsonEventWriter.write(row), List.of());

  /**
   * The row's event.
   *
   * @throws TopicIoException if the format cannot hold it
   */
  EncodedRecord write(RowSource row);
}
