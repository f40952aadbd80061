package io.gramstream.internal.solver.penalty;

/**
 * The elastic net (Zou and Hastie, 2005) with penalty factors and bounds: l1_j |b| + ½ l2_j b². It
 * is piecewise quadratic, so the active-set solvers read the two weights and finish exactly. Lambda
 * is mutable, and each solver has its own instance.
 */
public final class ElasticNet implements Penalty {
  /** Ridge regression has no lambda that zeroes everything, so its grid starts as this alpha's. */
  private static final double MIN_ALPHA = 1e-3;

  /** A ridge this heavy holds a coefficient at 0 as well as an infinite one, and gives no NaN. */
  private static final double MAX_RIDGE = 1e250;

  private final FeaturePenalties features;
  private final double alpha;
  private final double ridgeShare;
  private final double targetScale;
  private final double[] l1;
  private final double[] l2;

  /**
   * The penalty at lambda 0.
   *
   * @param ridgeShare the factor of the ridge term, usually 1 − alpha
   * @param targetScale what the target was divided by; lambda stays in the target's own units
   */
  public ElasticNet(
      FeaturePenalties features, double alpha, double ridgeShare, double targetScale) {
    this.features = features;
    this.alpha = alpha;
    this.ridgeShare = ridgeShare;
    this.targetScale = targetScale;
    l1 = new double[features.factors().length];
    l2 = new double[l1.length];
  }

  @Override
  public void setLambda(double lambda) {
    for (int j = 0; j < l1.length; j++) {
      l1[j] = l1At(j, lambda);
      l2[j] = l2At(j, lambda);
    }
  }

  /** The groups of a {@link GroupPenalty} over this. This penalty itself ignores them. */
  public Grouping grouping() {
    return features.grouping();
  }

  public double l1(int j) {
    return l1[j];
  }

  public double l2(int j) {
    return l2[j];
  }

  public double l1At(int j, double lambda) {
    return lambda * (alpha * features.factors()[j] * scale(j) / targetScale);
  }

  public double l2At(int j, double lambda) {
    return Math.min(MAX_RIDGE, lambda * features.factors()[j] * ridgeShare * scale(j) * scale(j));
  }

  @Override
  public double value(int j, double coefficient) {
    double magnitude = Math.abs(coefficient);
    return magnitude == 0 ? 0 : magnitude * (l1[j] + l2[j] * magnitude / 2);
  }

  @Override
  public double negativeGradient(int j, double coefficient, double side, double correlation) {
    return correlation - l2[j] * coefficient - side * l1[j];
  }

  /** Soft thresholding, then the ridge's shrinkage. */
  @Override
  public double prox(int j, double z, double curvature, double tolerance) {
    double excess = Math.abs(z) - l1[j];
    return clamp(j, excess > tolerance ? Math.copySign(excess, z) / (curvature + l2[j]) : 0);
  }

  @Override
  public double lambdaMax(
      int j, double coefficient, double correlation, double negligibleCorrelation) {
    // A penalty resists only a move away from 0.
    double up = coefficient >= 0 && coefficient < upper(j) ? correlation : 0;
    double down = coefficient <= 0 && coefficient > lower(j) ? -correlation : 0;
    double outward = Math.max(up, down);
    double factor = features.factors()[j];
    double ridge = ridgeShare * scale(j) * Math.abs(coefficient) * targetScale;
    return factor > 0 && outward > negligibleCorrelation
        ? outward / (scale(j) * factor) * targetScale / (Math.max(alpha, MIN_ALPHA) + ridge)
        : 0;
  }

  @Override
  public double lower(int j) {
    return features.lower()[j];
  }

  @Override
  public double upper(int j) {
    return features.upper()[j];
  }

  @Override
  public double scale(int j) {
    return features.scales()[j];
  }
}
