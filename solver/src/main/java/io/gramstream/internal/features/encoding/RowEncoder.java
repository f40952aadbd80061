package io.gramstream.internal.features.encoding;

import static io.gramstream.internal.solver.text.Spelling.quote;

import io.gramstream.internal.features.expression.Event;
import io.gramstream.internal.features.expression.Expression;
import io.gramstream.internal.features.expression.FieldReader;
import io.gramstream.internal.features.expression.Numbers;
import io.gramstream.internal.features.expression.RowOutcome;
import io.gramstream.internal.features.formula.GroupTimeFold;
import io.gramstream.internal.features.formula.Row;
import io.gramstream.internal.features.formula.RowSpec;
import io.gramstream.internal.features.formula.SparseSink;
import java.util.function.DoubleSupplier;

/** Encodes the current {@link Event} as one model's {@link Row}. Not thread-safe. */
public final class RowEncoder {
  private final RowSpec rowSpec;
  private final FieldReader reader;
  private final DoubleSupplier[] targets;
  private final FeatureEncoder features;
  private final SparseSink sparse;
  private final DoubleSupplier weight;
  private final GroupTimeFoldEncoder groupTimeFold;

  /** Registers the model's fields in the event. */
  public RowEncoder(RowSpec rowSpec, GroupTimeFold keys, Event event) {
    this.rowSpec = rowSpec;
    reader = new FieldReader(event);
    targets =
        rowSpec.formula().targets().stream()
            .map(t -> rowSpec.response().bind(t, reader))
            .toArray(DoubleSupplier[]::new);
    features = new FeatureEncoder(rowSpec, reader);
    sparse = SparseSink.into(features.row());
    weight = Expression.fieldOr(rowSpec.weight(), 1, reader);
    groupTimeFold = new GroupTimeFoldEncoder(keys, reader);
  }

  /** The row of the event last accepted. The next call of {@link #encode} overwrites it. */
  public Row row() {
    return features.row();
  }

  /**
   * Encodes the event's current values.
   *
   * @param offset the event's position: in files, the number of rows before it
   * @param timestamp its time, for a model that names no field for that
   */
  public RowOutcome encode(int partition, long offset, long timestamp) {
    Row row = row();
    double modelOffset = features.encode(sparse);
    // Only features and the offset may be imputed as 0; what follows may not.
    for (int k = 0; k < targets.length; k++) {
      row.dense()[k] = targets[k].getAsDouble();
    }
    rowSpec.response().applyOffset(modelOffset, targets.length, row, reader);
    row.setWeight(weight.getAsDouble());
    if (row.weight() < 0) {
      String field = quote(String.valueOf(rowSpec.weight()));
      reader.reject("the weight " + field + " is negative: " + Numbers.format(row.weight()));
    }
    groupTimeFold.encode(row, partition, offset, timestamp);
    return reader.outcome();
  }
}
