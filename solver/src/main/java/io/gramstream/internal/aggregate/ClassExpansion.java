package io.gramstream.internal.aggregate;

import io.gramstream.internal.features.expression.KeyedValues;
import io.gramstream.internal.features.formula.FeatureKey;
import io.gramstream.internal.features.formula.Row;
import io.gramstream.internal.features.formula.RowAttributes;
import io.gramstream.internal.solver.data.GlmData;
import io.gramstream.internal.solver.data.QuadraticApproximation;
import io.gramstream.internal.solver.loss.Softmax;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;

/**
 * The expansion of a multinomial row, whose notes are its classes' links. The pair of classes k and
 * l has the curvature p_k p_l and the score y_k p_l − y_l p_k.
 */
final class ClassExpansion implements Expansion {
  @Override
  public Consumer<Row> annotator(
      String anchor, List<FittedTarget> point, GlmLayout layout, GlmData data) {
    List<FeatureKey> keys =
        layout.classes().stream().map(level -> Expansion.note(anchor, level)).toList();
    List<ToDoubleFunction<Row>> links =
        point.stream()
            .map(own -> layout.formula().linearPredictor(own.intercept(), own.coefficients()))
            .toList();
    return row -> {
      for (int k = 0; k < keys.size(); k++) {
        row.sparse().add(keys.get(k), links.get(k).applyAsDouble(row));
      }
    };
  }

  @Override
  public double expand(Row row, String anchor, QuadraticCells into) {
    KeyedValues<FeatureKey> entries = row.sparse();
    int[] notes =
        IntStream.range(0, entries.size())
            .filter(e -> Expansion.isNote(entries.key(e), anchor))
            .toArray();
    List<String> classes =
        IntStream.of(notes).mapToObj(e -> entries.key(e).parts().get(1)).toList();
    double[] links = IntStream.of(notes).mapToDouble(entries::value).toArray();
    double[] targets =
        classes.stream().mapToDouble(level -> row.valueOf(RowAttributes.ofClass(level))).toArray();
    double[] probabilities = links.clone();
    double constant = Softmax.apply(probabilities, Softmax.likeliest(targets));
    double total = 0;
    Row features = row.copy(FeatureKey::isFeature);
    for (int k = 0; k < links.length; k++) {
      for (int l = 0; l < k; l++) {
        double curvature = QuadraticApproximation.floored(probabilities[k] * probabilities[l], 1);
        double score = targets[k] * probabilities[l] - targets[l] * probabilities[k];
        into.addSquare(
            row,
            List.of(classes.get(k), classes.get(l)),
            features,
            links[k] - links[l] + score / curvature,
            curvature);
        constant -= score * score / curvature;
        total += curvature;
      }
    }
    into.addConstant(row, constant);
    return total;
  }
}
