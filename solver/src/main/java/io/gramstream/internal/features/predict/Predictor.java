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
 * Scores the current {@link Event} with a fit. Targets and weights are not read, and a level
 * without a coefficient counts as 0. Not thread-safe.
 */
public final class Predictor {
  private final FieldReader reader;
  private final FeatureEncoder features;
  private final SparseDotProduct sparse;
  private final int firstFeature;
  private double value;

  /** Registers the spec's fields in the event. It serves every fit that has this spec. */
  public Predictor(FeatureSpec spec, Event event) {
    reader = new FieldReader(event);
    features = new FeatureEncoder(spec.rowSpec(), reader);
    sparse = new SparseDotProduct(spec.rowSpec().formula());
    firstFeature = spec.targets().size();
  }

  /** The linear predictor of an encoded row, less its offset. */
  public static ToDoubleFunction<Row> linearPredictor(
      Formula formula, double intercept, Map<String, Double> coefficients) {
    ToDoubleFunction<FeatureKey> coefficient = formula.coefficientLookup(coefficients);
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

  /** Predicts the mean. With the gaussian family, that is any model's linear predictor. */
  public RowOutcome predict(LinearModel model, Family family) {
    sparse.setModel(model);
    double offset = features.encode(sparse);
    sparse.setModel(null);
    RowOutcome outcome = reader.outcome();
    if (!outcome.isAccepted()) {
      return outcome;
    }
    value =
        family.mean(
            model.denseDotProduct(features.row().dense(), firstFeature) + sparse.sum() + offset);
    return Double.isFinite(value) ? outcome : RowOutcome.rejected("the prediction is not finite");
  }

  /** The prediction for the event last accepted. */
  public double value() {
    return value;
  }
}
