package io.gramstream.internal.solver.algorithm.glm;

import io.gramstream.internal.solver.data.QuadraticApproximation;
import io.gramstream.internal.solver.loss.Softmax;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.stream.IntStream;

/**
 * The multinomial likelihood, in which every class has a link. A row's Hessian in its links is Σ
 * p_k p_l (e_k − e_l)(e_k − e_l)ᵀ over the pairs of classes, so each pair gives a weighted Gram
 * matrix.
 */
record MultinomialRows(FoldRows rows, Coordinates coordinates, double targetScale)
    implements RowLikelihood {
  @Override
  public Deviance deviance(double[] point, double[] scores) {
    LinearPredictors[] predictors = predictors(point);
    double[] probabilities = new double[predictors.length];
    DoubleSummaryStatistics deviance = new DoubleSummaryStatistics();
    long[] misclassified = {0};
    rows.forEach(
        (block, i) -> {
          double weight = block.weights()[i];
          int own = rows.data().response().level(block, i);
          Arrays.setAll(probabilities, k -> predictors[k].of(block, i));
          deviance.accept(weight * Softmax.apply(probabilities, own));
          misclassified[0] += Softmax.likeliest(probabilities) == own ? 0 : 1;
          // 1 − p has few digits where p is near 1.
          double others = 0;
          for (int k = 0; k < predictors.length; k++) {
            if (k != own) {
              predictors[k].addScore(block, i, -weight * probabilities[k]);
              others += probabilities[k];
            }
          }
          predictors[own].addScore(block, i, weight * others);
        });
    for (int k = 0; k < predictors.length; k++) {
      coordinates.addToClass(1, predictors[k].scores(), k, scores);
    }
    return new Deviance(deviance.getSum(), misclassified[0]);
  }

  /** A pass for each class, so that only its own pairs' matrices are held at once. */
  @Override
  public void addHessian(double[] point, Hessian sum) {
    LinearPredictors[] predictors = predictors(point);
    double[] probabilities = new double[predictors.length];
    for (int k = 1; k < predictors.length; k++) {
      int first = k;
      int[][] features =
          IntStream.range(0, k).mapToObj(l -> sum.features(first, l)).toArray(int[][]::new);
      WorkingRows[] pairs = Arrays.stream(features).map(rows::working).toArray(WorkingRows[]::new);
      rows.forEach(
          (block, i) -> {
            Arrays.setAll(probabilities, l -> predictors[l].of(block, i));
            var unused = Softmax.apply(probabilities, 0);
            for (int l = 0; l < first; l++) {
              double curvature = probabilities[first] * probabilities[l];
              pairs[l].add(
                  block,
                  i,
                  0,
                  block.weights()[i] * QuadraticApproximation.floored(curvature, targetScale));
            }
          });
      for (int l = 0; l < k; l++) {
        sum.add(
            1,
            new QuadraticApproximation.Squares(k, l, pairs[l].moments),
            features[l],
            rows.centres());
      }
    }
  }

  private LinearPredictors[] predictors(double[] point) {
    return IntStream.range(0, coordinates.classes())
        .mapToObj(k -> rows.predictors(coordinates.ofClass(point, k)))
        .toArray(LinearPredictors[]::new);
  }
}
