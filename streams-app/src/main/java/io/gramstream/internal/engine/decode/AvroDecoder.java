package io.gramstream.internal.engine.decode;

import io.gramstream.internal.features.expression.Event;
import io.gramstream.internal.features.expression.RowOutcome;
import io.gramstream.internal.schemas.SchemaId;
import io.gramstream.schemas.RecordFormatException;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.BiFunction;
import java.util.function.Function;
import org.apache.avro.Schema;
import org.apache.kafka.common.header.Headers;

/** Fills an {@link Event} from Avro in any framing, by a plan for each writer's schema. */
final class AvroDecoder implements EventDecoder {
  private static final int MAX_PLANS = 256;

  private final Event event;
  private final Function<SchemaId, Schema> schemas;
  private final FieldTree root;
  private final int[] depths;

  /** From the least recently used. */
  private final Map<SchemaId, AvroStep> plans = new LinkedHashMap<>(16, 0.75f, true);

  /** {@code schemas} throws a {@link RecordFormatException} for an id that no event can have. */
  AvroDecoder(Event event, Function<SchemaId, Schema> schemas) {
    this.event = event;
    this.schemas = schemas;
    root = FieldTree.of(event.fields());
    depths = new int[event.fields().size()];
  }

  @Override
  public RowOutcome decode(byte[] value, Headers headers) {
    SchemaId.Found found;
    AvroStep plan;
    try {
      found = SchemaId.find(value, headers);
      plan = plan(found.id());
    } catch (RecordFormatException e) {
      return RowOutcome.rejected("not readable as Avro: " + e.getMessage());
    }
    return run(plan, new AvroCursor(value, found.start()), found.id());
  }

  /** See {@link EventFormat#jsonConverter}. */
  static BiFunction<byte[], Headers, byte[]> jsonConverter(Function<SchemaId, Schema> schemas) {
    Map<SchemaId, UnframedAvroDecoder> decoders = new HashMap<>();
    return (value, headers) -> {
      SchemaId.Found found = SchemaId.find(value, headers);
      return decoders
          .computeIfAbsent(found.id(), id -> new UnframedAvroDecoder(schemas.apply(id)))
          .json(Arrays.copyOfRange(value, found.start(), value.length));
    };
  }

  /** A reader of records that have this schema, and no framing. */
  Function<byte[], RowOutcome> bodies(Schema schema) {
    AvroStep plan = compile(schema);
    return body -> run(plan, new AvroCursor(body, 0), "its schema");
  }

  private RowOutcome run(AvroStep plan, AvroCursor in, Object schema) {
    event.clear();
    Arrays.fill(depths, Integer.MAX_VALUE);
    try {
      plan.run(in);
      if (in.remaining() > 0) {
        throw in.damage("more follows its end");
      }
      return RowOutcome.ACCEPTED;
    } catch (RecordFormatException e) {
      return RowOutcome.rejected("not Avro of " + schema + ": " + e.getMessage());
    }
  }

  private AvroStep plan(SchemaId id) {
    AvroStep plan = plans.get(id);
    if (plan == null) {
      plan = compile(schemas.apply(id));
      plans.put(id, plan);
      if (plans.size() > MAX_PLANS) {
        plans.remove(plans.keySet().iterator().next());
      }
    }
    return plan;
  }

  private AvroStep compile(Schema schema) {
    try {
      return new AvroPlan(event, depths).of(schema, root);
    } catch (RecordFormatException e) {
      return in -> {
        throw e;
      };
    }
  }
}
