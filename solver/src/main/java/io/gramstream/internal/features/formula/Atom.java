package io.gramstream.internal.features.formula;

import io.gramstream.internal.features.expression.EventField;
import io.gramstream.internal.features.expression.Expression;
import io.gramstream.internal.features.expression.FactorLevels;
import io.gramstream.internal.features.expression.FieldReader;
import io.gramstream.internal.features.expression.KeyedValues;
import io.gramstream.internal.features.expression.Tokenizer;
import java.util.function.Consumer;
import java.util.function.DoubleSupplier;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A variable or function call in a formula: an operand of {@code :}. It expands one field into
 * columns, each identified by a <i>part</i>: a factor's level, a basis function's number, a map's
 * key.
 */
public interface Atom {
  /** The text before and after the part in a column's name. */
  record Affixes(String prefix, String suffix) {}

  /** The atom in formula syntax, its field's name passed through {@code names}. */
  String text(UnaryOperator<String> names);

  /** The atom's short name in {@code fit} keys: {@code cut} for {@code factor(cut)}. */
  default String alias() {
    return text(UnaryOperator.identity());
  }

  default Affixes affixes() {
    return new Affixes(text(UnaryOperator.identity()) + "[", "]");
  }

  /**
   * The parts, in order, of a dense atom (the same columns in every row); else empty. Lazy, since
   * the columns of every term are counted before any is made.
   */
  default Stream<String> denseParts() {
    return Stream.empty();
  }

  /** Compiles the atom to a writer of the event's columns. A dense atom writes them all. */
  Consumer<KeyedValues<String>> bind(FieldReader reader);

  /** A single number. */
  record Numeric(Expression value) implements Atom {

    @Override
    public String text(UnaryOperator<String> names) {
      return value.text(names);
    }

    @Override
    public Affixes affixes() {
      return new Affixes(value.label(), "");
    }

    @Override
    public Stream<String> denseParts() {
      return Stream.of("");
    }

    @Override
    public Consumer<KeyedValues<String>> bind(FieldReader reader) {
      DoubleSupplier number = value.bind(reader);
      return entries -> entries.add("", zeroIfNaN(number.getAsDouble()));
    }
  }

  /** One-hot encoding: an indicator for each level but the reference, if there is one. */
  record Factor(Expression value, @Nullable String reference) implements Atom {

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
    public Affixes affixes() {
      return new Affixes(value.label() + "=", "");
    }

    @Override
    public Consumer<KeyedValues<String>> bind(FieldReader reader) {
      if (value instanceof Expression.FieldReference column) {
        int slot = reader.register(column.field(), EventField.Usage.TEXT);
        return entries -> add(reader.level(slot), entries);
      }
      DoubleSupplier number = value.bind(reader);
      return entries -> {
        double x = number.getAsDouble();
        add(Double.isNaN(x) ? null : FactorLevels.ofNumber(x), entries);
      };
    }

    private void add(@Nullable String level, KeyedValues<String> entries) {
      if (level != null && !level.equals(reference)) {
        entries.add(level, 1);
      }
    }
  }

  /** Imputes 0. The reader has recorded the cause, and drops the row unless 0 is allowed. */
  static double zeroIfNaN(double value) {
    return Double.isNaN(value) ? 0 : value;
  }
}
