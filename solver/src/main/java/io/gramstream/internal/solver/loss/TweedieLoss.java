package io.gramstream.internal.solver.loss;

/**
 * The Tweedie loss with the log link, for the variance μ^power. Between 1 and 2 that is a Poisson
 * number of gamma amounts, so a target can be exactly 0 (Jørgensen, 1987).
 */
public record TweedieLoss(double power) implements LogLinkLoss {
  public static final double DEFAULT_POWER = 1.5;

  public TweedieLoss {
    if (!(power > 1 && power < 2)) {
      throw new IllegalArgumentException("power must be above 1 and below 2, but is " + power);
    }
  }

  @Override
  public double variance(double link) {
    return Math.exp(power * link);
  }

  /** In terms of log(μ / y), which keeps its digits for a power near either end. */
  @Override
  public double deviance(double target, double link) {
    double a = 2 - power;
    double b = 1 - power;
    if (target == 0) {
      return 2 * Math.exp(a * link) / a;
    }
    double gap = link - Math.log(target);
    return 2 * Math.pow(target, a) * (Math.expm1(a * gap) / a - Math.expm1(b * gap) / b);
  }

  @Override
  public double score(double target, double link) {
    return target * Math.exp((1 - power) * link) - weight(link);
  }

  @Override
  public double weight(double link) {
    return Math.exp((2 - power) * link);
  }

  @Override
  public double curvature(double target, double link) {
    return (2 - power) * weight(link) + (power - 1) * target * Math.exp((1 - power) * link);
  }

  @Override
  public boolean isValidTarget(double target) {
    return target >= 0;
  }

  @Override
  public String whyInvalid() {
    return "and a Tweedie target cannot be negative";
  }

  @Override
  public boolean hasDispersion() {
    return true;
  }
}
