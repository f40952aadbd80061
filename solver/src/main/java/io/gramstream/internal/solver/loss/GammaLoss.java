package io.gramstream.internal.solver.loss;

/** The gamma loss, with the log link. */
public final class GammaLoss implements LogLinkLoss {
  @Override
  public double variance(double link) {
    return Math.exp(2 * link);
  }

  @Override
  public double deviance(double target, double link) {
    double gap = Math.log(target) - link;
    return 2 * (Math.expm1(gap) - gap);
  }

  @Override
  public double score(double target, double link) {
    return target * Math.exp(-link) - 1;
  }

  @Override
  public double weight(double link) {
    return 1;
  }

  @Override
  public double curvature(double target, double link) {
    return target * Math.exp(-link);
  }

  @Override
  public boolean isValidTarget(double target) {
    return target > 0;
  }

  @Override
  public String whyInvalid() {
    return "and a gamma target must be above 0; 'family: tweedie' takes zeros";
  }

  @Override
  public boolean hasDispersion() {
    return true;
  }
}
