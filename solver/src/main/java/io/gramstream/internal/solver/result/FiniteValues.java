package io.gramstream.internal.solver.result;

import java.util.OptionalDouble;

/** Keeps NaN and infinity out of results. */
final class FiniteValues {
  private FiniteValues() {}

  static OptionalDouble orEmpty(double value) {
    return Double.isFinite(value) ? OptionalDouble.of(value) : OptionalDouble.empty();
  }

  static double require(String name, double value) {
    if (!Double.isFinite(value)) {
      throw new IllegalArgumentException(name + " must be finite, not " + value);
    }
    return value;
  }
}
