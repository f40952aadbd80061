package io.gramstream.internal.features.encoding;

import io.gramstream.internal.features.expression.FieldReader;
import io.gramstream.internal.features.expression.KeyedValues;
import io.gramstream.internal.features.formula.Atom;
import io.gramstream.internal.features.formula.Row;
import io.gramstream.internal.features.formula.SparseSink;
import io.gramstream.internal.features.formula.Term;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.DoubleSupplier;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** Writes one term's columns into a row: every product of one column from each of its atoms. */
final class TermEncoder {
  private static final int MAX_SPARSE_ENTRIES = 100_000;

  private final int index;
  private final String label;
  private final boolean dense;
  private final FieldReader reader;
  private final List<Consumer<KeyedValues<String>>> atoms = new ArrayList<>();
  private final List<KeyedValues<String>> expansions = new ArrayList<>();
  private final String[] parts;

  /** The fast path for a term that is one number, as most are: it needs no products. */
  private final @Nullable DoubleSupplier scalar;

  TermEncoder(Term term, int index, FieldReader reader) {
    this.index = index;
    this.reader = reader;
    label = term.text(UnaryOperator.identity());
    dense = term.denseCount() > 0;
    parts = new String[term.atoms().size()];
    if (parts.length == 1 && term.atoms().get(0) instanceof Atom.Numeric numeric) {
      scalar = numeric.value().bind(reader);
      return;
    }
    scalar = null;
    for (Atom atom : term.atoms()) {
      atoms.add(atom.bind(reader));
      expansions.add(new KeyedValues<>());
    }
  }

  /** Encodes the term, its dense columns from {@code at} on, and returns where they end. */
  int encode(Row row, SparseSink sparse, int at) {
    if (scalar != null) {
      row.dense()[at] = Atom.zeroIfNaN(scalar.getAsDouble());
      return at + 1;
    }
    double products = 1;
    for (int a = 0; a < parts.length; a++) {
      expansions.get(a).clear();
      atoms.get(a).accept(expansions.get(a));
      products *= expansions.get(a).size();
    }
    if (!dense && sparse.size() + products > MAX_SPARSE_ENTRIES) {
      reader.reject("the row has more than " + MAX_SPARSE_ENTRIES + " sparse features");
      return at;
    }
    if (products == 0) {
      return at;
    }
    return multiply(0, 1, row, sparse, at);
  }

  private int multiply(int atom, double product, Row row, SparseSink sparse, int at) {
    if (atom == parts.length) {
      double value = reader.checked(product, label);
      if (dense) {
        row.dense()[at] = value;
        return at + 1;
      }
      sparse.add(index, parts, value);
      return at;
    }
    KeyedValues<String> expansion = expansions.get(atom);
    int end = at;
    for (int i = 0; i < expansion.size(); i++) {
      parts[atom] = expansion.key(i);
      end = multiply(atom + 1, product * expansion.value(i), row, sparse, end);
    }
    return end;
  }
}
