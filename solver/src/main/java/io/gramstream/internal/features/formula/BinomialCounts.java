package io.gramstream.internal.features.formula;

import static io.gramstream.internal.solver.text.Spelling.quote;

import io.gramstream.internal.features.expression.Expression;
import io.gramstream.internal.features.expression.FieldReader;
import io.gramstream.internal.features.expression.Notation;
import io.gramstream.internal.features.expression.Numbers;
import java.util.function.DoubleSupplier;

/**
 * The target {@code cbind(successes, failures)}. Its value is the share of successes, and its
 * trials multiply the row's weight.
 */
public record BinomialCounts(Expression successes, Expression failures) implements Expression {
  @Override
  public String text(Notation notation) {
    return "cbind(" + successes.text(notation) + "," + failures.text(notation) + ")";
  }

  @Override
  public DoubleSupplier bind(FieldReader reader) {
    DoubleSupplier hits = count(successes, reader);
    DoubleSupplier trials = bindTrials(reader);
    return () -> {
      double part = hits.getAsDouble();
      double all = trials.getAsDouble();
      return all == 0 ? 0 : part / all;
    };
  }

  public DoubleSupplier bindTrials(FieldReader reader) {
    DoubleSupplier hits = count(successes, reader);
    DoubleSupplier misses = count(failures, reader);
    return () -> hits.getAsDouble() + misses.getAsDouble();
  }

  private static DoubleSupplier count(Expression count, FieldReader reader) {
    DoubleSupplier number = count.bind(reader);
    return () -> {
      double value = number.getAsDouble();
      if (value < 0) {
        reader.reject(
            "%s is %s, and a count cannot be negative"
                .formatted(quote(count.label()), Numbers.format(value)));
      }
      return value;
    };
  }
}
