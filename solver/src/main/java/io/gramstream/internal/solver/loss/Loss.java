package io.gramstream.internal.solver.loss;

/**
 * The loss of one row of weight 1 under a generalised linear model: half its unit deviance. Below,
 * η is the linear predictor {@code link}, offset included; μ is the mean, and V(μ) the variance
 * function. A loss whose link is not canonical overrides {@link #score}, {@link #weight} and {@link
 * #curvature}.
 */
public interface Loss {
  /** Keeps the start finite if the target has one class; such a fit has converged already. */
  double MIN_MEAN = 1e-10;

  /** The inverse link, μ(η). */
  double mean(double link);

  /** V(μ), the target's variance at a dispersion of 1. */
  double variance(double link);

  /** The unit deviance: twice the log-likelihood lost against the saturated model. */
  double deviance(double target, double link);

  /** The finite η at which a fit starts, given the mean target: that of the null model. */
  double nullLink(double meanTarget);

  boolean isValidTarget(double target);

  /** Whether a row whose weight counts its trials can have this target, which is their mean. */
  default boolean isValidMean(double target) {
    return isValidTarget(target);
  }

  /** Completes the message "y is −1, " for an invalid target. */
  String whyInvalid();

  /** Minus the derivative of the loss in η: (y − μ) μ′ / V(μ). */
  default double score(double target, double link) {
    return target - mean(link);
  }

  /** The IRLS weight, which is the expected second derivative of the loss in η: μ′² / V(μ). */
  default double weight(double link) {
    return variance(link);
  }

  /** The second derivative of the loss in η, which is the weight if the link is canonical. */
  default double curvature(double target, double link) {
    return weight(link);
  }

  /** Whether the factor φ in the target's variance φ V(μ) is estimated, and not 1. */
  default boolean hasDispersion() {
    return false;
  }

  /** The squared Pearson residual, (y − μ)² / V(μ). */
  default double pearson(double target, double link) {
    double score = score(target, link);
    return score * score / weight(link);
  }

  /** A weighted row's negative log-likelihood at μ = y, less the terms that are free of η. */
  default double saturatedLoss(double target, double weight) {
    return 0;
  }

  /** Whether the target is one of two classes, which features can separate. */
  default boolean isBinary() {
    return false;
  }

  /** Whether a mean target shows that every row has one class, or no event. */
  default boolean isOneClass(double meanTarget) {
    return meanTarget <= 0 || (isBinary() && meanTarget >= 1 - Math.ulp(4.0));
  }

  /** The weight at the mean target, which is the scale of the gradient; 1 if there is one class. */
  default double scale(double meanTarget) {
    return isOneClass(meanTarget) ? 1 : weight(nullLink(meanTarget));
  }

  /** x log x, which is 0 at 0. */
  static double xLogX(double x) {
    return x == 0 || x == 1 ? 0 : x * Math.log(x);
  }
}
