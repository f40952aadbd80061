package io.gramstream.internal.cli.input.source;

import io.gramstream.internal.features.expression.RowOutcome;

/** Fills an event's fields from the rows of one source. */
public interface EventBinding {
  /** Copies the source's current row into the event, or rejects a malformed row. */
  RowOutcome fill();
}
