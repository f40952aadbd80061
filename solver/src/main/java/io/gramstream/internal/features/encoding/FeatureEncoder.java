package io.gramstream.internal.features.encoding;

import io.gramstream.internal.features.expression.EventField;
import io.gramstream.internal.features.expression.Expression;
import io.gramstream.internal.features.expression.FieldReader;
import io.gramstream.internal.features.formula.Atom;
import io.gramstream.internal.features.formula.Row;
import io.gramstream.internal.features.formula.RowSpec;
import io.gramstream.internal.features.formula.SparseSink;
import io.gramstream.internal.features.formula.Term;
import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleSupplier;

/** The part of encoding that fitting and predicting share: the terms and the offset. */
public final class FeatureEncoder {
  private final RowSpec design;
  private final FieldReader reading;
  private final TermEncoder[] terms;

  /**
   * For each term that is just a field, its slot; else -1. Most terms are, and take a short way.
   */
  private final int[] plainSlots;

  private final DoubleSupplier offset;
  private final Row row;

  public FeatureEncoder(RowSpec design, FieldReader reading) {
    this.design = design;
    this.reading = reading;
    List<Term> formulaTerms = design.formula().terms();
    terms = new TermEncoder[formulaTerms.size()];
    Arrays.setAll(terms, t -> new TermEncoder(formulaTerms.get(t), t, reading));
    plainSlots = formulaTerms.stream().mapToInt(this::plainSlot).toArray();
    offset = Expression.fieldOr(design.offset(), 0, reading);
    row = new Row(new double[design.formula().denseWidth()]);
  }

  public Row row() {
    return row;
  }

  /**
   * Begins a reading, writes the row's dense features and hands on the rest. Returns its offset.
   */
  public double encode(SparseSink sparse) {
    reading.begin();
    sparse.clear();
    int at = design.formula().targets().size();
    double[] dense = row.dense();
    for (int t = 0; t < plainSlots.length; t++) {
      if (plainSlots[t] < 0) {
        at = terms[t].encode(row, sparse, at);
      } else {
        dense[at++] = Atom.zeroIfAbsent(reading.number(plainSlots[t]));
      }
    }
    double shift = Atom.zeroIfAbsent(offset.getAsDouble());
    if (design.missingIsZero()) {
      reading.forgiveMissing();
    }
    return shift;
  }

  private int plainSlot(Term term) {
    return term.atoms().size() == 1
            && term.atoms().get(0) instanceof Atom.Numeric numeric
            && numeric.value() instanceof Expression.Plain plain
        ? reading.claim(plain.field(), EventField.Kind.NUMBER)
        : -1;
  }
}
