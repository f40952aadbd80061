package io.gramstream.internal.solver.result;

import io.gramstream.path.FitOptions;
import io.gramstream.path.PathPoint;
import java.util.List;
import java.util.Locale;
import java.util.Optional;

/** The warning about points that have not met the tolerance. */
public final class ConvergenceWarning {
  private ConvergenceWarning() {}

  /** The warning, unless every point has converged. */
  public static Optional<String> of(List<PathPoint> points, FitOptions options, double bound) {
    List<PathPoint> unconverged = points.stream().filter(point -> !point.converged()).toList();
    if (unconverged.isEmpty()) {
      return Optional.empty();
    }
    double kkt = unconverged.stream().mapToDouble(PathPoint::kkt).max().orElseThrow();
    String cause =
        "rounding allows no better with nearly collinear features or very unequal scales";
    if (unconverged.stream().anyMatch(point -> point.iterations() >= options.maxIterations())) {
      cause = "max_iterations was reached";
    } else if (options.supportStability().isPresent()) {
      cause = "support_stability stopped the iterations first";
    } else if (options.penalty().isConcave() && options.alpha() == 1) {
      cause += ", or the coefficients grow without bound; set alpha a little below 1";
    }
    return Optional.of(
        String.format(
            Locale.ROOT,
            "%d of %d points did not converge (kkt up to %.1e, tolerance %.1e): %s",
            unconverged.size(),
            points.size(),
            kkt,
            bound,
            cause));
  }
}
