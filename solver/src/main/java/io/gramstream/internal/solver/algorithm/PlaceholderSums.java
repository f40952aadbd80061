package io.gramstream.internal.solver.algorithm;

import io.gramstream.internal.solver.result.PathBuilder;
import io.gramstream.internal.solver.result.PointBuilder;
import io.gramstream.path.Criterion;
import io.gramstream.path.CrossProducts;
import io.gramstream.path.FitOptionException;
import io.gramstream.path.FitOptions;
import io.gramstream.path.PathPoint;
import io.gramstream.path.RegressionPath;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * Keeps the placeholders for a missing yty, n or means out of the results. The solvers need some
 * value for each, but no coefficient depends on it.
 */
public final class PlaceholderSums {
  private PlaceholderSums() {}

  /**
   * The options as far as these cross-products can serve them.
   *
   * @throws FitOptionException if the coefficients would depend on something that is not given
   */
  public static FitOptions restrict(FitOptions options, CrossProducts given) {
    if (!given.hasYty() && options.scaleResponse() && options.alpha() < 1) {
      throw new FitOptionException(
          "scale_response", "'scale_response' needs yty, for the target's standard deviation");
    }
    if (!given.hasYty() && options.standardizeResponse()) {
      throw new FitOptionException(
          "standardize_response",
          "'standardize_response' needs yty, for the targets' standard deviations");
    }
    if (given.hasSdx() && !options.standardize()) {
      throw new FitOptionException(
          "standardize",
          "'standardize' must be true with sdx, which says that the features were standardised");
    }
    return isComplete(given) || options.selectedLambda().isPresent()
        ? options
        : options.with(Map.of("select", Criterion.LAST));
  }

  /** The path without the statistics that depend on a placeholder, and with a warning. */
  public static RegressionPath clearUndefined(
      RegressionPath path, CrossProducts given, FitOptions asked) {
    if (isComplete(given)) {
      return given.hasMeans()
          ? path
          : PathBuilder.from(path)
              .points(path.points().stream().map(PlaceholderSums::clearInterceptTests).toList())
              .build();
    }
    String missing = given.hasYty() ? "n" : given.n().isPresent() ? "yty" : "yty and n";
    boolean fellBack =
        asked.selectedLambda().isEmpty()
            && asked.criterion().orElse(Criterion.BIC) != Criterion.LAST
            && path.points().size() > 1;
    boolean undivided = given.n().isEmpty() && !given.isCovariance();
    String warning =
        "without %s, deviance, %saic, bic, cp and standard errors are undefined%s%s"
            .formatted(
                missing,
                given.hasYty() ? "" : "deviance_explained, ",
                fellBack ? ", so the last point is selected" : "",
                undivided ? "; lambda is on the scale of xtx, not of xtx / n" : "");
    return PathBuilder.from(PathBuilder.withWarnings(path, List.of(warning)))
        .points(path.points().stream().map(point -> clearUndefined(point, given)).toList())
        .noiseVariance(Double.NaN)
        .nullDeviance(Double.NaN)
        .nullCp(Double.NaN)
        .build();
  }

  private static PathPoint clearUndefined(PathPoint point, CrossProducts given) {
    PointBuilder known =
        PointBuilder.from(point)
            .deviance(Double.NaN)
            .aic(Double.NaN)
            .bic(Double.NaN)
            .cp(Double.NaN)
            .stdErrors(Map.of())
            .tValues(Map.of())
            .pValues(Map.of());
    return (given.hasYty() ? known : known.devianceExplained(Double.NaN)).build();
  }

  private static PathPoint clearInterceptTests(PathPoint point) {
    return PointBuilder.from(point)
        .stdErrors(withoutIntercept(point.stdErrors()))
        .tValues(withoutIntercept(point.tValues()))
        .pValues(withoutIntercept(point.pValues()))
        .build();
  }

  private static Map<String, Double> withoutIntercept(Map<String, Double> figures) {
    Map<String, Double> rest = new LinkedHashMap<>(figures);
    rest.remove(PathPoint.INTERCEPT);
    return rest;
  }

  private static boolean isComplete(CrossProducts given) {
    return given.hasYty() && given.n().isPresent();
  }
}
