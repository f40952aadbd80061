package io.gramstream.internal.solver.loss;

/** Squared error, with the identity link. Its fits work on moments, and not row by row. */
public final class GaussianLoss implements Loss {
  @Override
  public double mean(double link) {
    return link;
  }

  @Override
  public double variance(double link) {
    return 1;
  }

  @Override
  public double deviance(double target, double link) {
    return (target - link) * (target - link);
  }

  @Override
  public double nullLink(double meanTarget) {
    return meanTarget;
  }

  @Override
  public boolean isValidTarget(double target) {
    return true;
  }

  @Override
  public String whyInvalid() {
    return "not a number";
  }

  @Override
  public boolean hasDispersion() {
    return true;
  }
}
