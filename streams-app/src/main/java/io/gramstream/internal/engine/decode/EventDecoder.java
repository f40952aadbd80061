package io.gramstream.internal.engine.decode;

import io.gramstream.internal.features.expression.Event;
import io.gramstream.internal.features.expression.RowOutcome;
import org.apache.kafka.common.header.Headers;
import org.jspecify.annotations.Nullable;

/** Decodes the records of a topic into one reused {@link Event}. Not thread-safe. */
public interface EventDecoder {
  /** Decodes one record; it is rejected if it is not of the decoder's format. */
  RowOutcome decode(byte[] value, Headers headers);

  /** As {@link #decode}, but a tombstone is skipped. */
  default RowOutcome read(byte @Nullable [] value, Headers headers) {
    return value == null ? RowOutcome.skipped("it has no value") : decode(value, headers);
  }
}
