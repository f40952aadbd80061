package io.gramstream.internal.features.formula;

import io.gramstream.internal.features.expression.Expression;
import io.gramstream.internal.features.expression.FieldReader;
import io.gramstream.internal.features.expression.Notation;
import java.util.function.DoubleSupplier;
import org.jspecify.annotations.Nullable;

/**
 * The target {@code Surv(time, event)} or {@code Surv(start, stop, event)}. Its value is that of
 * the event; its times are among the {@link RowAttributes}.
 */
public record SurvivalTime(@Nullable Expression start, Expression stop, Expression event)
    implements Expression {
  @Override
  public String text(Notation notation) {
    String from = start == null ? "" : start.text(notation) + ",";
    return "Surv(" + from + stop.text(notation) + "," + event.text(notation) + ")";
  }

  @Override
  public DoubleSupplier bind(FieldReader reader) {
    return event.bind(reader);
  }
}
