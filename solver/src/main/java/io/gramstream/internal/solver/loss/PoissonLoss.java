package io.gramstream.internal.solver.loss;

/** The Poisson loss, with the log link. */
public final class PoissonLoss implements Loss {
  @Override
  public double mean(double link) {
    return Math.exp(link);
  }

  @Override
  public double variance(double link) {
    return Math.exp(link);
  }

  @Override
  public double deviance(double target, double link) {
    return 2 * (Loss.xLogX(target) - target * link - target + Math.exp(link));
  }

  @Override
  public double nullLink(double meanTarget) {
    return Math.log(Math.max(meanTarget, MIN_MEAN));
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
