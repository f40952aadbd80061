package io.gramstream.internal.solver.result;

import io.gramstream.path.PathPoint;
import io.gramstream.path.RelaxedFit;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;

/** A point that stores only its non-zero coefficients. */
final class SparsePoint implements PathPoint {

  /** A copy that nothing else can reach, and so never changes. */
  private final PointBuilder parts;

  SparsePoint(PointBuilder builder) {
    parts = new PointBuilder(builder);
  }

  @Override
  public double lambda() {
    return parts.lambda;
  }

  @Override
  public double intercept() {
    return parts.intercept;
  }

  @Override
  public Map<String, Double> coefficients() {
    return parts.coefficients.named();
  }

  @Override
  public double[] coefficientArray() {
    return parts.coefficients.toArray();
  }

  @Override
  public int df() {
    return parts.df;
  }

  @Override
  public double kkt() {
    return parts.kkt;
  }

  @Override
  public boolean converged() {
    return parts.converged;
  }

  @Override
  public int iterations() {
    return parts.iterations;
  }

  @Override
  public OptionalDouble deviance() {
    return figure(PointStatistic.DEVIANCE);
  }

  @Override
  public OptionalDouble devianceExplained() {
    return figure(PointStatistic.DEVIANCE_EXPLAINED);
  }

  @Override
  public OptionalDouble aic() {
    return figure(PointStatistic.AIC);
  }

  @Override
  public OptionalDouble bic() {
    return figure(PointStatistic.BIC);
  }

  @Override
  public OptionalDouble cp() {
    return figure(PointStatistic.CP);
  }

  @Override
  public OptionalDouble cvError() {
    return figure(PointStatistic.CV_ERROR);
  }

  @Override
  public OptionalDouble cvSe() {
    return figure(PointStatistic.CV_SE);
  }

  @Override
  public OptionalDouble l1Norm() {
    return figure(PointStatistic.L1_NORM);
  }

  @Override
  public OptionalDouble correlation() {
    return figure(PointStatistic.CORRELATION);
  }

  @Override
  public OptionalDouble stepSize() {
    return figure(PointStatistic.STEP_SIZE);
  }

  @Override
  public List<String> entered() {
    return parts.entered;
  }

  @Override
  public List<String> left() {
    return parts.left;
  }

  @Override
  public Optional<RelaxedFit> relaxed() {
    return Optional.ofNullable(parts.relaxed);
  }

  @Override
  public Map<String, Double> stdErrors() {
    return parts.stdErrors;
  }

  @Override
  public Map<String, Double> tValues() {
    return parts.tValues;
  }

  @Override
  public Map<String, Double> pValues() {
    return parts.pValues;
  }

  @Override
  public String toString() {
    return "lambda " + lambda() + ": intercept " + intercept() + ", " + coefficients();
  }

  /** The point as what it is, since nothing else implements the interface. */
  static SparsePoint of(PathPoint point) {
    if (point instanceof SparsePoint ours) {
      return ours;
    }
    throw new IllegalArgumentException("the point is not from a path of this library");
  }

  PointBuilder toBuilder() {
    return new PointBuilder(parts);
  }

  SparseCoefficients sparse() {
    return parts.coefficients;
  }

  /** This point over an equal list of names, so that a path holds only one. */
  PathPoint sharing(List<String> features) {
    if (parts.coefficients.isOver(features) && parts.relaxed == null) {
      return this;
    }
    PointBuilder shared = toBuilder();
    shared.coefficients = parts.coefficients.sharing(features);
    relaxed().ifPresent(fit -> shared.relaxed(SparseRefit.sharing(fit, features)));
    return shared.build();
  }

  private OptionalDouble figure(PointStatistic figure) {
    return PointStatistic.defined(parts.figures.getOrDefault(figure, Double.NaN));
  }
}
