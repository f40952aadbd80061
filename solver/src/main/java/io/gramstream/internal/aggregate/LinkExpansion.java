package io.gramstream.internal.aggregate;

import io.gramstream.internal.features.formula.FeatureKey;
import io.gramstream.internal.features.formula.Row;
import io.gramstream.internal.solver.data.GlmData;
import io.gramstream.internal.solver.data.QuadraticApproximation;
import io.gramstream.internal.solver.loss.Loss;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.ToDoubleFunction;

/** The expansion of a row with one link, which is its one note. */
record LinkExpansion(Loss loss, double scale) implements Expansion {
  @Override
  public Consumer<Row> annotator(
      String anchor, List<FittedTarget> point, GlmLayout layout, GlmData data) {
    FeatureKey key = Expansion.note(anchor);
    ToDoubleFunction<Row> linear =
        layout.formula().linearPredictor(point.get(0).intercept(), point.get(0).coefficients());
    return row -> row.sparse().add(key, linear.applyAsDouble(row));
  }

  @Override
  public double expand(Row row, String anchor, QuadraticCells into) {
    double target = row.dense()[0];
    double linear = row.valueOf(Expansion.note(anchor));
    double link = linear + row.offset();
    double score = loss.score(target, link);
    double curvature = QuadraticApproximation.irlsWeight(loss, target, link, scale);
    into.addConstant(row, loss.deviance(target, link) - score * score / curvature);
    into.addSquare(
        row, List.of(), row.copy(FeatureKey::isFeature), linear + score / curvature, curvature);
    return curvature;
  }
}
