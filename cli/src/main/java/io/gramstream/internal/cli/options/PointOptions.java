package io.gramstream.internal.cli.options;

import io.gramstream.internal.cli.terminal.CommandException;
import io.gramstream.internal.cli.terminal.NumberFormats;
import io.gramstream.path.PathPoint;
import io.gramstream.path.RegressionPath;
import io.gramstream.path.RelaxedFit;
import io.gramstream.path.Scale;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The options that choose the point of a path to predict from; by default, the selected one. */
public final class PointOptions {
  /** The intercept and coefficients to predict with. */
  public record Equation(double intercept, Map<String, Double> coefficients) {}

  @Option(names = "--lambda", order = 1, paramLabel = "X", description = "Predict at this lambda.")
  private @Nullable Double lambda;

  @Option(
      names = "--l1-norm",
      order = 2,
      paramLabel = "X",
      description = "Or where the coefficients have this L1 norm.")
  private @Nullable Double norm;

  @Option(
      names = "--fraction",
      order = 3,
      paramLabel = "X",
      description = "Or at this fraction, 0 to 1, of the last point's L1 norm.")
  private @Nullable Double fraction;

  @Option(
      names = "--point",
      order = 4,
      paramLabel = "INDEX",
      description = "Or at this point of the path, counted from 0.")
  private @Nullable Integer index;

  @Option(
      names = "--scale",
      order = 5,
      paramLabel = "original|normalized",
      description = "The scale of the L1 norm (default: normalized, features of unit length).")
  private @Nullable Scale scale;

  @Option(
      names = "--relaxed",
      order = 6,
      description = "Use the point's relaxed (unpenalised) refit; needs a fit with relax=true.")
  private boolean relaxed;

  /** Rejects options that conflict. */
  public void check() {
    if (Stream.of(lambda, norm, fraction, index).filter(Objects::nonNull).count() > 1) {
      throw CommandException.usage("give only one of --lambda, --l1-norm, --fraction and --point");
    }
    if (scale != null && norm == null && fraction == null) {
      throw CommandException.usage("--scale goes with --l1-norm or --fraction");
    }
  }

  /**
   * An equation for each class, all at one point.
   *
   * @param path that of the whole fit, on which the point is chosen
   * @param classes their paths, with the same lambdas; for other families, just {@code path}
   */
  public List<Equation> equations(
      RegressionPath path, List<RegressionPath> classes, String name, Consumer<String> warnings) {
    PathPoint point;
    try {
      point = point(path, warning -> warnings.accept(name + ": " + warning));
    } catch (IllegalArgumentException | IllegalStateException e) {
      throw CommandException.usage(name + ": " + e.getMessage());
    }
    if (!point.converged()) {
      warnings.accept(name + ": the fit did not converge at this point");
    }
    if (!relaxed) {
      int own = path.points().indexOf(point);
      return classes.stream()
          .map(each -> own < 0 ? each.atLambda(point.lambda()) : each.points().get(own))
          .map(at -> new Equation(at.intercept(), at.coefficients()))
          .toList();
    }
    List<Optional<RelaxedFit>> refits = path.points().stream().map(PathPoint::relaxed).toList();
    if (point.relaxed().isEmpty()) {
      String remedy =
          refits.stream().anyMatch(Optional::isPresent)
              ? "none at this point; choose another, with --point"
              : "none; fit with --set relax=true";
      throw CommandException.usage("--relaxed needs a refit, and " + name + " has " + remedy);
    }
    // Between two points, the refit is a neighbour's.
    int source = refits.indexOf(point.relaxed());
    return classes.stream()
        .map(each -> each.points().get(source).relaxed().orElseThrow())
        .map(refit -> new Equation(refit.intercept(), refit.coefficients()))
        .toList();
  }

  private PathPoint point(RegressionPath path, Consumer<String> warnings) {
    Scale normScale = scale == null ? Scale.NORMALIZED : scale;
    if (lambda != null) {
      PathPoint point = path.atLambda(lambda);
      // Once every coefficient is 0, a stronger penalty changes nothing.
      if (point.lambda() > lambda || (point.lambda() < lambda && !point.coefficients().isEmpty())) {
        warnings.accept(beyondPathWarning("--lambda", point.lambda()));
      }
      return point;
    }
    if (norm != null) {
      PathPoint point = path.atL1Norm(norm, normScale);
      double reached =
          path.coefficients(point, normScale).values().stream().mapToDouble(Math::abs).sum();
      if (Math.abs(reached - norm) > 1e-6 * norm) {
        warnings.accept(beyondPathWarning("--l1-norm", reached));
      }
      return point;
    }
    if (fraction != null) {
      return path.atFraction(fraction, normScale);
    }
    if (index != null && (index < 0 || index >= path.points().size())) {
      throw new IllegalArgumentException(
          "--point must be from 0 to " + (path.points().size() - 1) + ", not " + index);
    }
    return index == null ? path.selectedPoint() : path.points().get(index);
  }

  private static String beyondPathWarning(String option, double end) {
    return option
        + " is beyond the path, so its end at "
        + NumberFormats.significant(end, 6)
        + " is used";
  }
}
