package io.gramstream.internal.solver.algorithm.glm;

import io.gramstream.family.Family;
import io.gramstream.internal.solver.data.ColumnSummaries;
import io.gramstream.internal.solver.data.CondensedRows;
import io.gramstream.internal.solver.data.GlmData;
import io.gramstream.internal.solver.kernel.Vectors;
import io.gramstream.internal.solver.loss.Loss;
import io.gramstream.internal.solver.penalty.FeaturePenalties;
import io.gramstream.moments.Moments;
import io.gramstream.path.Dataset;
import io.gramstream.path.FitOptions;
import io.gramstream.path.MultiTarget;
import io.gramstream.path.Ties;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;

/**
 * A model's likelihood over some folds: that of its rows, and of the quadratics that stand for any
 * others. Points are laid out as its {@link Coordinates} say.
 */
public final class Likelihood {
  /** From this many features, coordinate descent works on rows. */
  static final int MAX_MATRIX_WIDTH = 8000;

  /**
   * A rare class's variance counts as at least this share of the commonest's, or rounding rules.
   */
  private static final double MIN_CLASS_VARIANCE = 1e-3;

  /** Anchors' shares this near to a point's own serve it as well. */
  private static final double NEAR_SHARE = 0.005;

  final GlmData glmData;
  final Loss loss;
  final ColumnSummaries summaries;
  final Coordinates coordinates;

  /** Whether the model has intercepts. */
  final boolean hasIntercepts;

  /** Whether the entry after the coordinates is free, as the solvers' intercept. */
  final boolean intercept;

  /** The number of coordinates. */
  final int size;

  /** The scale of the gradient, and of the IRLS weights. */
  final double targetScale;

  final FoldRows rows;
  private final RowLikelihood exact;
  private final QuadraticLikelihood condensed;

  public Likelihood(GlmData glmData, boolean intercept, IntPredicate folds, Ties ties) {
    this.glmData = glmData;
    Family family = glmData.family();
    hasIntercepts = intercept && family != Family.COX;
    this.intercept = hasIntercepts && family != Family.MULTINOMIAL;
    loss = glmData.loss();
    coordinates = new Coordinates(glmData.features(), glmData.classes());
    size = coordinates.size();
    summaries = ColumnSummaries.of(glmData, folds);
    targetScale =
        family == Family.MULTINOMIAL ? classVariance() : loss.scale(summaries.targetMean());
    boolean centred = intercept || family == Family.COX;
    double[] centres = new double[glmData.features()];
    Arrays.setAll(centres, j -> centred ? summaries.mean(j) : 0);
    rows = new FoldRows(glmData, folds, centres);
    exact =
        switch (family) {
          case MULTINOMIAL -> new MultinomialRows(rows, coordinates, targetScale);
          case COX -> new CoxRows(rows, new RiskSets(rows, ties));
          default -> new IndependentRows(rows, targetScale);
        };
    condensed = new QuadraticLikelihood(rows, coordinates);
  }

  /** Whether the loss is a quadratic, which one least-squares problem then solves. */
  boolean isQuadratic() {
    return condensed.isPlain() && condensed.rows() == summaries.rows();
  }

  /** What is taken off a coordinate's feature for the solvers' intercept. */
  double centre(int coordinate) {
    return intercept ? rows.centres()[coordinate] : 0;
  }

  /** A coordinate's root mean square about its centre; 0 for one that can explain nothing. */
  double scale(int coordinate) {
    int j = coordinates.feature(coordinate);
    if (j < 0) {
      return hasIntercepts ? 1 : 0;
    }
    return Math.hypot(summaries.deviation(j), summaries.mean(j) - rows.centres()[j]);
  }

  /** Each coordinate's penalty factor and bounds. One that can explain nothing is fixed at 0. */
  FeaturePenalties penalties(Dataset data, FitOptions options) {
    return coordinates
        .spread(
            FeaturePenalties.of(data.features(), summaries::deviation, options)
                .withTerms(data, this::scale, options),
            options.multiTarget() == MultiTarget.JOINT)
        .fixing(c -> scale(c) == 0, new double[size]);
  }

  /** The starting point: no coefficients, and the null model's intercepts or nearly. */
  double[] initialPoint() {
    double[] point = new double[size + 1];
    int last = coordinates.classes() - 1;
    for (int k = 0; hasIntercepts && k < last; k++) {
      point[coordinates.intercept(k)] =
          loss.nullLink(summaries.classShare(k)) - loss.nullLink(summaries.classShare(last));
    }
    point[size] =
        intercept ? loss.nullLink(summaries.targetMean()) - Math.log(summaries.exposure()) : 0;
    return point;
  }

  /** Each class's coefficients, and then its intercept. */
  double[][] byClass(double[] point) {
    int features = coordinates.features();
    double[][] models = new double[coordinates.classes()][];
    for (int k = 0; k < models.length; k++) {
      models[k] = coordinates.ofClass(point, k);
      models[k][features] -=
          hasIntercepts ? Vectors.dot(models[k], 0, rows.centres(), 0, features) : 0;
    }
    return models;
  }

