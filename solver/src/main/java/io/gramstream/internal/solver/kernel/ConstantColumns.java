package io.gramstream.internal.solver.kernel;

/** Tells a column that varies from one whose values differ by rounding alone. */
public final class ConstantColumns {
  private ConstantColumns() {}

  /** Whether the standard deviation is at most two units in the last place of the mean. */
  public static boolean isConstant(double variance, double mean) {
    return variance <= 0 || Math.sqrt(variance) <= 2 * Math.ulp(mean);
  }
}
