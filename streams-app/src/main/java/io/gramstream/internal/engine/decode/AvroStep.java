package io.gramstream.internal.engine.decode;

import java.util.List;
import java.util.function.Function;
import org.apache.avro.Schema;

/** The part of a compiled plan that reads, or passes over, one Avro value. */
interface AvroStep {
  void run(AvroCursor in);

  /** A record's fields, one after another. */
  static AvroStep record(List<AvroStep> fields) {
    AvroStep[] steps = fields.toArray(AvroStep[]::new);
    return in -> {
      in.enter();
      for (AvroStep step : steps) {
        step.run(in);
      }
      in.leave();
    };
  }

  /** The branch that the value names. */
  static AvroStep union(Schema union, Function<Schema, AvroStep> branch) {
    AvroStep[] branches = union.getTypes().stream().map(branch).toArray(AvroStep[]::new);
    return in -> branches[in.readChoice(branches.length, "a union")].run(in);
  }

  /** Each item of an array, or entry of a map. One that takes no bytes counts as taking one. */
  static AvroStep each(AvroStep item) {
    return in -> {
      in.enter();
      long allowed = in.remaining();
      for (long count = in.readBlock(1); count > 0; count = in.readBlock(1)) {
        allowed -= count;
        if (allowed < 0) {
          throw in.damage("an array has more items than bytes");
        }
        for (long i = 0; i < count; i++) {
          item.run(in);
        }
      }
      in.leave();
    };
  }
}
