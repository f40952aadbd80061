package io.gramstream.internal.solver.algorithm.glm;

import io.gramstream.internal.solver.data.ColumnSummaries;
import io.gramstream.internal.solver.data.GlmData;
import io.gramstream.internal.solver.data.QuadraticApproximation;
import io.gramstream.internal.solver.data.RowBlock;
import io.gramstream.internal.solver.kernel.Interruption;
import io.gramstream.internal.solver.kernel.Vectors;
import io.gramstream.internal.solver.loss.Loss;
import io.gramstream.moments.Moments;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;

/** A GLM's likelihood over some folds. Each method is one pass, linear in the non-zeros. */
public final class Likelihood {
  /** From this many features, coordinate descent works on rows. */
  static final int MAX_MATRIX_WIDTH = 8000;

  final GlmData glmData;
  final Loss loss;
  final ColumnSummaries summaries;
  final boolean intercept;
  final int size;

  /** The scale of the gradient, and of the IRLS weights. */
  final double targetScale;

  private final IntPredicate folds;
  private final double[] centres;
  private final List<QuadraticApproximation> quadratics;

  public Likelihood(GlmData glmData, boolean intercept, IntPredicate folds) {
    this.glmData = glmData;
    this.intercept = intercept;
    this.folds = folds;
    loss = glmData.loss();
    size = glmData.features();
    summaries = ColumnSummaries.of(glmData, folds);
    targetScale = loss.scale(summaries.targetMean());
    centres =
        IntStream.range(0, size).mapToDouble(j -> intercept ? summaries.mean(j) : 0).toArray();
    quadratics =
        IntStream.range(0, glmData.quadratics().size())
            .filter(folds)
            .mapToObj(glmData.quadratics()::get)
            .toList();
  }

  /** Whether the loss is a quadratic, which one least-squares problem then solves. */
  boolean isQuadratic() {
    return quadratics.stream().mapToLong(quadratic -> quadratic.plain().count()).sum()
        == summaries.rows();
  }

  double centre(int feature) {
    return centres[feature];
  }

  /** A feature's root mean square about its centre; 0 for one that can explain nothing. */
  double scale(int feature) {
    return Math.hypot(summaries.deviation(feature), summaries.mean(feature) - centres[feature]);
  }

  /** The starting point: no coefficients, and the null model's intercept or nearly. */
  double[] initialPoint() {
    double[] point = new double[size + 1];
    point[size] =
        intercept ? loss.nullLink(summaries.targetMean()) - Math.log(summaries.exposure()) : 0;
    return point;
  }

  double interceptOf(double[] point) {
    return point[size] - Vectors.dot(point, 0, centres, 0, size);
  }

  /** The mean deviance of a model that may have been fitted to other rows. */
  double meanDeviance(double fittedIntercept, double[] coefficients) {
    double[] point = Arrays.copyOf(coefficients, size + 1);
    point[size] = fittedIntercept + Vectors.dot(point, 0, centres, 0, size);
    return 2 * evaluate(point).loss();
  }

  LikelihoodValue evaluate(double[] point) {
    LinearPredictors predictors = new LinearPredictors(glmData.featureOfColumn(), centres, point);
    double deviance = 0;
    long misclassified = 0;
    for (RowBlock block : glmData.blocks()) {
      Interruption.check();
      double blockDeviance = 0;
      for (int i = 0; i < block.size(); i++) {
        if (includes(block, i)) {
          double target = block.targets()[i];
          double link = predictors.of(block, i) + block.offsets()[i];
          blockDeviance += block.weights()[i] * loss.deviance(target, link);
          misclassified += (target - 0.5) * link > 0 ? 0 : 1;
          predictors.addScore(block, i, block.weights()[i] * loss.score(target, link));
        }
      }
      deviance += blockDeviance;
    }
    double[] gradient = predictors.scores();
    for (QuadraticApproximation quadratic : quadratics) {
      deviance += deviance(quadratic, point, gradient);
      misclassified += quadratic.plain().count();
    }
    Arrays.setAll(gradient, j -> j < size || intercept ? -gradient[j] / summaries.weight() : 0);
    return new LikelihoodValue(point, deviance / summaries.weight() / 2, gradient, misclassified);
  }

  /**
   * The {@link QuadraticApproximation}'s working moments about a point, for some features in rising
   * order. They must include each one with a coefficient.
   */
  public Moments workingMoments(double[] point, int[] features) {
    LinearPredictors predictors = new LinearPredictors(glmData.featureOfColumn(), centres, point);
    WorkingRows rows = new WorkingRows(glmData.columnPositions(features), features.length);
    if (features.length >= MAX_MATRIX_WIDTH && quadratics.isEmpty()) {
      rows.moments.keepRows();
    }
    for (RowBlock block : glmData.blocks()) {
      Interruption.check();
      for (int i = 0; i < block.size(); i++) {
        if (includes(block, i)) {
          double linear = predictors.of(block, i);
          double link = linear + block.offsets()[i];
          double irlsWeight = QuadraticApproximation.irlsWeight(loss, link, targetScale);
          double response = linear + loss.score(block.targets()[i], link) / irlsWeight;
          rows.add(block, i, response, block.weights()[i] * irlsWeight);
        }
      }
    }
    quadratics.forEach(quadratic -> quadratic.addTo(rows.moments, features));
    return rows.moments;
  }

  private boolean includes(RowBlock block, int row) {
    return block.weights()[row] > 0 && folds.test(glmData.foldOf(block, row));
  }

  /** Returns a quadratic approximation's deviance, and adds its score vector to {@code scores}. */
  private double deviance(QuadraticApproximation quadratic, double[] point, double[] scores) {
    Moments moments = quadratic.working();
    double[] withResidual = new double[size + 1];
    moments.comoments(0, withResidual);
    double[] row = new double[size + 1];
    double meanResidual = moments.mean(0) - point[size];
    for (int j = 0; j < size; j++) {
      if (point[j] != 0) {
        moments.comoments(j + 1, row);
        Vectors.axpy(-point[j], row, 0, withResidual, 0, size + 1);
        meanResidual -= point[j] * (moments.mean(j + 1) - centres[j]);
      }
    }
    double sum = moments.weight() * meanResidual;
    for (int j = 0; j < size; j++) {
      scores[j] += withResidual[j + 1] + sum * (moments.mean(j + 1) - centres[j]);
    }
    scores[size] += sum;
    double squares = withResidual[0] - Vectors.dot(point, 0, withResidual, 1, size);
    return squares + sum * meanResidual + quadratic.constant();
  }
}
