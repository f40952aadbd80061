package io.gramstream.internal.features.expression;

import java.time.LocalDate;
import java.util.Map;
import java.util.Objects;
import java.util.function.DoubleSupplier;
import java.util.function.DoubleUnaryOperator;
import java.util.function.LongToIntFunction;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** A numeric expression over one field of an event. */
public sealed interface Expression {
  /** The functions of one argument, by name. */
  Map<String, DoubleUnaryOperator> FUNCTIONS =
      Map.of(
          "log", Math::log,
          "log1p", Math::log1p,
          "sqrt", Math::sqrt,
          "exp", Math::exp,
          "abs", Math::abs);

  /** The field that it reads. */
  String field();

  /** The expression without spaces, its field's name passed through {@code names}. */
  String text(UnaryOperator<String> names);

  /** Compiles the expression against the reader's event; NaN is a missing or invalid value. */
  DoubleSupplier bind(FieldReader reader);

  default String label() {
    return text(UnaryOperator.identity());
  }

  /** The value of a field, or a constant where the model names none. */
  static DoubleSupplier fieldOr(@Nullable String field, double value, FieldReader reader) {
    return field == null ? () -> value : new FieldReference(field).bind(reader);
  }

  /** A reference to a field. */
  record FieldReference(String field) implements Expression {
    @Override
    public String text(UnaryOperator<String> names) {
      return names.apply(field);
    }

    @Override
    public DoubleSupplier bind(FieldReader reader) {
      int slot = reader.register(field, EventField.Usage.NUMBER);
      return () -> reader.number(slot);
    }
  }

  /**
   * One of {@link #FUNCTIONS}, or {@code pow(x,k)}, applied to a value.
   *
   * @param exponent that of {@code pow}, as it was written; else null
   */
  record FunctionCall(String function, Expression argument, @Nullable String exponent)
      implements Expression {
    @Override
    public String field() {
      return argument.field();
    }

    @Override
    public String text(UnaryOperator<String> names) {
      return function + "(" + argument.text(names) + (exponent == null ? "" : "," + exponent) + ")";
    }

    @Override
    public DoubleSupplier bind(FieldReader reader) {
      DoubleUnaryOperator operator =
          exponent == null
              ? Objects.requireNonNull(FUNCTIONS.get(function))
              : power(Numbers.parse(exponent));
      DoubleSupplier inner = argument.bind(reader);
      String label = label();
      return () -> {
        double x = inner.getAsDouble();
        return Double.isNaN(x) ? x : reader.checked(operator.applyAsDouble(x), label);
      };
    }

    private static DoubleUnaryOperator power(double exponent) {
      return x -> Math.pow(x, exponent);
    }
  }

  /** The hour, weekday or month of a time, in UTC. */
  record DatePart(String part, String field) implements Expression {
    /**
     * Hours run from 0 to 23, weekdays from 1 for Monday to 7 (1970 began on a Thursday), and
     * months from 1 to 12.
     */
    public static final Map<String, LongToIntFunction> PARTS =
        Map.of(
            "hour", time -> (int) (Math.floorMod(time, Times.DAY) / Times.HOUR),
            "weekday", time -> Math.floorMod(Math.floorDiv(time, Times.DAY) + 3, 7) + 1,
            "month", time -> LocalDate.ofEpochDay(Math.floorDiv(time, Times.DAY)).getMonthValue());

    @Override
    public String text(UnaryOperator<String> names) {
      return part + "(" + names.apply(field) + ")";
    }

    @Override
    public DoubleSupplier bind(FieldReader reader) {
      int slot = reader.register(field, EventField.Usage.TIME);
      LongToIntFunction partOf = Objects.requireNonNull(PARTS.get(part));
      return () -> {
        long time = reader.time(slot);
        return time == Times.NONE ? Double.NaN : partOf.applyAsInt(time);
      };
    }
  }
}
