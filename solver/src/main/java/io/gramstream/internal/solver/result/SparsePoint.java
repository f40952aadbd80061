package io.gramstream.internal.solver.result;

import io.gramstream.path.PathPoint;
import io.gramstream.path.RelaxedFit;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;

/** A point that stores only its non-zero coefficients. */
record SparsePoint(
    double lambda,
    SparseCoefficients sparse,
    double intercept,
    int df,
    double kkt,
    boolean converged,
    int iterations,
    OptionalDouble deviance,
    OptionalDouble devianceExplained,
    OptionalDouble aic,
    OptionalDouble bic,
    OptionalDouble cp,
    OptionalDouble cvError,
    OptionalDouble cvSe,
    OptionalDouble l1Norm,
    OptionalDouble correlation,
    OptionalDouble stepSize,
    List<String> entered,
    List<String> left,
    Optional<RelaxedFit> relaxed,
    Map<String, Double> stdErrors,
    Map<String, Double> tValues,
    Map<String, Double> pValues)
    implements PathPoint {
  @Override
  public Map<String, Double> coefficients() {
    return sparse.named();
  }

  @Override
  public double[] coefficientArray() {
    return sparse.toArray();
  }

  @Override
  public String toString() {
    return "lambda " + lambda() + ": intercept " + intercept() + ", " + coefficients();
  }

  /** Downcasts a point, since nothing else implements the interface. */
  static SparsePoint of(PathPoint point) {
    if (point instanceof SparsePoint ours) {
      return ours;
    }
    throw new IllegalArgumentException("the point is not from a path of this library");
  }

  /** This point over an equal list of names, so that a path holds only one. */
  PathPoint withSharedNames(List<String> features) {
    if (sparse.sharesNames(features) && relaxed.isEmpty()) {
      return this;
    }
    PointBuilder shared = PointBuilder.from(this);
    shared.coefficients = sparse.withSharedNames(features);
    relaxed().ifPresent(fit -> shared.relaxed(SparseRefit.withSharedNames(fit, features)));
    return shared.build();
  }
}
