package io.gramstream.internal.solver.result;

import io.gramstream.path.PathPoint;
import io.gramstream.path.RelaxedFit;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;

/** Builds a {@link PathPoint}. An optional statistic that is not finite is left empty. */
public final class PointBuilder {
  SparseCoefficients coefficients;
  private final double lambda;
  private double intercept;
  private int df;
  private double kkt;
  private boolean converged;
  private int iterations;
  private OptionalDouble deviance = OptionalDouble.empty();
  private OptionalDouble devianceExplained = OptionalDouble.empty();
  private OptionalDouble aic = OptionalDouble.empty();
  private OptionalDouble bic = OptionalDouble.empty();
  private OptionalDouble cp = OptionalDouble.empty();
  private OptionalDouble cvError = OptionalDouble.empty();
  private OptionalDouble cvSe = OptionalDouble.empty();
  private OptionalDouble l1Norm = OptionalDouble.empty();
  private OptionalDouble correlation = OptionalDouble.empty();
  private OptionalDouble stepSize = OptionalDouble.empty();
  private List<String> entered = List.of();
  private List<String> left = List.of();
  private Optional<RelaxedFit> relaxed = Optional.empty();
  private Map<String, Double> stdErrors = Map.of();
  private Map<String, Double> tValues = Map.of();
  private Map<String, Double> pValues = Map.of();

  PointBuilder(double lambda, SparseCoefficients coefficients) {
    this.lambda = FiniteValues.require("lambda", lambda);
    this.coefficients = coefficients;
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

  /** Starts from a copy of a point. */
  public static PointBuilder from(PathPoint point) {
    PointBuilder copy = new PointBuilder(point.lambda(), SparsePoint.of(point).sparse());
    copy.intercept = point.intercept();
    copy.df = point.df();
    copy.kkt = point.kkt();
    copy.converged = point.converged();
    copy.iterations = point.iterations();
    copy.deviance = point.deviance();
    copy.devianceExplained = point.devianceExplained();
    copy.aic = point.aic();
    copy.bic = point.bic();
    copy.cp = point.cp();
    copy.cvError = point.cvError();
    copy.cvSe = point.cvSe();
    copy.l1Norm = point.l1Norm();
    copy.correlation = point.correlation();
    copy.stepSize = point.stepSize();
    copy.entered = point.entered();
    copy.left = point.left();
    copy.relaxed = point.relaxed();
    copy.stdErrors = point.stdErrors();
    copy.tValues = point.tValues();
    copy.pValues = point.pValues();
    return copy;
  }

  /** Replaces the coefficients, given as for {@link #of}. */
  public PointBuilder coefficients(List<String> features, double[] values) {
    coefficients = SparseCoefficients.dense(features, values);
    return this;
  }

  public PointBuilder intercept(double value) {
    intercept = FiniteValues.require("the intercept", value);
    return this;
  }

  public PointBuilder df(int value) {
    df = value;
    return this;
  }

  public PointBuilder kkt(double value) {
    kkt = FiniteValues.require("kkt", value);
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
    deviance = FiniteValues.orEmpty(value);
    return this;
  }

  public PointBuilder devianceExplained(double value) {
    devianceExplained = FiniteValues.orEmpty(value);
    return this;
  }

  public PointBuilder aic(double value) {
    aic = FiniteValues.orEmpty(value);
    return this;
  }

  public PointBuilder bic(double value) {
    bic = FiniteValues.orEmpty(value);
    return this;
  }

  public PointBuilder cp(double value) {
    cp = FiniteValues.orEmpty(value);
    return this;
  }

  public PointBuilder cvError(double value) {
    cvError = FiniteValues.orEmpty(value);
    return this;
  }

  public PointBuilder cvSe(double value) {
    cvSe = FiniteValues.orEmpty(value);
    return this;
  }

  public PointBuilder l1Norm(double value) {
    l1Norm = FiniteValues.orEmpty(value);
    return this;
  }

  public PointBuilder correlation(double value) {
    correlation = FiniteValues.orEmpty(value);
    return this;
  }

  public PointBuilder stepSize(double value) {
    stepSize = FiniteValues.orEmpty(value);
    return this;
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
    relaxed = Optional.of(value);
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
    return new SparsePoint(
        lambda,
        coefficients,
        intercept,
        df,
        kkt,
        converged,
        iterations,
        deviance,
        devianceExplained,
        aic,
        bic,
        cp,
        cvError,
        cvSe,
        l1Norm,
        correlation,
        stepSize,
        entered,
        left,
        relaxed,
        stdErrors,
        tValues,
        pValues);
  }

  private static Map<String, Double> finiteEntries(Map<String, Double> statistics) {
    Map<String, Double> kept = new LinkedHashMap<>(statistics);
    kept.values().removeIf(statistic -> !Double.isFinite(statistic));
    return Collections.unmodifiableMap(kept);
  }
}
