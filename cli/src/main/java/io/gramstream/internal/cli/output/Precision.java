package io.gramstream.internal.cli.output;

import com.fasterxml.jackson.core.io.NumberOutput;
import io.gramstream.internal.cli.terminal.CommandException;
import io.gramstream.internal.schemas.AvroModel;
import io.gramstream.internal.solver.text.Spelling;
import io.gramstream.schemas.PathRecord;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.apache.avro.Schema;
import org.apache.avro.generic.IndexedRecord;
import org.jspecify.annotations.Nullable;

/** The floating-point precision of saved paths. */
public enum Precision {
  SINGLE,
  DOUBLE;

  /** Fields that may underflow to 0 with no loss of meaning. */
  private static final Set<String> MAY_UNDERFLOW = Set.of("kkt", "p_value", "p_values");

  /**
   * The record with each number as the shortest decimal that gives its nearest float.
   *
   * @throws CommandException if a number is outside the range of this precision
   */
  public PathRecord round(PathRecord fit) {
    return this == DOUBLE ? fit : (PathRecord) Objects.requireNonNull(toSingle(fit, ""));
  }

  private static @Nullable Object toSingle(@Nullable Object value, String field) {
    if (value instanceof IndexedRecord record) {
      IndexedRecord copy = (IndexedRecord) AvroModel.INSTANCE.newRecord(null, record.getSchema());
      for (Schema.Field part : record.getSchema().getFields()) {
        copy.put(part.pos(), toSingle(record.get(part.pos()), part.name()));
      }
      return copy;
    }
    if (value instanceof Map<?, ?> map) {
      Map<Object, @Nullable Object> copy = new LinkedHashMap<>();
      map.forEach((key, entry) -> copy.put(key, toSingle(entry, field)));
      return copy;
    }
    if (value instanceof List<?> items) {
      return items.stream().map(item -> toSingle(item, field)).toList();
    }
    if (value instanceof Double number) {
      float nearest = number.floatValue();
      boolean underflows = number != 0 && Math.abs(nearest) < Float.MIN_NORMAL;
      if (Float.isInfinite(nearest) || (underflows && !MAY_UNDERFLOW.contains(field))) {
        throw CommandException.failed(
            "%s in %s is outside the range of single precision; use --precision double"
                .formatted(number, Spelling.quote(field)));
      }
      return Double.valueOf(NumberOutput.toString(nearest, true));
    }
    return value;
  }
}
