package io.gramstream.internal.solver.loss;

/** The logistic loss, with the logit link. */
public final class BinomialLoss implements Loss {
  @Override
  public double mean(double link) {
    return 1 / (1 + Math.exp(-link));
  }

  @Override
  public double variance(double link) {
    double odds = Math.exp(-Math.abs(link));
    return odds / ((1 + odds) * (1 + odds));
  }

  @Override
  public double deviance(double target, double link) {
    double hinge = link > 0 ? (1 - target) * link : -target * link;
    double logLoss = hinge + Math.log1p(Math.exp(-Math.abs(link)));
    return 2 * (logLoss + Loss.xLogX(target) + Loss.xLogX(1 - target));
  }

  @Override
  public double nullLink(double meanTarget) {
    double failures = 1 - meanTarget;
    return Math.log(
        (meanTarget > 0 ? meanTarget : MIN_MEAN)
            / (failures > Math.ulp(4.0) ? failures : MIN_MEAN));
  }

  /** From the nearer end of the range, since 1 − μ has few digits where μ is near 1. */
  @Override
  public double score(double target, double link) {
    return link > 0 ? mean(-link) - (1 - target) : target - mean(link);
  }

  @Override
  public boolean isValidTarget(double target) {
    return target == 0 || target == 1;
  }

  @Override
  public boolean isValidMean(double target) {
    return target >= 0 && target <= 1;
  }

  @Override
  public String whyInvalid() {
    return "not 0 or 1";
  }

  @Override
  public boolean isBinary() {
    return true;
  }
}
