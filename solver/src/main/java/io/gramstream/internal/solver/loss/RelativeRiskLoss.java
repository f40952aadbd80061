package io.gramstream.internal.solver.loss;

/**
 * What can be said of one linear predictor of a multinomial or Cox model. Either compares e^η with
 * a sum of such terms, over a row's classes or over a risk set, so no η has a loss of its own.
 */
public final class RelativeRiskLoss implements LogLinkLoss {
  @Override
  public double variance(double link) {
    return Math.exp(link);
  }

  @Override
  public double deviance(double target, double link) {
    throw new UnsupportedOperationException(
        "a multinomial or Cox model has no deviance for one linear predictor");
  }

  @Override
  public boolean isValidTarget(double target) {
    return target == 0 || target == 1;
  }

  @Override
  public String whyInvalid() {
    return "not 0 or 1";
  }
}
