package io.gramstream.internal.solver.algorithm.glm;

import io.gramstream.internal.solver.data.QuadraticApproximation;
import io.gramstream.internal.solver.data.QuadraticApproximation.Squares;
import io.gramstream.internal.solver.data.RowBlock;
import io.gramstream.internal.solver.kernel.Interruption;
import io.gramstream.internal.solver.kernel.Vectors;
import io.gramstream.internal.solver.loss.Loss;

/**
 * The likelihood of a family in which each row has one link, and a {@link Loss} of its own.
 *
 * @param targetScale the scale of the IRLS weights
 */
record IndependentRows(FoldRows rows, double targetScale) implements RowLikelihood {
  @Override
  public Deviance deviance(double[] point, double[] scores) {
    Loss loss = rows.data().loss();
    LinearPredictors predictors = rows.predictors(point);
    double deviance = 0;
    long misclassified = 0;
    for (RowBlock block : rows.blocks()) {
      Interruption.check();
      double blockDeviance = 0;
      for (int i = 0; i < block.size(); i++) {
        if (rows.includes(block, i)) {
          double target = block.targets()[i];
          double link = predictors.of(block, i) + block.offsets()[i];
          blockDeviance += block.weights()[i] * loss.deviance(target, link);
          misclassified += (target - 0.5) * link > 0 ? 0 : 1;
          predictors.addScore(block, i, block.weights()[i] * loss.score(target, link));
        }
      }
      deviance += blockDeviance;
    }
    Vectors.axpy(1, predictors.scores(), scores);
    return new Deviance(deviance, misclassified);
  }

  @Override
  public void addHessian(double[] point, Hessian sum) {
    int[] features = sum.features(0, -1);
    WorkingRows working = rows.working(features);
    addWorkingRows(point, working);
    sum.add(1, new Squares(0, -1, working.moments), features, rows.centres());
  }

  /** Adds each row's working response and IRLS weight about a point. */
  void addWorkingRows(double[] point, WorkingRows working) {
    Loss loss = rows.data().loss();
    LinearPredictors predictors = rows.predictors(point);
    rows.forEach(
        (block, i) -> {
          double target = block.targets()[i];
          double linear = predictors.of(block, i);
          double link = linear + block.offsets()[i];
          double irlsWeight = QuadraticApproximation.irlsWeight(loss, target, link, targetScale);
          double response = linear + loss.score(target, link) / irlsWeight;
          working.add(block, i, response, block.weights()[i] * irlsWeight);
        });
  }
}
