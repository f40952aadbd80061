package io.gramstream.internal.cli.input.source;

import io.gramstream.internal.features.expression.RowOutcome;

/** The tie between the fields of an event and the rows of one source. */
public interface EventBinding {
  /** Puts the source's current row into the event, unless it is no row that a model could use. */
  RowOutcome fill();
}
