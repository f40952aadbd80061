package io.gramstream.internal.solver.result;

import io.gramstream.path.RelaxedFit;
import java.util.List;
import java.util.Map;

/** A relaxed fit that stores only its non-zero coefficients. */
public record SparseRefit(double intercept, SparseCoefficients sparse) implements RelaxedFit {
  /** A fit with a coefficient for each feature of the path, on the original scale. */
  public static RelaxedFit of(double intercept, List<String> features, double[] coefficients) {
    SparseCoefficients sparse = SparseCoefficients.dense(features, coefficients);
    return new SparseRefit(FiniteValues.require("the intercept", intercept), sparse);
  }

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
    return "intercept " + intercept + ", " + coefficients();
  }

  /** The fit over an equal list of names, so that a path holds only one. */
  static RelaxedFit withSharedNames(RelaxedFit fit, List<String> features) {
    return new SparseRefit(fit.intercept(), ((SparseRefit) fit).sparse.withSharedNames(features));
  }
}
