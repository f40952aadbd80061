package io.gramstream.internal.engine.decode;

import io.gramstream.internal.engine.config.EventEncoding;
import io.gramstream.internal.engine.config.ModelConfig;
import io.gramstream.internal.features.expression.Event;
import io.gramstream.internal.features.expression.RowOutcome;
import io.gramstream.internal.schemas.SchemaId;
import io.gramstream.schemas.RecordFormatException;
import java.util.List;
import java.util.function.Function;
import org.apache.avro.Schema;

/** Makes the decoders of an application's topics. Thread-safe. */
public final class EventDecoders {
  /** Where the schemas of events come from. */
  public interface Schemas {
    /**
     * The schemas of one topic, by id. Both this and the function may wait for a registry, and the
     * function throws a {@link RecordFormatException} for an id that no good event can have.
     */
    Function<SchemaId, Schema> of(String topic);
  }

  private final Schemas schemas;

  /** Decoders that know no Avro schema. */
  public EventDecoders() {
    this(
        topic ->
            id -> {
              throw new RecordFormatException(id + " is unknown");
            });
  }

  public EventDecoders(Schemas schemas) {
    this.schemas = schemas;
  }

  /**
   * A decoder of the fields that the event has by now.
   *
   * @param models those that read the topic, and have claimed these fields
   */
  public EventDecoder of(List<ModelConfig> models, Event event) {
    EventEncoding encoding = models.get(0).encoding();
    EventDecoder avro = new AvroDecoder(event, schemas.of(models.get(0).topic().orElse("")));
    if (!encoding.json()) {
      return avro;
    }
    JsonDecoder json = new JsonDecoder(event);
    if (encoding.avro()) {
      return (value, headers) ->
          SchemaId.marks(value, headers) ? avro.decode(value, headers) : json.decode(value);
    }
    return (value, headers) -> {
      RowOutcome outcome = json.decode(value);
      return outcome.isAccepted() || !SchemaId.marks(value, headers)
          ? outcome
          : RowOutcome.rejected(
              outcome.cause() + "; if it is Avro, the model needs 'format: avro'");
    };
  }
}
