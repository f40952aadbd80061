package io.gramstream.internal.solver.algorithm.glm;

import io.gramstream.internal.solver.kernel.Vectors;
import io.gramstream.internal.solver.penalty.ElasticNet;
import io.gramstream.internal.solver.penalty.FeaturePenalties;
import io.gramstream.internal.solver.penalty.GroupPenalty;
import io.gramstream.path.Dataset;
import io.gramstream.path.FitOptions;
import java.util.Arrays;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;

/** A GLM's objective at one lambda. The penalty sees each coefficient times its penalty scale. */
record PenalizedLikelihood(
    Likelihood likelihood,
    FeaturePenalties penalties,
    double alpha,
    double lambda,
    GroupPenalty penalty) {
  /** The objective at lambda 0. A constant feature is fixed at 0. */
  static PenalizedLikelihood of(Likelihood likelihood, Dataset data, FitOptions options) {
    return of(likelihood, likelihood.penalties(data, options), options.alpha(), 0);
  }

  private static PenalizedLikelihood of(
      Likelihood likelihood, FeaturePenalties penalties, double alpha, double lambda) {
    ElasticNet net =
        new ElasticNet(penalties.rescaled(j -> penalties.scales()[j], 1), alpha, 1 - alpha, 1);
    net.setLambda(lambda);
    return new PenalizedLikelihood(likelihood, penalties, alpha, lambda, new GroupPenalty(net));
  }

  PenalizedLikelihood atLambda(double other) {
    return of(likelihood, penalties, alpha, other);
  }

  /** This objective with some coefficients fixed at their values in a point. */
  PenalizedLikelihood fixing(IntPredicate fixed, double[] point) {
    return of(likelihood, penalties.fixing(fixed, point), alpha, lambda);
  }

  /** This objective with the penalty's {@linkplain GroupPenalty#tangent tangent} at a point. */
  PenalizedLikelihood tangent(double[] point) {
    return of(likelihood, penalties.with(penalty.tangent(scaled(point))), alpha, lambda);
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

  private double penaltyAt(double[] point) {
    return lambda > 0 ? penalty.value(scaled(point)) : 0;
  }

  double penaltyChange(double[] from, double[] to) {
    return lambda > 0 ? penalty.change(scaled(from), scaled(to)) : 0;
  }

  /** The change on the way to a goal, if the loss were linear. */
  double predictedChange(LikelihoodValue from, double[] goal) {
    double[] direction = goal.clone();
    Vectors.axpy(-1, from.point(), direction);
    return Vectors.dot(from.gradient(), direction) + penaltyChange(from.point(), goal);
  }

  /** The largest KKT violation, the intercept's included. */
  double kkt(LikelihoodValue current) {
    return Arrays.stream(violations(current))
        .reduce(Math.abs(current.gradient()[likelihood.size]), Math::max);
  }

  /** The same for features of unit scale, over the target's scale: a figure with no unit. */
  double relativeKkt(LikelihoodValue current) {
    double worst = Math.abs(current.gradient()[likelihood.size]);
    double[] violations = violations(current);
    for (int j = 0; j < likelihood.size; j++) {
      worst = violations[j] > 0 ? Math.max(worst, violations[j] / featureScale(j)) : worst;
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

  /** Each coordinate's KKT violation. */
  double[] violations(LikelihoodValue current) {
    double[][] coefficients = scaled(current.point());
    double[][] correlations = new double[1][likelihood.size];
    Arrays.setAll(correlations[0], j -> correlation(current, j));
    double[][] gradients = new double[1][likelihood.size];
    for (int g = 0; g < penalty.groups(); g++) {
      penalty.negativeGradient(g, coefficients, correlations, gradients);
    }
    return Arrays.stream(gradients[0]).map(Math::abs).toArray();
  }

  /** The least lambda at which the null model is stationary. */
  double lambdaMax(LikelihoodValue nullModel) {
    double noise = 1e-12 * likelihood.targetScale;
    double[] coefficients = scaled(nullModel.point())[0];
    ElasticNet net = penalty.net();
    return penalties
        .grouping()
        .lambdaMax(
            j ->
                net.lambdaMax(
                    j, coefficients[j], correlation(nullModel, j), noise * featureScale(j)));
  }

  /** A point as the penalty sees it. */
  private double[][] scaled(double[] point) {
    double[][] scaled = new double[1][likelihood.size];
    Arrays.setAll(scaled[0], j -> point[j] * penalties.scales()[j]);
    return scaled;
  }

  private double correlation(LikelihoodValue current, int j) {
    return -current.gradient()[j] / penalties.scales()[j];
  }
}
