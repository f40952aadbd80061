package io.gramstream.internal.features.formula;

import io.gramstream.internal.features.expression.Expression;
import io.gramstream.internal.features.expression.FieldReader;
import io.gramstream.internal.features.expression.KeyedValues;
import io.gramstream.internal.features.expression.Notation;
import io.gramstream.internal.features.expression.Tokenizer;
import java.util.function.Consumer;
import java.util.function.DoubleSupplier;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A variable or function call in a formula: an operand of {@code :}. It expands one value into
 * columns, each identified by a <i>part</i>: a factor's level, a basis function's number, a map's
 * key.
 */
public interface Atom {
  /** The text before and after the part in a column's name. */
  record Affixes(String prefix, String suffix) {}

  String text(Notation notation);

  /** The atom's short name in {@code fit} keys: {@code cut} for {@code factor(cut)}. */
  default String alias() {
    return text(Notation.NAME);
  }

  default Affixes affixes() {
    return new Affixes(text(Notation.NAME) + "[", "]");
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
    public String text(Notation notation) {
      return value.text(notation);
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
    public String text(Notation notation) {
      String ref = reference == null ? "" : ",ref=" + Tokenizer.quoted(reference, '"');
      return "factor(" + value.text(notation) + ref + ")";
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
      Supplier<@Nullable String> levels = reader.levels(value);
      return entries -> {
        String level = levels.get();
        if (level != null && !level.equals(reference)) {
          entries.add(level, 1);
        }
      };
    }
  }

  /** Imputes 0. The reader has recorded the cause, and drops the row unless 0 is allowed. */
  static double zeroIfNaN(double value) {
    return Double.isNaN(value) ? 0 : value;
  }
}
