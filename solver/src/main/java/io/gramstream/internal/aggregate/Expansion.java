package io.gramstream.internal.aggregate;

import io.gramstream.internal.features.formula.FeatureKey;
import io.gramstream.internal.features.formula.Row;
import io.gramstream.internal.features.formula.RowAttributes;
import io.gramstream.internal.solver.data.GlmData;
import io.gramstream.internal.solver.data.QuadraticApproximation;
import io.gramstream.internal.solver.loss.Loss;
import java.util.List;
import java.util.function.Consumer;

/**
 * How a family's rows become a {@link QuadraticApproximation}. It takes two steps, so that a
 * sampled row can give its own quadratic again: a row gets {@linkplain RowAttributes#NOTE notes} on
 * the point of its expansion, and is then expanded from those alone.
 */
interface Expansion {
  /**
   * The family's own.
   *
   * @param scale the rows' {@link Loss#scale}
   */
  static Expansion of(AggregationSpec spec, double scale) {
    return switch (spec.family()) {
      case MULTINOMIAL -> new ClassExpansion();
      case COX -> new CoxExpansion(spec.formula());
      default -> new LinkExpansion(spec.loss(), scale);
    };
  }

  /**
   * What adds the notes on a point to each retained row of the data that has weight, in their
   * order.
   *
   * @param anchor the first part of each note's key
   */
  Consumer<Row> annotator(String anchor, List<FittedTarget> point, GlmLayout layout, GlmData data);

  /** Adds a row's quadratic about an anchor, and returns its curvature for a weight of 1. */
  double expand(Row row, String anchor, QuadraticCells into);

  static FeatureKey note(String... parts) {
    return new FeatureKey(RowAttributes.NOTE, List.of(parts));
  }

  static boolean isNote(FeatureKey key, String anchor) {
    return key.term() == RowAttributes.NOTE && key.parts().get(0).equals(anchor);
  }
}
