package io.gramstream.internal.cli.plot;

import io.gramstream.internal.cli.plot.Svg.Anchor;
import io.gramstream.path.PathPoint;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;

/** The panel of the cross-validation error, with bars of one standard error on either side. */
final class ValidationCurve {
  static final int HEIGHT = 220;

  private static final String BAR_COLOUR = "#b8bfc7";
  private static final String MIN_COLOUR = "#c22436";
  private static final String ONE_SE_COLOUR = "#1463b8";
  private static final int LEGEND_X = Panel.RIGHT + 22;

  /** The x coordinate at which the legend ends. */
  static final int RIGHT_EDGE = LEGEND_X + 170;

  private ValidationCurve() {}

  /** Draws the panel of a cross-validated path, and returns it. */
  static Panel draw(PathLayout layout, Svg svg, Axis x, double top) {
    List<PathPoint> points = layout.points().stream().filter(p -> p.cvError().isPresent()).toList();
    double min = points.stream().mapToDouble(p -> error(p) - standardError(p)).min().orElseThrow();
    double max = points.stream().mapToDouble(p -> error(p) + standardError(p)).max().orElseThrow();
    Axis y = Axis.padded(min, max, top + HEIGHT, top);
    Panel panel = new Panel(svg, top, top + HEIGHT, x, y);
    panel.frame(layout.axisTitle(), "cross-validated error");

    PathPoint best = Collections.min(points, Comparator.comparingDouble(ValidationCurve::error));
    double bound = error(best) + standardError(best);
    PathPoint oneSe = points.stream().filter(p -> error(p) <= bound).findFirst().orElse(best);
    String dotted = Svg.stroke(ONE_SE_COLOUR, 0.8) + " stroke-dasharray=\"1 3\"";
    svg.line(Panel.LEFT, y.at(bound), Panel.RIGHT, y.at(bound), dotted);
    for (PathPoint point : points) {
      double at = x.at(layout.value(point));
      double low = y.at(error(point) - standardError(point));
      svg.line(at, low, at, y.at(error(point) + standardError(point)), Svg.stroke(BAR_COLOUR, 1.2));
    }
    svg.curve(
        points.stream().mapToDouble(p -> x.at(layout.value(p))).toArray(),
        points.stream().mapToDouble(p -> y.at(error(p))).toArray(),
        Svg.stroke(BAR_COLOUR, 1),
        "cv_error");
    points.forEach(p -> svg.dot(x.at(layout.value(p)), y.at(error(p)), 2, Svg.MUTED));
    svg.dot(x.at(layout.value(best)), y.at(error(best)), 5, MIN_COLOUR);
    svg.dot(x.at(layout.value(oneSe)), y.at(error(oneSe)), 4, ONE_SE_COLOUR);
    legend(svg, top + 12, "cv_min", best, MIN_COLOUR);
    legend(svg, top + 54, "cv_1se", oneSe, ONE_SE_COLOUR);
    svg.text(
        LEGEND_X, top + 96, "bars: ± 1 standard error", Panel.SMALL_FONT, Svg.MUTED, Anchor.START);
    return panel;
  }

  private static void legend(Svg svg, double y, String name, PathPoint point, String colour) {
    String lambda = name + ": λ = " + Axis.label(Axis.round(point.lambda()));
    String size = point.coefficients().size() + " non-zero";
    svg.dot(LEGEND_X + 4, y, 4, colour);
    svg.text(LEGEND_X + 14, y, lambda, Panel.SMALL_FONT, colour, Anchor.START);
    svg.text(LEGEND_X + 14, y + 16, size, Panel.SMALL_FONT, Svg.MUTED, Anchor.START);
  }

  private static double error(PathPoint point) {
    return point.cvError().orElseThrow();
  }

  private static double standardError(PathPoint point) {
    return point.cvSe().orElse(0);
  }
}
