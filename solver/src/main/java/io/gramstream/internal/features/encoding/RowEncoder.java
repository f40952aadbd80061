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

/** Turns whatever an {@link Event} holds into one model's {@link Row}. Not thread-safe. */
public final class RowEncoder {
  private final RowSpec design;
  private final FieldReader reading;
  private final DoubleSupplier[] targets;
  private final FeatureEncoder features;
  private final SparseSink sparse;
  private final DoubleSupplier weight;
  private final GroupTimeFoldEncoder placer;

  /** An encoder that has claimed its fields in the event. */
  public RowEncoder(RowSpec design, GroupTimeFold placement, Event event) {
    this.design = design;
    FieldReader reading = new FieldReader(event);
    this.reading = reading;
    targets =
        design.formula().targets().stream()
            .map(t -> design.response().bind(t, reading))
            .toArray(DoubleSupplier[]::new);
    features = new FeatureEncoder(design, reading);
    sparse = SparseSink.into(features.row());
    weight = Expression.fieldOr(design.weight(), 1, reading);
    placer = new GroupTimeFoldEncoder(placement, reading);
  }

  /** The row of the event last accepted. The next call of {@link #encode} overwrites it. */
  public Row row() {
    return features.row();
  }

  /**
   * Encodes the event's present values.
   *
   * @param offset the event's position: in files, the number of rows before it
   * @param timestamp its time, for a model that names no field for that
   */
  public RowOutcome encode(int partition, long offset, long timestamp) {
    Row row = row();
    double shift = features.encode(sparse);
    // Nothing can stand in for the rest.
    for (int k = 0; k < targets.length; k++) {
      row.dense()[k] = targets[k].getAsDouble();
    }
    design.response().apply(shift, targets.length, row, reading);
    row.setWeight(weight.getAsDouble());
    if (row.weight() < 0) {
      String field = quote(String.valueOf(design.weight()));
      reading.reject("the weight " + field + " is negative: " + Numbers.format(row.weight()));
    }
    placer.place(row, partition, offset, timestamp);
    return reading.outcome();
  }
}
