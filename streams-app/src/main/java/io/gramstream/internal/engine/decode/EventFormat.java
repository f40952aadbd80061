package io.gramstream.internal.engine.decode;

import io.gramstream.internal.features.expression.Event;
import io.gramstream.internal.features.expression.RowOutcome;
import io.gramstream.internal.schemas.SchemaId;
import java.util.EnumMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.BiFunction;
import java.util.function.BiPredicate;
import java.util.function.Function;
import org.apache.avro.Schema;
import org.apache.kafka.common.header.Headers;

/**
 * The formats of a topic's events: the values of a model's key {@code format}. To add one, add a
 * constant and its {@link EventDecoder}.
 */
@SuppressWarnings("ImmutableEnumChecker") // The functions hold no state.
public enum EventFormat {
  /** Has no magic byte, so it is the format of any record that no other format recognises. */
  JSON("JSON", false, (value, headers) -> false, (event, schemas) -> new JsonDecoder(event)),
  AVRO("Avro", true, SchemaId::isPresentIn, AvroDecoder::new);

  private static final EventFormat[] ALL = values();

  private final String displayName;
  private final boolean needsSchemas;
  private final BiPredicate<byte[], Headers> recognises;
  private final BiFunction<Event, Function<SchemaId, Schema>, EventDecoder> newDecoder;

  EventFormat(
      String displayName,
      boolean needsSchemas,
      BiPredicate<byte[], Headers> recognises,
      BiFunction<Event, Function<SchemaId, Schema>, EventDecoder> newDecoder) {
    this.displayName = displayName;
    this.needsSchemas = needsSchemas;
    this.recognises = recognises;
    this.newDecoder = newDecoder;
  }

  /** The format that a record's first bytes or headers indicate. */
  public static EventFormat detect(byte[] value, Headers headers) {
    for (EventFormat format : ALL) {
      if (format.recognises.test(value, headers)) {
        return format;
      }
    }
    return JSON;
  }

  /** A decoder for a topic that has these formats, one at least. */
  public static EventDecoder decoder(
      List<EventFormat> formats, Event event, Function<SchemaId, Schema> schemas) {
    Map<EventFormat, EventDecoder> decoders = new EnumMap<>(EventFormat.class);
    formats.forEach(format -> decoders.put(format, format.newDecoder.apply(event, schemas)));
    EventDecoder first = decoders.values().iterator().next();
    if (formats.size() > 1) {
      return (value, headers) ->
          decoders.getOrDefault(detect(value, headers), first).decode(value, headers);
    }
    return (value, headers) -> {
      RowOutcome outcome = first.decode(value, headers);
      EventFormat detected = outcome.isAccepted() ? JSON : detect(value, headers);
      return detected == JSON || formats.contains(detected)
          ? outcome
          : RowOutcome.rejected(
              "%s; if it is %s, the model needs 'format: %s'"
                  .formatted(outcome.cause(), detected.displayName, detected));
    };
  }

  /**
   * Converts whole records to the JSON that gives models the same values. The function is not
   * thread-safe, and throws a {@code RecordFormatException} for a record that it cannot convert.
   */
  public BiFunction<byte[], Headers, byte[]> jsonConverter(Function<SchemaId, Schema> schemas) {
    return switch (this) {
      case JSON -> (value, headers) -> value;
      case AVRO -> AvroDecoder.jsonConverter(schemas);
    };
  }

  /** Whether its events can be read only with schema files or a schema registry. */
  public boolean needsSchemas() {
    return needsSchemas;
  }

  /** The name in a sentence. */
  public String displayName() {
    return displayName;
  }

  /** The name in a model file. */
  @Override
  public String toString() {
    return name().toLowerCase(Locale.ROOT);
  }
}
