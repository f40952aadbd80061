package io.gramstream.internal.solver.result;

import io.gramstream.path.RelaxedFit;
import java.util.List;
import java.util.Map;

/** A relaxed fit that stores only its non-zero coefficients. */
public final class SparseRefit implements RelaxedFit {
  private final double intercept;
  private final SparseCoefficients coefficients;

  private SparseRefit(double intercept, SparseCoefficients coefficients) {
    this.intercept = FiniteValues.require("the intercept", intercept);
    this.coefficients = coefficients;
  }

  /** A fit with a coefficient for each feature of the path, on the original scale. */
  public static RelaxedFit of(double intercept, List<String> features, double[] coefficients) {
    return new SparseRefit(intercept, SparseCoefficients.dense(features, coefficients));
  }

  @Override
  public double intercept() {
    return intercept;
  }

  @Override
  public Map<String, Double> coefficients() {
    return coefficients.named();
  }

  @Override
  public double[] coefficientArray() {
    return coefficients.toArray();
  }

  @Override
  public String toString() {
    return "intercept " + intercept + ", " + coefficients();
  }

  /** The fit over an equal list of names, so that a path holds only one. */
  static RelaxedFit withSharedNames(RelaxedFit fit, List<String> features) {
    return new SparseRefit(
        fit.intercept(), ((SparseRefit) fit).coefficients.withSharedNames(features));
  }
}
