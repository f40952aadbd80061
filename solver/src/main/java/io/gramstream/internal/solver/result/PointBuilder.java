package io.gramstream.internal.solver.result;

import io.gramstream.path.PathPoint;
import io.gramstream.path.RelaxedFit;
import java.util.Collections;
import java.util.EnumMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Collects the figures of a {@link PathPoint}. An optional one that is not finite is left empty.
 */
public final class PointBuilder {
  final double lambda;
  final Map<PointStatistic, Double> figures = new EnumMap<>(PointStatistic.class);
  SparseCoefficients coefficients;
  double intercept;
  int df;
  double kkt;
  boolean converged;
  int iterations;
  List<String> entered = List.of();
  List<String> left = List.of();
  @Nullable RelaxedFit relaxed;
  Map<String, Double> stdErrors = Map.of();
  Map<String, Double> tValues = Map.of();
  Map<String, Double> pValues = Map.of();

  PointBuilder(double lambda, SparseCoefficients coefficients) {
    this.lambda = PointStatistic.finite("lambda", lambda);
    this.coefficients = coefficients;
  }

  PointBuilder(PointBuilder other) {
    this(other.lambda, other.coefficients);
    figures.putAll(other.figures);
    intercept = other.intercept;
    df = other.df;
    kkt = other.kkt;
    converged = other.converged;
    iterations = other.iterations;
    entered = other.entered;
    left = other.left;
    relaxed = other.relaxed;
    stdErrors = other.stdErrors;
    tValues = other.tValues;
    pValues = other.pValues;
  }

  /**
   * Starts a point.
   *
   * @param features shared, not copied, if the list came from {@link List#copyOf} or {@link
   *     List#of}: give every point of a path the same one
   * @param coefficients one for each feature, on the original scale
   */
  public static PointBuilder of(double lambda, List<String> features, double[] coefficients) {
    return new PointBuilder(lambda, SparseCoefficients.dense(features, coefficients));
  }

  /** Starts with everything that a point has. */
  public static PointBuilder from(PathPoint point) {
    return SparsePoint.of(point).toBuilder();
  }

  /** Replaces the coefficients, given as for {@link #of}. */
  public PointBuilder coefficients(List<String> features, double[] values) {
    coefficients = SparseCoefficients.dense(features, values);
    return this;
  }

  public PointBuilder intercept(double value) {
    intercept = PointStatistic.finite("the intercept", value);
    return this;
  }

  public PointBuilder df(int value) {
    df = value;
    return this;
  }

  public PointBuilder kkt(double value) {
    kkt = PointStatistic.finite("kkt", value);
    return this;
  }

  public PointBuilder converged(boolean value) {
    converged = value;
    return this;
  }

  public PointBuilder iterations(int value) {
    iterations = value;
    return this;
  }

  public PointBuilder deviance(double value) {
    return set(PointStatistic.DEVIANCE, value);
  }

  public PointBuilder devianceExplained(double value) {
    return set(PointStatistic.DEVIANCE_EXPLAINED, value);
  }

  public PointBuilder aic(double value) {
    return set(PointStatistic.AIC, value);
  }

  public PointBuilder bic(double value) {
    return set(PointStatistic.BIC, value);
  }

  public PointBuilder cp(double value) {
    return set(PointStatistic.CP, value);
  }

  public PointBuilder cvError(double value) {
    return set(PointStatistic.CV_ERROR, value);
  }

  public PointBuilder cvSe(double value) {
    return set(PointStatistic.CV_SE, value);
  }

  public PointBuilder l1Norm(double value) {
    return set(PointStatistic.L1_NORM, value);
  }

  public PointBuilder correlation(double value) {
    return set(PointStatistic.CORRELATION, value);
  }

  public PointBuilder stepSize(double value) {
    return set(PointStatistic.STEP_SIZE, value);
  }

  public PointBuilder entered(List<String> value) {
    entered = List.copyOf(value);
    return this;
  }

  public PointBuilder left(List<String> value) {
    left = List.copyOf(value);
    return this;
  }

  public PointBuilder relaxed(RelaxedFit value) {
    relaxed = value;
    return this;
  }

  public PointBuilder stdErrors(Map<String, Double> value) {
    stdErrors = finiteEntries(value);
    return this;
  }

  public PointBuilder tValues(Map<String, Double> value) {
    tValues = finiteEntries(value);
    return this;
  }

  public PointBuilder pValues(Map<String, Double> value) {
    pValues = finiteEntries(value);
    return this;
  }

  public PathPoint build() {
    return new SparsePoint(this);
  }

  private PointBuilder set(PointStatistic figure, double value) {
    figures.put(figure, value);
    return this;
  }

  private static Map<String, Double> finiteEntries(Map<String, Double> figures) {
    Map<String, Double> kept = new LinkedHashMap<>(figures);
    kept.values().removeIf(figure -> !Double.isFinite(figure));
    return Collections.unmodifiableMap(kept);
  }
}