  /**
   * The mean deviance of a model that may have been fitted to other rows.
   *
   * @param byClass each class's coefficients, and then its intercept
   */
  public double meanDeviance(double[][] byClass) {
    int features = coordinates.features();
    double[] point = new double[size + 1];
    for (int k = 0; k < byClass.length; k++) {
      coordinates.addToClass(1, byClass[k], k, point);
      point[coordinates.intercept(k)] +=
          hasIntercepts ? Vectors.dot(byClass[k], 0, rows.centres(), 0, features) : 0;
    }
    return 2 * evaluate(point).loss();
  }

  /** The loss and its gradient. */
  public LikelihoodValue evaluate(double[] point) {
    return evaluate(point, condensed.sharesAt(point));
  }

  /**
   * The same with given shares of the anchors, so that it compares with other points under those.
   */
  LikelihoodValue evaluate(double[] point, double[] shares) {
    double[] gradient = new double[size + 1];
    RowLikelihood.Deviance own = exact.deviance(point, gradient);
    double deviance = own.value() + condensed.deviance(point, shares, gradient);
    Arrays.setAll(gradient, c -> c < size || intercept ? -gradient[c] / summaries.weight() : 0);
    return new LikelihoodValue(
        point,
        deviance / summaries.weight() / 2,
        gradient,
        own.misclassified() + condensed.rows(),
        shares);
  }

  /** The value at the same point, with the shares that suit it unless it nearly has them. */
  LikelihoodValue reblend(LikelihoodValue value) {
    double[] shares = condensed.sharesAt(value.point());
    boolean near =
        IntStream.range(0, shares.length)
            .allMatch(a -> Math.abs(shares[a] - value.shares()[a]) < NEAR_SHARE);
    return near ? value : evaluate(value.point(), shares);
  }

  /** Throws {@link NotConvexException} if a sample's correction has made a deviance negative. */
  void requirePlausible(LikelihoodValue value) {
    if (glmData.condensed().isCorrected() && value.loss() < -1e-9 * targetScale) {
      throw new NotConvexException();
    }
  }

  /**
   * The moments of a working response and some rising coordinates, whose least-squares problem is
   * the quadratic expansion about a point. They must include each coordinate that has a value
   * there.
   *
   * @throws NotConvexException if a sample's correction has made the curvature negative
   */
  public Moments workingMoments(LikelihoodValue at, int[] chosen) {
    if (exact instanceof IndependentRows independent && condensed.isPlain()) {
      WorkingRows working = rows.working(chosen);
      if (chosen.length >= MAX_MATRIX_WIDTH && glmData.condensed().isEmpty()) {
        working.moments.keepRows();
      }
      independent.addWorkingRows(at.point(), working);
      condensed.addTo(working.moments, chosen);
      return working.moments;
    }
    Hessian hessian = new Hessian(coordinates, chosen);
    exact.addHessian(at.point(), hessian);
    condensed.addHessian(at.shares(), hessian);
    if (glmData.condensed().isCorrected() && !hessian.isSemidefinite()) {
      throw new NotConvexException();
    }
    return hessian.workingMoments(this, at);
  }

  /**
   * Such moments with the expected curvature. Condensed rows have only the observed, which differs
   * by chance alone if the model holds.
   */
  Moments expectedMoments(LikelihoodValue at, int[] chosen) {
    if (!loss.hasDispersion() || !glmData.condensed().isEmpty()) {
      return workingMoments(at, chosen);
    }
    LinearPredictors predictors = rows.predictors(at.point());
    WorkingRows working = rows.working(chosen);
    rows.forEach(
        (block, i) ->
            working.add(
                block,
                i,
                0,
                block.weights()[i] * loss.weight(predictors.of(block, i) + block.offsets()[i])));
    return working.moments;
  }

  /** Pearson's statistic, Σ w (y − μ)² / V(μ), of a family with one link. */
  double pearson(double[] point) {
    LinearPredictors predictors = rows.predictors(point);
    List<CondensedRows.Totals> totals = glmData.condensed().totals();
    double[] sum = {
      IntStream.range(0, totals.size())
          .filter(rows.folds())
          .mapToDouble(k -> totals.get(k).pearson())
          .sum()
    };
    new FoldRows(glmData.with(CondensedRows.NONE), rows.folds(), rows.centres())
        .forEach(
            (block, i) ->
                sum[0] +=
                    block.weights()[i]
                        * loss.pearson(
                            block.targets()[i], predictors.of(block, i) + block.offsets()[i]));
    return sum[0];
  }

  /** The variance of the rarest class's indicator; 1 if there is only one class. */
  private double classVariance() {
    DoubleSummaryStatistics variances =
        IntStream.range(0, coordinates.classes())
            .mapToDouble(k -> summaries.classShare(k) * (1 - summaries.classShare(k)))
            .filter(variance -> variance > Math.ulp(4.0))
            .summaryStatistics();
    return variances.getCount() == 0
        ? 1
        : Math.max(variances.getMin(), MIN_CLASS_VARIANCE * variances.getMax());
  }
}
