package io.gramstream.internal.features.formula;

import io.gramstream.internal.features.expression.EventField;
import io.gramstream.internal.features.expression.Expression;
import io.gramstream.internal.features.expression.FactorLevels;
import io.gramstream.internal.features.expression.FieldReader;
import io.gramstream.internal.features.expression.KeyedValues;
import io.gramstream.internal.features.expression.Tokenizer;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.DoubleSupplier;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * What stands between the operators of a formula. It turns one field into columns, which it tells
 * apart by a part: a factor's part is the level.
 */
public interface Atom {
  /** The field that it reads. */
  String field();

  /** The atom as a formula spells it, its field's name passed through {@code names}. */
  String text(UnaryOperator<String> names);

  /** A shorter way to name the atom among the {@code fit} keys: {@code cut} for a factor. */
  default String alias() {
    return text(UnaryOperator.identity());
  }

  /** The name of the column with this part. */
  default String columnName(String part) {
    return beforePart() + part + afterPart();
  }

  default String beforePart() {
    return text(UnaryOperator.identity()) + "[";
  }

  default String afterPart() {
    return "]";
  }

  /** The parts of an atom that fills the same columns in every row, in order; else empty. */
  default List<String> denseParts() {
    return List.of();
  }

  /** Adds the columns of whichever event is being read. A dense atom adds all of its own. */
  Consumer<KeyedValues<String>> bind(FieldReader reading);

  /** A single number. */
  record Numeric(Expression value) implements Atom {
    @Override
    public String field() {
      return value.field();
    }

    @Override
    public String text(UnaryOperator<String> names) {
      return value.text(names);
    }

    @Override
    public String beforePart() {
      return value.label();
    }

    @Override
    public String afterPart() {
      return "";
    }

    @Override
    public List<String> denseParts() {
      return List.of("");
    }

    @Override
    public Consumer<KeyedValues<String>> bind(FieldReader reading) {
      DoubleSupplier number = value.bind(reading);
      return entries -> entries.add("", zeroIfAbsent(number.getAsDouble()));
    }
  }

  /** An indicator for each level but the reference, if there is one. */
  record Factor(Expression value, @Nullable String reference) implements Atom {
    @Override
    public String field() {
      return value.field();
    }

    @Override
    public String text(UnaryOperator<String> names) {
      String ref = reference == null ? "" : ",ref=" + Tokenizer.quoted(reference, '"');
      return "factor(" + value.text(names) + ref + ")";
    }

    @Override
    public String alias() {
      return value.label();
    }

    @Override
    public String beforePart() {
      return value.label() + "=";
    }

    @Override
    public String afterPart() {
      return "";
    }

    @Override
    public Consumer<KeyedValues<String>> bind(FieldReader reading) {
      if (value instanceof Expression.Plain) {
        int slot = reading.claim(field(), EventField.Kind.TEXT);
        return entries -> add(reading.level(slot), entries);
      }
      DoubleSupplier number = value.bind(reading);
      return entries -> {
        double x = number.getAsDouble();
        add(Double.isNaN(x) ? null : FactorLevels.computed(x), entries);
      };
    }

    private void add(@Nullable String level, KeyedValues<String> entries) {
      if (level != null && !level.equals(reference)) {
        entries.add(level, 1);
      }
    }
  }

  /** The reading knows why a value is absent; the row is only used if 0 may stand for it. */
  static double zeroIfAbsent(double value) {
    return Double.isNaN(value) ? 0 : value;
  }
}
