package io.gramstream.internal.solver.problem;

import io.gramstream.internal.solver.kernel.Vectors;
import io.gramstream.internal.solver.penalty.ElasticNet;
import io.gramstream.internal.solver.penalty.FeaturePenalties;
import io.gramstream.internal.solver.penalty.Grouping;
import io.gramstream.path.FitOptions;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * One target's penalised least squares, in the units of its {@link StandardizedDesign}: minimise
 *
 * <pre>½ uᵀGu − cᵀu + Σ ( l1_j |u_j| + ½ l2_j u_j² )</pre>
 *
 * <p>within the bounds of its {@link ElasticNet}, with G the Gram matrix and c the features' mean
 * products with the target. This is the user's objective over the target's mean square; λ stays in
 * the user's units. The solvers call c − Gu, the features' mean products with the residual, the
 * <em>correlations</em>.
 */
public final class LeastSquaresProblem {
  /** A correlation with the target this small is rounding, and starts no path. */
  private static final double NEGLIGIBLE_CORRELATION = 1e-14;

  private final StandardizedDesign design;
  private final double[] targetProducts;
  private final double targetCentre;
  private final double targetScale;
  private final double targetDeviation;
  private final boolean constantTarget;
  private final double alpha;
  private final double ridgeShare;
  private final FeaturePenalties penalties;
  private final FeaturePenalties scaledPenalties;

  /** Shared by all threads, so its lambda is never set. */
  private final ElasticNet penalty;

  private final UnpenalisedFit unpenalised;

  /** Computed lazily, since it can take a fit. */
  private @Nullable NullModel nullModel;

  @SuppressWarnings("ArrayRecordComponent") // Private, and never compared.
  private record NullModel(double[] coefficients, double[] entryLambdas) {}

  /** A solver for the null model at the start of a path. */
  public interface UnpenalisedFit {
    /** Fits the unpenalised features, with every other coefficient held where it is given. */
    double[] fit(LeastSquaresProblem problem, double[] coefficients);
  }

  public LeastSquaresProblem(
      StandardizedDesign design,
      int target,
      FitOptions options,
      FeaturePenalties penalties,
      UnpenalisedFit unpenalised) {
    this.unpenalised = unpenalised;
    this.design = design;
    targetProducts = design.columnProducts(target);
    Scaling scaling = design.scaling;
    targetCentre = scaling.centre(target);
    constantTarget = scaling.scale(target) == 0;
    targetScale = constantTarget ? 1 : scaling.scale(target);
    targetDeviation = scaling.deviation(target) > 0 ? scaling.deviation(target) : 1;
    alpha = options.alpha();
    ridgeShare = (1 - alpha) / (options.scaleResponse() ? targetScale : 1);
    this.penalties = penalties;
    // A constant feature is fixed at 0, whatever its bounds.
    scaledPenalties = penalties.rescaled(design::scale, targetScale);
    penalty = newPenalty();
  }

  public StandardizedDesign design() {
    return design;
  }

  public int size() {
    return design.size();
  }

  /** The correlation of a feature while every coefficient is 0. */
  public double targetProduct(int feature) {
    return targetProducts[feature];
  }

  /** What the target was divided by. */
  public double targetScale() {
    return targetScale;
  }

  /** The target's standard deviation about its mean; 1 for a constant one. */
  public double targetDeviation() {
    return targetDeviation;
  }

  /** Whether the null model already fits the target exactly. */
  public boolean hasConstantTarget() {
    return constantTarget;
  }

  /** Whether the penalty has a ridge term, which makes the penalised coefficients unique. */
  public boolean hasRidge() {
    return alpha < 1;
  }

  /** A penalty of the caller's own, at lambda 0. */
  public ElasticNet newPenalty() {
    return new ElasticNet(scaledPenalties, alpha, ridgeShare, targetScale);
  }

  /** The same for coefficients that are not divided by the target's scale. */
  public ElasticNet newPenaltyInTargetUnits() {
    return new ElasticNet(penalties.rescaled(design::scale, 1), alpha, ridgeShare, 1);
  }

