package io.gramstream.internal.solver.penalty;

/** The lasso's penalty; on the norm of a group, the group lasso (Yuan and Lin, 2006). */
record Lasso() implements NormPenalty {
  @Override
  public double value(double norm, double threshold) {
    return threshold * norm;
  }

  @Override
  public double slope(double norm, double threshold) {
    return threshold;
  }

  @Override
  public double curvature(double norm, double threshold) {
    return 0;
  }
}
