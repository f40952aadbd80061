package io.gramstream.internal.engine.decode;

import java.util.List;
import java.util.function.Function;
import org.apache.avro.Schema;

/** One step of a compiled plan: it reads or skips one Avro value. */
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

  /** Reads a union's index, and runs the step of that branch. */
  static AvroStep union(Schema union, Function<Schema, AvroStep> branch) {
    AvroStep[] branches = union.getTypes().stream().map(branch).toArray(AvroStep[]::new);
    return in -> branches[in.readIndex(branches.length, "a union")].run(in);
  }

  /**
   * Runs a step for each item of an array or map. To bound work, an empty item counts as a byte.
   */
  static AvroStep forEachItem(AvroStep item) {
    return in -> {
      in.enter();
      long budget = in.remaining();
      for (long count = in.readBlockCount(1); count > 0; count = in.readBlockCount(1)) {
        budget -= count;
        if (budget < 0) {
          throw in.malformed("an array has more items than bytes");
        }
        for (long i = 0; i < count; i++) {
          item.run(in);
        }
      }
      in.leave();
    };
  }
}
