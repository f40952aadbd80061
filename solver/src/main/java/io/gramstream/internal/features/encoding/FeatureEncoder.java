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

  

  private final DoubleSupplier offset;
  private final Row row;

  public FeatureEncoder(RowSpec design, FieldReader reading) {
    this.design = design;
    this.reading = reading;
    List<Term> formulaTerms = design.formula().terms();
    terms = new TermEncoder[formulaTerms.size()];
    Arrays.setAll(terms, t -> new TermEncoder(formulaTerms.get(t), t, reading));
    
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
    for (TermEncoder term : terms) {
 at = term.encode(row, sparse, at);
}
    double shift = Atom.zeroIfAbsent(offset.getAsDouble());
    if (design.missingIsZero()) {
      reading.forgiveMissing();
    }
    return shift;
  }

  
}
