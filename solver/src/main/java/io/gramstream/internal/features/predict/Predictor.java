package io.gramstream.internal.features.predict;

import io.gramstream.family.Family;
import io.gramstream.internal.features.encoding.FeatureEncoder;
import io.gramstream.internal.features.expression.Event;
import io.gramstream.internal.features.expression.FieldReader;
import io.gramstream.internal.features.expression.RowOutcome;
import io.gramstream.internal.features.formula.FeatureKey;
import io.gramstream.internal.features.formula.Formula;
import io.gramstream.internal.features.formula.Row;
import java.util.Map;
import java.util.function.ToDoubleFunction;

/**
 * Predicts from whatever an {@link Event} holds. Targets and weights are not read, and a level
 * without a coefficient counts as 0. Not thread-safe.
 */
public final class Predictor {
  private final FieldReader reading;
  private final FeatureEncoder features;
  private final SparseDotProduct sparse;
  private final int firstFeature;
  private double value;

  /** A predictor that has claimed its fields in the event. It serves every fit of the recipe. */
  public Predictor(FeatureSpec recipe, Event event) {
    reading = new FieldReader(event);
    features = new FeatureEncoder(recipe.design(), reading);
    sparse = new SparseDotProduct(recipe.design().formula());
    firstFeature = recipe.targets().size();
  }

  /** The linear predictor of an encoded row, less its offset. */
  public static ToDoubleFunction<Row> linkOfRows(
      Formula formula, double intercept, Map<String, Double> coefficients) {
    ToDoubleFunction<FeatureKey> coefficient = formula.byColumn(coefficients);
    double[] dense = formula.denseColumns().stream().mapToDouble(coefficient).toArray();
    return row -> {
      int first = row.dense().length - dense.length;
      double sum = intercept;
      for (int j = 0; j < dense.length; j++) {
        sum += dense[j] * row.dense()[first + j];
      }
      for (int i = 0; i < row.sparse().size(); i++) {
        sum += coefficient.applyAsDouble(row.sparse().key(i)) * row.sparse().value(i);
      }
      return sum;
    };
  }

  /** Scores the event's present values. The gaussian family gives any model's link. */
  public RowOutcome predict(LinearModel form, Family family) {
    sparse.use(form);
    double offset = features.encode(sparse);
    sparse.use(null);
    RowOutcome outcome = reading.outcome();
    if (!outcome.isAccepted()) {
      return outcome;
    }
    value = family.mean(form.ofDense(features.row().dense(), firstFeature) + sparse.sum() + offset);
    return Double.isFinite(value) ? outcome : RowOutcome.rejected("the prediction is not finite");
  }

  /** The prediction for the event last accepted. */
  public double value() {
    return value;
  }
}
