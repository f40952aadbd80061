package io.gramstream.internal.solver.problem;

import io.gramstream.path.FitOptions;
import java.util.List;
import java.util.function.DoubleSupplier;

/** The lambdas at which a grid method fits. All targets share them. */
public final class LambdaGrid {
  private static final double RATIO = 1e-4;

  /** With more features than rows, the fit interpolates long before {@link #RATIO}. */
  private static final double WIDE_RATIO = 1e-2;

  private LambdaGrid() {}

  /** The options' own list, or a geometric grid down from lambda_max. Wide means p > n. */
  public static double[] of(DoubleSupplier lambdaMax, boolean wide, FitOptions options) {
    List<Double> given = options.lambda();
    if (!given.isEmpty()) {
      return given.stream().mapToDouble(Double::doubleValue).toArray();
    }
    double first = options.lambdaMax().orElseGet(lambdaMax);
    if (first == 0) {
      return new double[] {0};
    }
    double ratio = options.lambdaMinRatio().orElse(defaultRatio(wide));
    double last = options.lambdaMin().orElse(ratio * first);
    return last >= first ? new double[] {last} : geometric(first, last, options.nlambda());
  }

  /** The last lambda over the first, unless the options say otherwise. */
  public static double defaultRatio(boolean wide) {
    return wide ? WIDE_RATIO : RATIO;
  }

  public static double[] geometric(double first, double last, int count) {
    double[] grid = new double[count];
    double span = Math.log(last) - Math.log(first);
    for (int k = 1; k < count - 1; k++) {
      grid[k] = first * Math.exp(span * k / (count - 1));
    }
    grid[count - 1] = last;
    grid[0] = first;
    return grid;
  }
}
