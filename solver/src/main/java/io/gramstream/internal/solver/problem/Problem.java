package io.gramstream.internal.solver.problem;

import io.gramstream.internal.solver.kernel.Vectors;
import io.gramstream.path.FitOptions;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * One target's penalised least squares, in the units of its {@link StandardizedDesign}: minimise
 *
 * <pre>½ uᵀGu − cᵀu + Σ ( l1(j, λ) |u_j| + ½ l2(j, λ) u_j² )</pre>
 *
 * <p>over lower(j) ≤ u_j ≤ upper(j), with G the Gram matrix and c the features' mean products with
 * the target. This is the user's objective over the target's mean square; λ stays in the user's
 * units. The solvers call c − Gu, the features' mean products with the residual, the
 * <em>correlations</em>.
 */
public final class Problem {
  /** A correlation with the target this small is rounding, and starts no path. */
  private static final double UNCORRELATED = 1e-14;

  /** A ridge this heavy holds a coefficient at 0 as well as an infinite one, and gives no NaN. */
  private static final double HEAVIEST_RIDGE = 1e250;

  private final StandardizedDesign design;
  private final double[] targetProducts;
  private final double targetCentre;
  private final double targetScale;
  private final boolean flatTarget;
  private final double alpha;
  private final double ridgeShare;
  private final double[] penaltyScales;
  private final double[] l1Rates;
  private final double[] factors;
  private final double[] lower;
  private final double[] upper;
  private final Penalties penalties;
  private final UnpenalisedFit unpenalised;

  /** Found when first asked for, since it can take a fit. */
  private @Nullable Origin origin;

  @SuppressWarnings("ArrayRecordComponent") // Private, and never compared.
  private record Origin(double[] coefficients, double lambdaMax) {}

  /** A solver for the start of a path. */
  public interface UnpenalisedFit {
    /** Fits the unpenalised features, with every other coefficient held where it is given. */
    double[] fit(Problem problem, double[] coefficients);
  }

  /** The problem of the design's target at that index. */
  public Problem(
      StandardizedDesign design, int target, FitOptions options, UnpenalisedFit unpenalised) {
    this(
        design,
        target,
        options,
        Penalties.of(design.features(), design::deviation, options),
        unpenalised);
  }

  /** The same with other penalties than those that the options give this design. */
  public Problem(
      StandardizedDesign design,
      int target,
      FitOptions options,
      Penalties penalties,
      UnpenalisedFit unpenalised) {
    this.unpenalised = unpenalised;
    this.design = design;
    targetProducts = design.productsOfTarget(target);
    targetCentre = design.centreOfColumn(target);
    flatTarget = design.scaleOfColumn(target) == 0;
    targetScale = flatTarget ? 1 : design.scaleOfColumn(target);
    alpha = options.alpha();
    ridgeShare = (1 - alpha) / (options.scaleResponse() ? targetScale : 1);
    penaltyScales = new double[design.size()];
    l1Rates = new double[design.size()];
    this.penalties = penalties;
    factors = penalties.factors();
    lower = new double[design.size()];
    upper = new double[design.size()];

    for (int j = 0; j < penaltyScales.length; j++) {
      double unit = penalties.units()[j];
      penaltyScales[j] = design.scale(j) > 0 ? unit / design.scale(j) : 1;
      l1Rates[j] = alpha * factors[j] * penaltyScales[j] / targetScale;
      // A feature that can explain nothing is held at 0, whatever its bounds.
      if (design.scale(j) > 0) {
        lower[j] = fromOriginalScale(j, penalties.lower()[j]);
        upper[j] = fromOriginalScale(j, penalties.upper()[j]);
      }
    }
  }

  /** The features. */
  public StandardizedDesign design() {
    return design;
  }

  /** The number of features. */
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

  /** Whether the null model already fits the target exactly. */
  public boolean hasFlatTarget() {
    return flatTarget;
  }

  /** Whether the penalty has a ridge term, which makes the penalised coefficients unique. */
  public boolean hasRidge() {
    return alpha < 1;
  }

  /** The weight of a coefficient's magnitude. */
  public double l1(int feature, double lambda) {
    return lambda * l1Rates[feature];
  }

