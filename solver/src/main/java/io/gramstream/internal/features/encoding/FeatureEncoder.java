package io.gramstream.internal.features.encoding;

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

/** Encodes an event's features and offset: the step that fitting and predicting share. */
public final class FeatureEncoder {
  private final RowSpec rowSpec;
  private final FieldReader reader;
  private final TermEncoder[] terms;

  private final DoubleSupplier offset;
  private final Row row;

  public FeatureEncoder(RowSpec rowSpec, FieldReader reader) {
    this.rowSpec = rowSpec;
    this.reader = reader;
    List<Term> formulaTerms = rowSpec.formula().terms();
    terms = new TermEncoder[formulaTerms.size()];
    Arrays.setAll(terms, t -> new TermEncoder(formulaTerms.get(t), t, reader));

    offset = Expression.fieldOr(rowSpec.offset(), 0, reader);
    row = new Row(new double[rowSpec.formula().denseWidth()]);
  }

  public Row row() {
    return row;
  }

  /**
   * Starts an event: writes dense features to the row and sparse ones to the sink, and returns the
   * offset.
   */
  public double encode(SparseSink sparse) {
    reader.begin();
    sparse.clear();
    int at = rowSpec.formula().targets().size();
    for (TermEncoder term : terms) {
      at = term.encode(row, sparse, at);
    }
    double offsetValue = Atom.zeroIfNaN(offset.getAsDouble());
    if (rowSpec.missingIsZero()) {
      reader.ignoreMissing();
    }
    return offsetValue;
  }
}
