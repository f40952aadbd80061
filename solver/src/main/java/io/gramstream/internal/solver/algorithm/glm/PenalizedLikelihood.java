package io.gramstream.internal.solver.algorithm.glm;

import io.gramstream.internal.solver.penalty.ElasticNet;
import io.gramstream.internal.solver.penalty.FeaturePenalties;
import io.gramstream.internal.solver.penalty.Penalty;
import io.gramstream.path.FitOptions;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;

/** A GLM's objective at one lambda. The penalty sees each coefficient times its penalty scale. */
record PenalizedLikelihood(
    Likelihood likelihood,
    FeaturePenalties penalties,
    double alpha,
    double lambda,
    Penalty penalty) {
  /** The objective at lambda 0. A constant feature is fixed at 0. */
  static PenalizedLikelihood of(Likelihood likelihood, List<String> features, FitOptions options) {
    return of(likelihood, likelihood.penalties(features, options), options.alpha(), 0);
  }

  private static PenalizedLikelihood of(
      Likelihood likelihood, FeaturePenalties penalties, double alpha, double lambda) {
    Penalty penalty =
        new ElasticNet(penalties.rescaled(j -> penalties.scales()[j], 1), alpha, 1 - alpha, 1);
    penalty.setLambda(lambda);
    return new PenalizedLikelihood(likelihood, penalties, alpha, lambda, penalty);
  }

  PenalizedLikelihood atLambda(double other) {
    return of(likelihood, penalties, alpha, other);
  }

  /** This objective with some coefficients fixed at their values in a point. */
  PenalizedLikelihood fixing(IntPredicate fixed, double[] point) {
    return of(likelihood, penalties.fixing(fixed, point), alpha, lambda);
  }

  /** The nearest point within the bounds. */
  double[] clamp(double[] point) {
    double[] within = point.clone();
    for (int j = 0; j < likelihood.size; j++) {
      within[j] = Math.max(penalties.lower()[j], Math.min(penalties.upper()[j], point[j])) + 0.0;
    }
    return within;
  }

  double value(LikelihoodValue current) {
    return current.loss() + penaltyAt(current.point());
  }

  double penaltyAt(double[] point) {
    double sum = 0;
    for (int j = 0; lambda > 0 && j < likelihood.size; j++) {
      sum += penalty.value(j, scaled(point, j));
    }
    return sum;
  }

  /** The largest KKT violation, the intercept's included. */
  double kkt(LikelihoodValue current) {
    double worst = Math.abs(current.gradient()[likelihood.size]);
    for (int j = 0; j < likelihood.size; j++) {
      worst = Math.max(worst, maxDescentRate(current, j));
    }
    return worst;
  }

  /** The same for features of unit scale, over the target's scale: a figure with no unit. */
  double relativeKkt(LikelihoodValue current) {
    double worst = Math.abs(current.gradient()[likelihood.size]);
    for (int j = 0; j < likelihood.size; j++) {
      double rate = maxDescentRate(current, j);
      worst = rate > 0 ? Math.max(worst, rate / featureScale(j)) : worst;
    }
    return worst / likelihood.targetScale;
  }

  /** The most that {@link #kkt} can be times {@link #relativeKkt}. */
  double kktScale() {
    double intercept = likelihood.intercept ? 1 : 0;
    return likelihood.targetScale
        * IntStream.range(0, likelihood.size)
            .mapToDouble(this::featureScale)
            .reduce(intercept, Math::max);
  }

  private double featureScale(int j) {
    return likelihood.scale(j) / penalties.scales()[j];
  }

  double maxDescentRate(LikelihoodValue current, int j) {
    return penalty.maxDescentRate(j, scaled(current.point(), j), correlation(current, j));
  }

  /** The least lambda at which the null model is optimal. */
  double lambdaMax(LikelihoodValue nullModel) {
    double noise = 1e-12 * likelihood.targetScale;
    double largest = 0;
    for (int j = 0; j < likelihood.size; j++) {
      double negligible = noise * likelihood.scale(j) / penalties.scales()[j];
      double coefficient = scaled(nullModel.point(), j);
      largest =
          Math.max(
              largest, penalty.lambdaMax(j, coefficient, correlation(nullModel, j), negligible));
    }
    return largest;
  }

  private double scaled(double[] point, int j) {
    return point[j] * penalties.scales()[j];
  }

  private double correlation(LikelihoodValue current, int j) {
    return -current.gradient()[j] / penalties.scales()[j];
  }
}
