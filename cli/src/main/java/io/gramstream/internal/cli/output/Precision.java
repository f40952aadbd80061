package io.gramstream.internal.cli.output;

import com.fasterxml.jackson.core.io.NumberOutput;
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

/** How many digits a saved path keeps. */
public enum Precision {
  SINGLE,
  DOUBLE;

  /** Figures that say the same when they are too small for a float, and become 0. */
  private static final Set<String> MAY_VANISH = Set.of("kkt", "p_value", "p_values");

  /**
   * The record with each number as the shortest decimal that gives its nearest float.
   *
   * @throws SaveException if a number is outside the range of this precision
   */
  public PathRecord round(PathRecord fit) {
    return this == DOUBLE ? fit : (PathRecord) Objects.requireNonNull(single(fit, ""));
  }

  private static @Nullable Object single(@Nullable Object value, String field) {
    if (value instanceof IndexedRecord record) {
      IndexedRecord copy = (IndexedRecord) AvroModel.INSTANCE.newRecord(null, record.getSchema());
      for (Schema.Field part : record.getSchema().getFields()) {
        copy.put(part.pos(), single(record.get(part.pos()), part.name()));
      }
      return copy;
    }
    if (value instanceof Map<?, ?> map) {
      Map<Object, @Nullable Object> copy = new LinkedHashMap<>();
      map.forEach((key, entry) -> copy.put(key, single(entry, field)));
      return copy;
    }
    if (value instanceof List<?> items) {
      return items.stream().map(item -> single(item, field)).toList();
    }
    if (value instanceof Double number) {
      float near = number.floatValue();
      boolean vanishes = number != 0 && Math.abs(near) < Float.MIN_NORMAL;
      if (Float.isInfinite(near) || (vanishes && !MAY_VANISH.contains(field))) {
        throw new SaveException(
            "%s in %s is outside the range of single precision; use --precision double"
                .formatted(number, Spelling.quote(field)));
      }
      return Double.valueOf(NumberOutput.toString(near, true));
    }
    return value;
  }
}