  /** The weight of half a coefficient's square. */
  public double l2(int feature, double lambda) {
    double scale = penaltyScales[feature];
    return Math.min(HEAVIEST_RIDGE, lambda * factors[feature] * ridgeShare * scale * scale);
  }

  /** What a feature's violation of its optimality condition is divided by to give {@code kkt}. */
  public double penaltyScale(int feature) {
    return penaltyScales[feature];
  }

  /** A feature's penalty factor, rescaled so that the factors sum to the number of features. */
  public double penaltyFactor(int feature) {
    return factors[feature];
  }

  /** Whether some feature has a penalty factor of 0. */
  public boolean hasUnpenalised() {
    return Arrays.stream(factors).anyMatch(factor -> factor == 0);
  }

  /** The least that a coefficient may be; −∞ if it has no such bound. It can be above 0. */
  public double lower(int feature) {
    return lower[feature];
  }

  /** The most that a coefficient may be; ∞ if it has no such bound. It can be below 0. */
  public double upper(int feature) {
    return upper[feature];
  }

  /** The value within a coefficient's bounds that is nearest to the given one. */
  public double clamp(int feature, double value) {
    return Math.max(lower[feature], Math.min(upper[feature], value)) + 0.0;
  }

  /**
   * The least lambda at which every penalised coefficient is 0, or as near to it as its bounds
   * allow, with the unpenalised ones fitted.
   */
  public double lambdaMax() {
    return origin().lambdaMax();
  }

  /** A new array of the coefficients at {@link #lambdaMax}. */
  public double[] nullModel() {
    return origin().coefficients().clone();
  }

  private synchronized Origin origin() {
    if (origin == null) {
      double[] coefficients = new double[size()];
      Arrays.setAll(coefficients, j -> clamp(j, 0));
      if (hasUnpenalised()) {
        coefficients = unpenalised.fit(this, coefficients);
      }
      origin = new Origin(coefficients, leastLambdaThatHolds(coefficients));
    }
    return origin;
  }

  private double leastLambdaThatHolds(double[] coefficients) {
    double[] correlations = new double[size()];
    correlations(coefficients, correlations);
    double l1Norm = RoundingError.l1Norm(coefficients);
    double negligible = l1Norm == 0 ? UNCORRELATED : RoundingError.tie(l1Norm);
    double largest = 0;
    for (int j = 0; j < size(); j++) {
      // Only a move away from 0 is one that a penalty holds back.
      double held = coefficients[j];
      double up = held >= 0 && held < upper[j] ? correlations[j] : 0;
      double down = held <= 0 && held > lower[j] ? -correlations[j] : 0;
      double pull = Math.max(up, down);
      if (factors[j] > 0 && pull > negligible) {
        double ridge = ridgeShare * penaltyScales[j] * Math.abs(held) * targetScale;
        double share = Math.max(alpha, LambdaGrid.MIN_ALPHA) + ridge;
        largest = Math.max(largest, pull / (penaltyScales[j] * factors[j]) * targetScale / share);
      }
    }
    return largest;
  }

  /** Computes the correlations at some coefficients afresh. */
  public void correlations(double[] coefficients, double[] into) {
    System.arraycopy(targetProducts, 0, into, 0, size());
    CorrelationUpdater tracker = design.track(into);
    tracker.moveAll(coefficients);
    tracker.finish();
  }

  /** The residual sum of squares as a share of the target's scale; rounding can take it below 0. */
  public double unexplained(double[] coefficients, double[] correlations) {
    return (flatTarget ? 0 : 1)
        - Vectors.dot(coefficients, 0, targetProducts, 0, size())
        - Vectors.dot(coefficients, 0, correlations, 0, size());
  }

  /** Coefficients in the data's units. */
  public double[] toOriginalScale(double[] coefficients) {
    double[] original = new double[size()];
    for (int j = 0; j < size(); j++) {
      original[j] = coefficients[j] == 0 ? 0 : toOriginalScale(j, coefficients[j]);
    }
    return original;
  }

  /** A coefficient at a bound is given as that very number, which rescaling could miss by a bit. */
  private double toOriginalScale(int feature, double coefficient) {
    if (coefficient == lower[feature]) {
      return penalties.lower()[feature];
    }
    return coefficient == upper[feature]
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
