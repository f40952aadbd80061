package io.gramstream.internal.engine.decode;

import io.gramstream.internal.client.ValueSink;
import io.gramstream.internal.features.expression.Event;
import io.gramstream.internal.features.expression.EventField;
import io.gramstream.schemas.RecordFormatException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.apache.avro.Schema;
import org.jspecify.annotations.Nullable;

/**
 * Compiles a writer's schema to steps that put the wanted fields in an event, and skip the rest.
 */
final class AvroPlan {
  private record Place(FieldTree node, int depth) {}

  private final Event event;
  private final int[] depths;
  private final AvroSkipSteps skips = new AvroSkipSteps();

  /** A named type can be reached in many ways, and is compiled once for each place. */
  private final IdentityHashMap<Schema, Map<Place, AvroStep>> compiled = new IdentityHashMap<>();

  /** {@code depths} is how deep each slot's value lay: a key with a dot outranks a nested one. */
  AvroPlan(Event event, int[] depths) {
    this.event = event;
    this.depths = depths;
  }

  /** The step for a whole event. */
  AvroStep of(Schema schema, FieldTree root) {
    return switch (schema.getType()) {
      case UNION -> AvroStep.union(schema, branch -> of(branch, root));
      case RECORD, MAP -> inside(schema, root, 0);
      default ->
          in -> {
            throw new RecordFormatException(
                "it is of the type " + schema.getType().getName() + ", not a record");
          };
    };
  }

  /** Looks for the node's children among a record's fields, or a map's keys. */
  private AvroStep inside(Schema schema, FieldTree node, int depth) {
    if (schema.getType() == Schema.Type.MAP) {
      Map<String, AvroStep> wanted = new HashMap<>();
      node.children()
          .forEach((key, child) -> wanted.put(key, value(schema.getValueType(), child, depth)));
      AvroStep skip = skips.over(schema.getValueType());
      return AvroStep.each(in -> wanted.getOrDefault(in.readString(), skip).run(in));
    }
    List<AvroStep> steps = new ArrayList<>();
    Set<String> taken = new HashSet<>();
    for (Schema.Field field : schema.getFields()) {
      AvroStep step = null;
      for (String name : names(field, schema)) {
        FieldTree child = node.child(name);
        if (child != null && taken.add(name)) {
          step = both(step, value(field.schema(), child, depth));
        }
      }
      steps.add(step == null ? skips.over(field.schema()) : step);
    }
    return AvroSkipSteps.join(steps);
  }

  /** A renamed field still answers to its aliases, unless another field has taken such a name. */
  private static List<String> names(Schema.Field field, Schema record) {
    List<String> names = new ArrayList<>(List.of(field.name()));
    field.aliases().stream().filter(alias -> record.getField(alias) == null).forEach(names::add);
    return names;
  }

  private AvroStep value(Schema schema, FieldTree node, int depth) {
    Map<Place, AvroStep> byPlace = compiled.computeIfAbsent(schema, unused -> new HashMap<>());
    Place place = new Place(node, depth);
    AvroStep step = byPlace.get(place);
    if (step == null) {
      step = compile(schema, node, depth);
      byPlace.put(place, step);
    }
    return step;
  }

  private AvroStep compile(Schema schema, FieldTree node, int depth) {
    if (schema.isUnion()) {
      return AvroStep.union(schema, branch -> value(branch, node, depth));
    }
    AvroStep own = node.slot() == FieldTree.NO_SLOT ? null : ranked(schema, node.slot(), depth);
    boolean isObject =
        schema.getType() == Schema.Type.RECORD || schema.getType() == Schema.Type.MAP;
    if (isObject && node.hasChildren()) {
      return both(own, inside(schema, node, depth + 1));
    }
    return own == null ? skips.over(schema) : own;
  }

  private AvroStep ranked(Schema schema, int slot, int depth) {
    EventField field = event.fields().get(slot);
    AvroStep read = field.is(EventField.Kind.ITEMS) ? items(schema, slot) : null;
    AvroStep step =
        read != null
            ? read
            : new AvroScalarSteps(new ValueSink.Slot(event, slot, field.kinds()))
                .read(schema, skips);
    if (!field.name().contains(".")) {
      return step;
    }
    AvroStep skip = skips.over(schema);
    return in -> {
      if (depth <= depths[slot]) {
        depths[slot] = depth;
        step.run(in);
      } else {
        skip.run(in);
      }
    };
  }

  /** Reads an array, or a map or record as a map; null for any other type. */
  private @Nullable AvroStep items(Schema schema, int slot) {
    ValueSink.Item item = new ValueSink.Item();
    AvroScalarSteps scalars = new AvroScalarSteps(item);
    AvroStep all =
        switch (schema.getType()) {
          case ARRAY -> AvroStep.each(scalars.read(schema.getElementType(), skips));
          case MAP -> {
            AvroStep value = scalars.read(schema.getValueType(), skips);
            yield AvroStep.each(
                in -> {
                  item.under(in.readString());
                  value.run(in);
                });
          }
          case RECORD -> {
            List<AvroStep> steps = new ArrayList<>();
            for (Schema.Field field : schema.getFields()) {
              steps.add(in -> item.under(field.name()));
              steps.add(scalars.read(field.schema(), skips));
            }
            yield AvroStep.record(steps);
          }
          default -> null;
        };
    if (all == null) {
      return null;
    }
    boolean isArray = schema.getType() == Schema.Type.ARRAY;
    return in -> {
      item.into(isArray ? event.setArray(slot) : event.setMap(slot));
      all.run(in);
    };
  }

  /** Reads the same bytes twice, as when one model's map holds another's field. */
  private static AvroStep both(@Nullable AvroStep first, AvroStep second) {
    if (first == null) {
      return second;
    }
    return in -> {
      int start = in.position();
      first.run(in);
      in.returnTo(start);
      second.run(in);
    };
  }
}
