package io.gramstream.path;

import java.util.List;
import java.util.Map;
import java.util.OptionalDouble;

/**
 * The fits of one target along a sequence of lambdas, one of them selected. Immutable. Only this
 * library implements it, and a later release may add methods.
 */
public interface RegressionPath {
  /** The name of the target. */
  String target();

  /** Every feature of the model, whether or not it has a coefficient. */
  List<String> features();

  /** The solver's name, as in the {@code method} key. */
  String method();

  /** The points, never none: by falling lambda, or in the order of the {@code lambda} key. */
  List<PathPoint> points();

  /** The index of the point that the {@code select} key chose. */
  int selected();

  /** The point that the {@code select} key chose. */
  default PathPoint selectedPoint() {
    return points().get(selected());
  }

  /** What a reader of this fit should know, a sentence each. */
  List<String> warnings();

  /**
   * The bound on {@link PathPoint#kkt} that a converged point meets: the {@code tolerance} key, or
   * else 1e-9 times the problem's scale. Empty for a path that was read from a record.
   */
  default OptionalDouble tolerance() {
    return OptionalDouble.empty();
  }

  /** The sample size with which {@link Criterion#EBIC} selected the point, if it did. */
  default OptionalDouble effectiveRows() {
    return OptionalDouble.empty();
  }

  /** σ²: the deviance over the residual degrees of freedom, at the least lambda. */
  OptionalDouble noiseVariance();

  /** The deviance of the null model, in which every coefficient is 0. */
  OptionalDouble nullDeviance();

  /** The null model's degrees of freedom: 1 with an intercept, else 0. */
  int nullDf();

  /** Mallows' Cp of the null model. */
  OptionalDouble nullCp();

  /**
   * A new array with each feature's length: the root of its weighted sum of squares, about its mean
   * if there is an intercept. Empty if the path was built without them.
   */
  double[] featureLengths();

  /**
   * The non-zero coefficients of a point of this path, or of one read from it, on either scale.
   *
   * @throws IllegalStateException if the scale needs {@link #featureLengths} and there are none
   */
  Map<String, Double> coefficients(PathPoint point, Scale scale);

  /**
   * The fit at a lambda: a point of the path, or the straight line between the two on either side.
   * That is exact for LARS, and an approximation on a grid. Beyond an end it is the point at that
   * end, which keeps its own lambda.
   *
   * <p>A fit between two points has the larger of their {@code kkt}, has converged if both have,
   * and lacks the figures that they do not determine.
   *
   * @throws IllegalArgumentException if lambda is negative or not finite
   */
  PathPoint atLambda(double lambda);

  /** {@link #atL1Norm(double, Scale)} on the normalised scale, that of {@link PathPoint#l1Norm}. */
  default PathPoint atL1Norm(double norm) {
    return atL1Norm(norm, Scale.NORMALIZED);
  }

  /**
   * The first fit, as lambda falls, whose coefficients have this L1 norm. If none has, the fit
   * whose norm is nearest. See {@link #atLambda} for fits between points.
   *
   * @throws IllegalArgumentException if the norm is negative or not finite
   * @throws IllegalStateException if the scale is normalised, and the path was built with neither
   *     feature lengths nor its points' norms
   */
  PathPoint atL1Norm(double norm, Scale scale);

  /** {@link #atFraction(double, Scale)} on the normalised scale. */
  default PathPoint atFraction(double fraction) {
    return atFraction(fraction, Scale.NORMALIZED);
  }

  /**
   * {@link #atL1Norm(double, Scale)} at a fraction of the norm at the least lambda. A fraction of 1
   * is always that last point.
   *
   * @throws IllegalArgumentException if the fraction is not from 0 to 1
   */
  PathPoint atFraction(double fraction, Scale scale);
}
