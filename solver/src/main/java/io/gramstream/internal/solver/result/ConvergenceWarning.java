package io.gramstream.internal.solver.result;

import io.gramstream.path.FitOptions;
import java.util.Locale;

/** Words the warning about points that have not met the tolerance. */
public final class ConvergenceWarning {
  private ConvergenceWarning() {}

  /** The warning, given the worst figures of those points. */
  public static String warning(
      int unconverged, int points, double kkt, int iterations, FitOptions options) {
    String cause =
        "rounding allows no better with nearly collinear features or very unequal scales";
    if (iterations >= options.maxIterations()) {
      cause = "max_iterations was reached";
    } else if (options.supportStability().isPresent()) {
      cause = "support_stability stopped the iterations first";
    }
    return String.format(
        Locale.ROOT,
        "%d of %d points did not converge (kkt up to %.1e, tolerance %.1e): %s",
        unconverged,
        points,
        kkt,
        options.tolerance(),
        cause);
  }
}
