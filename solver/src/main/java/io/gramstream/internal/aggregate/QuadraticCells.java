package io.gramstream.internal.aggregate;

import io.gramstream.family.Family;
import io.gramstream.internal.features.formula.FeatureKey;
import io.gramstream.internal.features.formula.Formula;
import io.gramstream.internal.features.formula.Row;
import io.gramstream.internal.solver.data.QuadraticApproximation;
import io.gramstream.internal.solver.loss.FamilyLosses;
import io.gramstream.internal.solver.loss.Loss;
import io.gramstream.moments.Moments;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.ToLongFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * A {@link QuadraticApproximation} by bucket and fold, so that it merges and decays as moments do.
 */
public record QuadraticCells(
    GaussianStatistics working, GaussianStatistics plain, GaussianStatistics constants) {
  private static final Formula NO_FEATURES = Formula.parse("c ~ 1");

  QuadraticCells(AggregationSpec spec) {
    this(
        new GaussianStatistics(spec.ofMoments()),
        new GaussianStatistics(spec.ofMoments()),
        new GaussianStatistics(ofConstants(spec)));
  }

  /** The spec of the constant terms of a model's quadratic. */
  public static AggregationSpec ofConstants(AggregationSpec model) {
    return new AggregationSpec(
        NO_FEATURES, model.folds(), model.decayAndWindow(), AggregationSpec.RowRetention.NEVER);
  }

  /** Adds a row's expansion about a linear predictor (without its offset). Overwrites the row. */
  void add(Row row, Family family, double linear, double scale) {
    double link = linear + row.offset();
    Loss loss = FamilyLosses.of(family);
    double residual = loss.score(row.dense()[0], link);
    double curvature = QuadraticApproximation.irlsWeight(loss, link, scale);
    Row constant =
        new Row(
            new double[] {family.deviance(row.dense()[0], link) - residual * residual / curvature});
    constant.setWeight(row.weight());
    constant.setGroupTimeFold(row.group(), row.time(), row.fold());
    plain.accept(row);
    constants.accept(constant);
    row.dense()[0] = linear + residual / curvature;
    row.setWeight(Math.max(row.weight() * curvature, Double.MIN_VALUE));
    working.accept(row);
  }

  void combine(QuadraticCells other) {
    working.combine(other.working);
    plain.combine(other.plain);
    constants.combine(other.constants);
  }

  void advanceTo(long time) {
    working.advanceTo(time);
    plain.advanceTo(time);
    constants.advanceTo(time);
  }

  boolean isEmpty() {
    return plain.cells().isEmpty();
  }

  /** One quadratic for each fold, in the layout that has these sparse columns. */
  List<QuadraticApproximation> quadratics(Set<FeatureKey> sparse, int folds) {
    if (isEmpty()) {
      return List.of();
    }
    List<Moments> workings = new FeatureLayout(working, sparse).merged(folds);
    List<Moments> plains = new FeatureLayout(plain, sparse).merged(folds);
    List<Moments> sums = new FeatureLayout(constants).merged(folds);
    workings.forEach(Moments::settle);
    plains.forEach(Moments::settle);
    return IntStream.range(0, folds)
        .mapToObj(
            k ->
                new QuadraticApproximation(
                    workings.get(k), plains.get(k), sums.get(k).weight() * sums.get(k).mean(0)))
        .toList();
  }

  /** A fitted model's deviance on these rows, to second order. */
  double deviance(double intercept, Map<String, Double> coefficients) {
    return isEmpty()
        ? 0
        : working.weight() * working.meanDeviance(0, intercept, coefficients)
            + constants.weight() * new FeatureLayout(constants).merged(1).get(0).mean(0);
  }

  long sum(ToLongFunction<GaussianStatistics> size) {
    return Stream.of(working, plain, constants).mapToLong(size).sum();
  }
}
