package io.gramstream.internal.solver.algorithm.glm;

import io.gramstream.internal.solver.data.QuadraticApproximation;
import io.gramstream.internal.solver.kernel.Vectors;
import io.gramstream.moments.Moments;

/**
 * Cox's partial likelihood (1972). A row's score is its martingale residual: its event less the
 * events expected of it. The Hessian sums, over the events, the covariance of the features in their
 * risk sets.
 */
record CoxRows(FoldRows rows, RiskSets sets) implements RowLikelihood {
  @Override
  public Deviance deviance(double[] point, double[] scores) {
    LinearPredictors predictors = rows.predictors(point);
    CoxHazards hazards = new CoxHazards(rows, sets, predictors);
    int[] next = {0};
    rows.forEach(
        (block, i) -> {
          int row = next[0]++;
          double residual = (sets.events.get(row) ? 1 : 0) - hazards.expectedEvents(row);
          predictors.addScore(block, i, sets.weights[row] * residual);
        });
    Vectors.axpy(1, predictors.scores(), scores);
    return new Deviance(2 * (sets.saturated - hazards.logLikelihood()), sets.weights.length);
  }

  @Override
  public void addHessian(double[] point, Hessian sum) {
    int[] features = sum.features(0, -1);
    CoxHazards hazards = new CoxHazards(rows, sets, rows.predictors(point));
    WorkingRows atRisk = rows.working(features);
    int[] next = {0};
    rows.forEach(
        (block, i) ->
            atRisk.add(block, i, 0, block.weights()[i] * hazards.expectedEvents(next[0]++)));
    Moments means = new Moments(1 + features.length);
    double[] row = new double[1 + features.length];
    hazards.forEachMean(
        features,
        (time, mean) -> {
          System.arraycopy(mean, 0, row, 1, mean.length);
          means.accept(row, sets.eventWeights[time] / sets.steps[time]);
        });
    sum.add(1, new QuadraticApproximation.Squares(0, -1, atRisk.moments), features, rows.centres());
    sum.add(
        -1,
        new QuadraticApproximation.Squares(0, -1, means),
        features,
        new double[rows.centres().length]);
  }
}
