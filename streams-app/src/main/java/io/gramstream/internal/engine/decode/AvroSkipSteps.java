package io.gramstream.internal.engine.decode;

import io.gramstream.schemas.RecordFormatException;
import java.util.ArrayList;
import java.util.IdentityHashMap;
import java.util.List;
import org.apache.avro.Schema;

/**
 * Compiles the steps that skip Avro values. A value of fixed size is one jump, so decoding time is
 * proportional to an event's bytes, even if its schema nests millions of nulls.
 */
final class AvroSkipSteps {
  private static final int MAX_SCHEMA_DEPTH = 300;

  /** Caps a jump: longer than any event, and far from overflowing. */
  private static final long MAX_JUMP = 1L << 32;

  private record Jump(long bytes) implements AvroStep {
    @Override
    public void run(AvroCursor in) {
      in.skip(bytes);
    }
  }

  private final IdentityHashMap<Schema, AvroStep> records = new IdentityHashMap<>();
  private int depth;

  AvroStep skip(Schema schema) {
    if (++depth > MAX_SCHEMA_DEPTH) {
      throw new RecordFormatException(
          "its types are nested more than " + MAX_SCHEMA_DEPTH + " deep");
    }
    AvroStep step =
        switch (schema.getType()) {
          case NULL -> new Jump(0);
          case BOOLEAN -> new Jump(1);
          case FLOAT -> new Jump(Float.BYTES);
          case DOUBLE -> new Jump(Double.BYTES);
          case FIXED -> new Jump(schema.getFixedSize());
          case INT, LONG, ENUM -> AvroCursor::readLong;
          case STRING, BYTES -> in -> in.skip(in.readLength());
          case UNION -> AvroStep.union(schema, this::skip);
          case ARRAY -> array(skip(schema.getElementType()));
          case MAP -> map(skip(schema.getValueType()));
          case RECORD -> record(schema);
        };
    depth--;
    return step;
  }

  /** Combines the steps of a record's fields, and merges adjacent jumps. */
  static AvroStep join(List<AvroStep> fields) {
    List<AvroStep> steps = new ArrayList<>(List.of(new Jump(0)));
    for (AvroStep field : fields) {
      int last = steps.size() - 1;
      if (field instanceof Jump next && steps.get(last) instanceof Jump before) {
        steps.set(last, new Jump(Math.min(MAX_JUMP, before.bytes() + next.bytes())));
      } else {
        steps.add(field);
      }
    }
    if (steps.size() == 1) {
      return steps.get(0);
    }
    steps.removeIf(step -> step instanceof Jump jump && jump.bytes() == 0);
    return AvroStep.record(steps);
  }

  private AvroStep record(Schema schema) {
    AvroStep known = records.get(schema);
    if (known != null) {
      return known;
    }
    // A recursive record needs its own step before that is compiled, hence the indirection.
    AvroStep[] compiled = new AvroStep[1];
    records.put(schema, in -> compiled[0].run(in));
    List<AvroStep> fields = new ArrayList<>();
    for (Schema.Field field : schema.getFields()) {
      fields.add(skip(field.schema()));
    }
    compiled[0] = join(fields);
    records.put(schema, compiled[0]);
    return compiled[0];
  }

  private static AvroStep array(AvroStep item) {
    if (!(item instanceof Jump jump)) {
      return AvroStep.forEachItem(item);
    }
    long size = jump.bytes();
    return in -> {
      for (long count = in.readBlockCount(size); count > 0; count = in.readBlockCount(size)) {
        in.skip(count * size);
      }
    };
  }

  private static AvroStep map(AvroStep value) {
    return AvroStep.forEachItem(
        in -> {
          in.skip(in.readLength());
          value.run(in);
        });
  }
}
