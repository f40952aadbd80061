package io.gramstream.internal.features.encoding;

import io.gramstream.internal.features.expression.Expression;
import io.gramstream.internal.features.expression.FieldReader;
import io.gramstream.internal.features.formula.Atom;
import io.gramstream.internal.features.formula.RowSpec;
import io.gramstream.internal.features.formula.Term;
import java.util.function.DoubleSupplier;

/** Encodes an event's features and offset: the step that fitting and predicting share. */
public final class FeatureEncoder {
  private final boolean missingIsZero;
  private final FieldReader reader;
  private final TermEncoder[] terms;
  private final DoubleSupplier offset;

  public FeatureEncoder(RowSpec rowSpec, FieldReader reader) {
    missingIsZero = rowSpec.missingIsZero();
    this.reader = reader;
    terms = new TermEncoder[rowSpec.formula().terms().size()];
    int column = rowSpec.formula().targets().size();
    for (int t = 0; t < terms.length; t++) {
      Term term = rowSpec.formula().terms().get(t);
      terms[t] = new TermEncoder(term, t, column, reader);
      column += (int) term.denseCount();
    }
    offset = Expression.fieldOr(rowSpec.offset(), 0, reader);
  }

  /** Starts an event: writes its dense and its sparse features, and returns its offset. */
  public double encode(double[] dense, SparseSink sparse) {
    reader.begin();
    int sparseCount = 0;
    for (TermEncoder term : terms) {
      sparseCount = term.encode(dense, sparse, sparseCount);
    }
    double offsetValue = Atom.zeroIfNaN(offset.getAsDouble());
    if (missingIsZero) {
      reader.ignoreMissing();
    }
    return offsetValue;
  }
}
