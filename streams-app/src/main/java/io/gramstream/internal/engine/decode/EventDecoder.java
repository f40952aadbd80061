package io.gramstream.internal.engine.decode;

import io.gramstream.internal.client.JsonCollections;
import io.gramstream.internal.features.expression.Event;
import io.gramstream.internal.features.expression.RowOutcome;
import org.apache.kafka.common.header.Headers;
import org.jspecify.annotations.Nullable;

/** Fills one {@link Event} from the records of a topic, one after another. Not thread-safe. */
public interface EventDecoder {
  /** How deep the values of an event may nest. */
  int MAX_DEPTH = JsonCollections.MAX_DEPTH;

  /** Decodes one record; it is rejected if it is not of the decoder's format. */
  RowOutcome decode(byte[] value, Headers headers);

  /** The same for a record that may be a tombstone, which is skipped. */
  default RowOutcome read(byte @Nullable [] value, Headers headers) {
    return value == null ? RowOutcome.skipped("it has no value") : decode(value, headers);
  }
}
