package io.gramstream.internal.solver.penalty;

/**
 * The smoothly clipped absolute deviation (Fan and Li, 2001). Its slope is the lasso's up to the
 * threshold, and then falls evenly, to 0 at γ thresholds.
 */
record Scad(double gamma) implements NormPenalty {
  @Override
  public double value(double norm, double threshold) {
    double clipped = Math.min(norm, gamma * threshold);
    double excess = Math.max(0, clipped - threshold);
    return threshold * clipped - excess * excess / (2 * (gamma - 1));
  }

  @Override
  public double slope(double norm, double threshold) {
    return Math.max(0, threshold - Math.max(0, norm - threshold) / (gamma - 1));
  }

  @Override
  public double curvature(double norm, double threshold) {
    return norm > threshold && norm < gamma * threshold ? -1 / (gamma - 1) : 0;
  }
}
