package io.gramstream.internal.engine.registry;

import io.gramstream.internal.engine.config.ModelConfig;
import io.gramstream.internal.engine.decode.EventDecoder;
import io.gramstream.internal.engine.decode.EventFormat;
import io.gramstream.internal.features.expression.Event;
import io.gramstream.internal.schemas.SchemaId;
import io.gramstream.schemas.RecordFormatException;
import java.util.List;
import java.util.function.Function;
import org.apache.avro.Schema;

/**
 * A factory of the decoders of an application's topics. Thread-safe.
 *
 * @param schemasByTopic gives a topic's lookup of writer schemas. Both may wait for a registry, and
 *     the lookup throws a {@link RecordFormatException} for an id that no valid event can have
 */
public record EventDecoders(Function<String, Function<SchemaId, Schema>> schemasByTopic) {
  /**
   * A decoder of the fields that are registered in the event so far.
   *
   * @param models those that read the topic, and have registered these fields
   */
  public EventDecoder of(List<ModelConfig> models, Event event) {
    ModelConfig first = models.get(0);
    return EventFormat.decoder(
        first.input().formats(), event, schemasByTopic.apply(first.topic().orElse("")));
  }
}
