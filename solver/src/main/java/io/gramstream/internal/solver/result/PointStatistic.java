package io.gramstream.internal.solver.result;

import java.util.OptionalDouble;

/** The figures that a point may lack, and the rule that no figure is NaN or infinite. */
enum PointStatistic {
  DEVIANCE,
  DEVIANCE_EXPLAINED,
  AIC,
  BIC,
  CP,
  CV_ERROR,
  CV_SE,
  L1_NORM,
  CORRELATION,
  STEP_SIZE;

  static OptionalDouble defined(double figure) {
    return Double.isFinite(figure) ? OptionalDouble.of(figure) : OptionalDouble.empty();
  }

  static double finite(String name, double value) {
    if (!Double.isFinite(value)) {
      throw new IllegalArgumentException(name + " must be finite, not " + value);
    }
    return value;
  }
}