  /** A penalty that fixes every penalised coefficient at the given value. */
  public ElasticNet newPenaltyFixing(double[] coefficients) {
    return new ElasticNet(
        scaledPenalties.fixing(j -> penaltyFactor(j) > 0, coefficients),
        alpha,
        ridgeShare,
        targetScale);
  }

  /** A feature's penalty factor, rescaled so that the factors sum to the number of features. */
  public double penaltyFactor(int feature) {
    return penalties.factors()[feature];
  }

  /** The most that {@code kkt} multiplies a feature's violation by. */
  public double kktScale() {
    return IntStream.range(0, size())
        .filter(j -> design.scale(j) > 0)
        .mapToDouble(j -> 1 / penalty.scale(j))
        .max()
        .orElse(1);
  }

  public boolean hasUnpenalised() {
    return Arrays.stream(penalties.factors()).anyMatch(factor -> factor == 0);
  }

  /**
   * The least lambda at which every penalised coefficient is 0, or as near to it as its bounds
   * allow, with the unpenalised ones fitted.
   */
  public double lambdaMax() {
    return penalties.grouping().lambdaMax(this::entryLambda);
  }

  /** The least lambda at which the lasso leaves one coefficient of the null model where it is. */
  public double entryLambda(int feature) {
    return fitNullModel().entryLambdas()[feature];
  }

  public Grouping grouping() {
    return penalties.grouping();
  }

  /** A new array of the coefficients at {@link #lambdaMax}. */
  public double[] nullModel() {
    return fitNullModel().coefficients().clone();
  }

  private synchronized NullModel fitNullModel() {
    if (nullModel == null) {
      double[] coefficients = new double[size()];
      Arrays.setAll(coefficients, j -> penalty.clamp(j, 0));
      if (hasUnpenalised()) {
        coefficients = unpenalised.fit(this, coefficients);
      }
      nullModel = new NullModel(coefficients, entryLambdas(coefficients));
    }
    return nullModel;
  }

  private double[] entryLambdas(double[] coefficients) {
    double[] correlations = new double[size()];
    correlations(coefficients, correlations);
    double l1Norm = RoundingError.l1Norm(coefficients);
    double negligible = l1Norm == 0 ? NEGLIGIBLE_CORRELATION : RoundingError.tieTolerance(l1Norm);
    return IntStream.range(0, size())
        .mapToDouble(j -> penalty.lambdaMax(j, coefficients[j], correlations[j], negligible))
        .toArray();
  }

  /** Computes the correlations at some coefficients from scratch. */
  public void correlations(double[] coefficients, double[] into) {
    System.arraycopy(targetProducts, 0, into, 0, size());
    CorrelationUpdater updater = design.updater(into);
    updater.moveAll(coefficients);
    updater.finish();
  }

  /** The residual sum of squares over the null model's; rounding can take it below 0. */
  public double relativeRss(double[] coefficients, double[] correlations) {
    return (constantTarget ? 0 : 1)
        - Vectors.dot(coefficients, targetProducts)
        - Vectors.dot(coefficients, correlations);
  }

  /** Coefficients in the data's units. */
  public double[] toOriginalScale(double[] coefficients) {
    double[] original = new double[size()];
    for (int j = 0; j < size(); j++) {
      original[j] = coefficients[j] == 0 ? 0 : toOriginalScale(j, coefficients[j]);
    }
    return original;
  }

  /** Returns a bound exactly, which rescaling could miss by one ulp. */
  private double toOriginalScale(int feature, double coefficient) {
    if (coefficient == penalty.lower(feature)) {
      return penalties.lower()[feature];
    }
    return coefficient == penalty.upper(feature)
        ? penalties.upper()[feature]
        : coefficient * targetScale / design.scale(feature);
  }

  /** One coefficient in the solvers' units. */
  public double fromOriginalScale(int feature, double original) {
    return original * design.scale(feature) / targetScale;
  }

  /** The intercept that goes with coefficients in the data's units. */
  public double intercept(double[] original) {
    double intercept = targetCentre;
    for (int j = 0; j < size(); j++) {
      intercept -= original[j] * design.centre(j);
    }
    return intercept;
  }
}
