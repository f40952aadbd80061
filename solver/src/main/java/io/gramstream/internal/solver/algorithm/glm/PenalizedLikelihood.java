package io.gramstream.internal.solver.algorithm.glm;

import io.gramstream.internal.solver.problem.LambdaGrid;
import io.gramstream.internal.solver.problem.Penalties;
import io.gramstream.path.FitOptions;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;

/** The loss plus the elastic net's penalty at one lambda, within bounds. */
record PenalizedLikelihood(
    Likelihood likelihood, Penalties penalties, double alpha, double lambda) {
  /** The objective at lambda 0. A feature that can explain nothing is held at 0. */
  static PenalizedLikelihood of(Likelihood likelihood, List<String> features, FitOptions options) {
    Penalties penalties = Penalties.of(features, likelihood.margins::deviation, options);
    return new PenalizedLikelihood(likelihood, penalties, options.alpha(), 0)
        .holding(j -> likelihood.scale(j) == 0, new double[likelihood.size]);
  }

  PenalizedLikelihood at(double other) {
    return new PenalizedLikelihood(likelihood, penalties, alpha, other);
  }

  /** This objective with some coefficients held where a point has them. */
  PenalizedLikelihood holding(IntPredicate held, double[] point) {
    double[] lower = penalties.lower().clone();
    double[] upper = penalties.upper().clone();
    IntStream.range(0, lower.length).filter(held).forEach(j -> lower[j] = upper[j] = point[j]);
    return new PenalizedLikelihood(
        likelihood,
        new Penalties(penalties.units(), penalties.factors(), lower, upper),
        alpha,
        lambda);
  }

  /** The nearest point within the bounds. */
  double[] clamp(double[] point) {
    double[] within = point.clone();
    for (int j = 0; j < likelihood.size; j++) {
      within[j] = Math.max(penalties.lower()[j], Math.min(penalties.upper()[j], point[j])) + 0.0;
    }
    return within;
  }

  double value(LikelihoodValue at) {
    return at.loss() + penalty(at.point());
  }

  double penalty(double[] point) {
    double sum = 0;
    for (int j = 0; lambda > 0 && j < likelihood.size; j++) {
      double size = Math.abs(point[j]) * penalties.units()[j];
      sum += penalties.factors()[j] * size * (alpha + (1 - alpha) * size / 2);
    }
    return lambda * sum;
  }

  /** The largest violation of the optimality conditions. */
  double kkt(LikelihoodValue at) {
    double worst = Math.abs(at.gradient()[likelihood.size]);
    for (int j = 0; j < likelihood.size; j++) {
      worst = Math.max(worst, Math.max(gain(at, j, 1), gain(at, j, -1)));
    }
    return worst;
  }

  /** How steeply the objective falls as a scaled coefficient moves one way; −∞ if it cannot. */
  double gain(LikelihoodValue at, int feature, int direction) {
    double now = at.point()[feature];
    if (direction > 0 ? now >= penalties.upper()[feature] : now <= penalties.lower()[feature]) {
      return Double.NEGATIVE_INFINITY;
    }
    double unit = penalties.units()[feature];
    double side = now == 0 ? direction : Math.signum(now);
    double slope =
        lambda * penalties.factors()[feature] * (alpha * side + (1 - alpha) * now * unit);
    return -direction * (at.gradient()[feature] / unit + slope);
  }

  /** The least lambda that keeps the penalised coefficients where they are, as near 0 as can be. */
  double lambdaMax(LikelihoodValue nullModel) {
    PenalizedLikelihood free = at(0);
    double negligible = 1e-13 * (1 + likelihood.margins.targetMean());
    double largest = 0;
    for (int j = 0; j < likelihood.size; j++) {
      double held = nullModel.point()[j];
      double unit = penalties.units()[j];
      double pull =
          Math.max(
              held >= 0 ? free.gain(nullModel, j, 1) : 0,
              held <= 0 ? free.gain(nullModel, j, -1) : 0);
      if (penalties.factors()[j] > 0 && pull * unit > negligible * likelihood.scale(j)) {
        double share = Math.max(alpha, LambdaGrid.MIN_ALPHA) + (1 - alpha) * Math.abs(held) * unit;
        largest = Math.max(largest, pull / penalties.factors()[j] / share);
      }
    }
    return largest;
  }
}
