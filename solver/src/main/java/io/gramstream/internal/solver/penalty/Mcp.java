package io.gramstream.internal.solver.penalty;

/** The minimax concave penalty (Zhang, 2010). Its slope falls evenly, to 0 at γ thresholds. */
record Mcp(double gamma) implements NormPenalty {
  @Override
  public double value(double norm, double threshold) {
    double clipped = Math.min(norm, gamma * threshold);
    return clipped * (threshold - clipped / (2 * gamma));
  }

  @Override
  public double slope(double norm, double threshold) {
    return Math.max(0, threshold - norm / gamma);
  }

  @Override
  public double curvature(double norm, double threshold) {
    return norm < gamma * threshold ? -1 / gamma : 0;
  }
}
