package io.gramstream.internal.solver.loss;

/** The Poisson loss, with the log link. */
public final class PoissonLoss implements LogLinkLoss {
  @Override
  public double variance(double link) {
    return Math.exp(link);
  }

  @Override
  public double deviance(double target, double link) {
    double mean = Math.exp(link);
    if (!(Math.abs(mean - target) < target / 16)) {
      return 2 * (Loss.xLogX(target) - target * link - target + mean);
    }
    // Those terms cancel near the target, which for a large count leaves no digits.
    double excess = (mean - target) / target;
    return 2 * target * (excess - Math.log1p(excess));
  }

  @Override
  public boolean isValidTarget(double target) {
    return target >= 0;
  }

  @Override
  public String whyInvalid() {
    return "and a count cannot be negative";
  }

  @Override
  public double saturatedLoss(double target, double weight) {
    return target > 0 ? weight * target * (1 - Math.log(target)) : 0;
  }
}
