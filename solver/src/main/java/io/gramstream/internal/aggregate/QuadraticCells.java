package io.gramstream.internal.aggregate;

import io.gramstream.internal.features.formula.Formula;
import io.gramstream.internal.features.formula.Row;
import io.gramstream.internal.solver.data.QuadraticApproximation;
import io.gramstream.internal.solver.data.QuadraticApproximation.Squares;
import io.gramstream.moments.Moments;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.ToLongFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * A {@link QuadraticApproximation} by bucket and fold, so that it merges and decays as moments do.
 *
 * @param working the working moments, by the pair of classes whose links they compare; with one
 *     link, by the empty list
 */
public record QuadraticCells(
    AggregationSpec spec,
    Map<List<String>, GaussianStatistics> working,
    GaussianStatistics constants) {
  private static final Formula NO_FEATURES = Formula.parse("c ~ 1");

  QuadraticCells(AggregationSpec spec) {
    this(spec, new LinkedHashMap<>(), new GaussianStatistics(ofConstants(spec)));
  }

  /** The spec of the constant terms of a model's quadratic. */
  public static AggregationSpec ofConstants(AggregationSpec model) {
    return new AggregationSpec(
        NO_FEATURES, model.folds(), model.decayAndWindow(), AggregationSpec.RowRetention.NEVER);
  }

  /** Adds the constant term of a row's expansion. */
  void addConstant(Row of, double constant) {
    constants.accept(like(of, new Row(new double[] {constant}), 1));
  }

  /**
   * Adds a square of a row's expansion.
   *
   * @param features the square's own, which this overwrites
   */
  void addSquare(Row of, List<String> classes, Row features, double response, double curvature) {
    features.dense()[0] = response;
    workingOf(classes).accept(like(of, features, curvature));
  }

  void combine(QuadraticCells other) {
    other.working.forEach((classes, cells) -> workingOf(classes).combine(cells));
    constants.combine(other.constants);
    advanceTo(constants.newest());
  }

  void advanceTo(long time) {
    working.values().forEach(cells -> cells.advanceTo(time));
    working.values().removeIf(cells -> cells.cells().isEmpty());
    constants.advanceTo(time);
  }

  public boolean isEmpty() {
    return constants.cells().isEmpty();
  }

  /**
   * One quadratic for each fold. Without the pairs of a class that has gone, the others have their
   * likelihood given that a row is not of that class.
   */
  List<QuadraticApproximation> quadratics(GlmLayout layout, int anchor, double multiplier) {
    if (isEmpty()) {
      return List.of();
    }
    List<List<Squares>> squares =
        Stream.<List<Squares>>generate(ArrayList::new).limit(layout.folds()).toList();
    working.forEach(
        (classes, cells) -> {
          if (layout.classes().containsAll(classes)) {
            int first = classes.isEmpty() ? 0 : layout.classes().indexOf(classes.get(0));
            int second = classes.isEmpty() ? -1 : layout.classes().indexOf(classes.get(1));
            List<Moments> folds = layout.moments(cells);
            for (int fold = 0; fold < folds.size(); fold++) {
              squares.get(fold).add(new Squares(first, second, folds.get(fold)));
            }
          }
        });
    List<Moments> sums = new FeatureLayout(constants).merged(layout.folds());
    return IntStream.range(0, layout.folds())
        .mapToObj(
            k ->
                new QuadraticApproximation(
                    k,
                    anchor,
                    multiplier,
                    squares.get(k),
                    sums.get(k).weight() * sums.get(k).mean(0)))
        .toList();
  }

  long sum(ToLongFunction<GaussianStatistics> size) {
    return size.applyAsLong(constants) + working.values().stream().mapToLong(size).sum();
  }

  private GaussianStatistics workingOf(List<String> classes) {
    return working.computeIfAbsent(
        classes, unused -> new GaussianStatistics(spec.ofMoments(), constants.newest(), List.of()));
  }

  private static Row like(Row original, Row row, double factor) {
    row.setWeight(Math.max(original.weight() * factor, Double.MIN_VALUE));
    row.setGroupTimeFold(original.group(), original.time(), original.fold());
    return row;
  }
}
