package io.gramstream.internal.solver.result;

import io.gramstream.path.Criterion;
import io.gramstream.path.FitOptions;
import io.gramstream.path.PathPoint;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Function;

/** Selects a path's point by lambda or by an information criterion. */
public final class SelectionRule {
  private SelectionRule() {}

  /**
   * The index of the chosen point.
   *
   * @param scores of each point under a criterion: the least is the best, and NaN is undefined
   */
  public static int of(
      List<PathPoint> points,
      Function<Criterion, double[]> scores,
      FitOptions options,
      Consumer<String> warnings) {
    if (options.selectedLambda().isPresent()) {
      double wanted = options.selectedLambda().getAsDouble();
      return InformationCriteria.argMin(
          points.stream().mapToDouble(point -> Math.abs(point.lambda() - wanted)).toArray());
    }
    Criterion criterion = options.criterion().orElse(Criterion.BIC);
    int last = points.size() - 1;
    if (criterion == Criterion.LAST) {
      return last;
    }
    // The other rules select again from the finished path.
    boolean provisional = !List.of(Criterion.AIC, Criterion.BIC, Criterion.CP).contains(criterion);
    int best = InformationCriteria.argMin(scores.apply(provisional ? Criterion.BIC : criterion));
    if (best < 0 && last > 0 && !provisional) {
      warnings.accept(criterion + " is undefined at every point, so the last one is selected");
    }
    return best < 0 ? last : best;
  }
}
