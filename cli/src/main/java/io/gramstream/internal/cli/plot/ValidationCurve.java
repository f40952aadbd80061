package io.gramstream.internal.cli.plot;

import io.gramstream.internal.cli.plot.Svg.Anchor;
import io.gramstream.path.PathPoint;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;

/** The cross-validation error, with a bar of one standard error on either side. */
final class ValidationCurve {
  static final int HEIGHT = 220;

  private static final String ERROR = "#57606a";
  private static final String BAR = "#b8bfc7";
  private static final String MIN = "#c22436";
  private static final String ONE_SE = "#1463b8";
  private static final int LEGEND_X = Panel.RIGHT + 22;

  /** How far to the right the legend reaches. */
  static final int RIGHT_EDGE = LEGEND_X + 170;

  private ValidationCurve() {}

  /** Draws the panel of a path that has errors, and returns it. */
  static Panel draw(PathLayout course, Svg svg, Axis x, double top) {
    List<PathPoint> points = course.points().stream().filter(p -> p.cvError().isPresent()).toList();
    double least = points.stream().mapToDouble(p -> error(p) - spread(p)).min().orElseThrow();
    double most = points.stream().mapToDouble(p -> error(p) + spread(p)).max().orElseThrow();
    Axis y = Axis.padded(least, most, top + HEIGHT, top);
    Panel panel = new Panel(svg, top, top + HEIGHT, x, y);
    panel.frame(course.axisTitle(), "cross-validated error");

    PathPoint best = Collections.min(points, Comparator.comparingDouble(ValidationCurve::error));
    double bound = error(best) + spread(best);
    PathPoint simplest = points.stream().filter(p -> error(p) <= bound).findFirst().orElse(best);
    String dotted = Svg.stroke(ONE_SE, 0.8) + " stroke-dasharray=\"1 3\"";
    svg.line(Panel.LEFT, y.at(bound), Panel.RIGHT, y.at(bound), dotted);
    for (PathPoint point : points) {
      double at = x.at(course.value(point));
      double low = y.at(error(point) - spread(point));
      svg.line(at, low, at, y.at(error(point) + spread(point)), Svg.stroke(BAR, 1.2));
    }
    svg.curve(
        points.stream().mapToDouble(p -> x.at(course.value(p))).toArray(),
        points.stream().mapToDouble(p -> y.at(error(p))).toArray(),
        Svg.stroke(BAR, 1),
        "cv_error");
    points.forEach(p -> svg.dot(x.at(course.value(p)), y.at(error(p)), 2, ERROR));
    svg.dot(x.at(course.value(best)), y.at(error(best)), 5, MIN);
    svg.dot(x.at(course.value(simplest)), y.at(error(simplest)), 4, ONE_SE);
    legend(svg, top + 12, "cv_min", best, MIN);
    legend(svg, top + 54, "cv_1se", simplest, ONE_SE);
    svg.text(LEGEND_X, top + 96, "bars: ± 1 standard error", Panel.SMALL, Svg.MUTED, Anchor.START);
    return panel;
  }

  private static void legend(Svg svg, double y, String name, PathPoint point, String colour) {
    String lambda = name + ": λ = " + Axis.label(Axis.round(point.lambda()));
    String size = point.coefficients().size() + " non-zero";
    svg.dot(LEGEND_X + 4, y, 4, colour);
    svg.text(LEGEND_X + 14, y, lambda, Panel.SMALL, colour, Anchor.START);
    svg.text(LEGEND_X + 14, y + 16, size, Panel.SMALL, Svg.MUTED, Anchor.START);
  }

  private static double error(PathPoint point) {
    return point.cvError().orElseThrow();
  }

  private static double spread(PathPoint point) {
    return point.cvSe().orElse(0);
  }
}
