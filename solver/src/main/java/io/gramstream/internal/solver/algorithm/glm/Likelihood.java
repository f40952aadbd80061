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

/**
 * The likelihood of the cases of some folds. Each method is one pass, at a cost in their non-zeros.
 */
public final class Likelihood {

  /** Past this, coordinate descent works on rows. */
  static final int MAX_MATRIX_WIDTH = 8000;

  final GlmData cases;
  final Loss loss;
  final ColumnSummaries margins;
  final boolean intercept;
  final int size;

  private final IntPredicate folds;
  private final double[] centres;
  private final List<QuadraticApproximation> past;

  public Likelihood(GlmData cases, boolean intercept, IntPredicate folds) {
    this.cases = cases;
    this.intercept = intercept;
    this.folds = folds;
    loss = cases.loss();
    size = cases.features();
    margins = ColumnSummaries.of(cases, folds);
    centres = IntStream.range(0, size).mapToDouble(j -> intercept ? margins.mean(j) : 0).toArray();
    past =
        IntStream.range(0, cases.past().size()).filter(folds).mapToObj(cases.past()::get).toList();
  }

  /** Whether the loss is a quadratic, which one least-squares problem then solves. */
  boolean isQuadratic() {
    return past.stream().mapToLong(quadratic -> quadratic.plain().count()).sum() == margins.rows();
  }

  double centre(int feature) {
    return centres[feature];
  }

  /** A feature's root mean square about its centre; 0 for one that can explain nothing. */
  double scale(int feature) {
    return Math.hypot(margins.deviation(feature), margins.mean(feature) - centres[feature]);
  }

  /** The point with no coefficient, and a level that is the best one or near it. */
  double[] origin() {
    double[] point = new double[size + 1];
    point[size] =
        intercept ? loss.nullLink(margins.targetMean()) - Math.log(margins.exposure()) : 0;
    return point;
  }

  double interceptOf(double[] point) {
    return point[size] - Vectors.dot(point, 0, centres, 0, size);
  }

  /** The point of a fitted model. */
  double[] pointOf(double fittedIntercept, double[] coefficients) {
    double[] point = Arrays.copyOf(coefficients, size + 1);
    point[size] = fittedIntercept + Vectors.dot(point, 0, centres, 0, size);
    return point;
  }

  LikelihoodValue at(double[] point) {

    LinearPredictors links = new LinearPredictors(cases.featureOfColumn(), centres, point);
    double deviance = 0;
    long misfits = 0;
    for (RowBlock block : cases.blocks()) {
      Interruption.check();
      double own = 0;
      for (int i = 0; i < block.size(); i++) {
        if (counts(block, i)) {
          double target = block.targets()[i];
          double link = links.of(block, i) + block.offsets()[i];
          own += block.weights()[i] * loss.deviance(target, link);
          misfits += (target - 0.5) * link > 0 ? 0 : 1;
          links.pull(block, i, block.weights()[i] * loss.score(target, link));
        }
      }
      deviance += own;
    }
    double[] gradient = links.pulls();
    for (QuadraticApproximation quadratic : past) {
      deviance += deviance(quadratic, point, gradient);
      misfits += quadratic.plain().count();
    }
    Arrays.setAll(gradient, j -> j < size || intercept ? -gradient[j] / margins.weight() : 0);
    return new LikelihoodValue(point, deviance / margins.weight() / 2, gradient, misfits);
  }

  /**
   * The {@link QuadraticApproximation}'s working moments about a point, for some features in rising
   * order. They must include each one with a coefficient.
   */
  public Moments working(double[] point, int[] features) {

    LinearPredictors links = new LinearPredictors(cases.featureOfColumn(), centres, point);
    WorkingRows rows = new WorkingRows(cases.placesAmong(features), features.length);
    if (features.length >= MAX_MATRIX_WIDTH && past.isEmpty()) {
      rows.moments.keepRows();
    }
    for (RowBlock block : cases.blocks()) {
      Interruption.check();
      for (int i = 0; i < block.size(); i++) {
        if (counts(block, i)) {
          double linear = links.of(block, i);
          double link = linear + block.offsets()[i];
          double curvature = QuadraticApproximation.curvature(loss, link);
          double response = linear + loss.score(block.targets()[i], link) / curvature;
          rows.add(block, i, response, block.weights()[i] * curvature);
        }
      }
    }
    past.forEach(quadratic -> quadratic.addTo(rows.moments, features));
    return rows.moments;
  }

  private boolean counts(RowBlock block, int row) {
    return block.weights()[row] > 0 && folds.test(cases.foldOf(block, row));
  }

  /**
   * A quadratic's deviance. It adds the weighted residuals' products with each feature to pulls.
   */
  private double deviance(QuadraticApproximation quadratic, double[] point, double[] pulls) {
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
      pulls[j] += withResidual[j + 1] + sum * (moments.mean(j + 1) - centres[j]);
    }
    pulls[size] += sum;
    double squares = withResidual[0] - Vectors.dot(point, 0, withResidual, 1, size);
    return squares + sum * meanResidual + quadratic.constant();
  }
}
