package io.gramstream.internal.cli.plot;

import io.gramstream.internal.cli.plot.Svg.Anchor;
import io.gramstream.path.PathPoint;
import io.gramstream.path.RegressionPath;
import io.gramstream.path.Scale;
import java.util.ArrayList;
import java.util.List;

/**
 * What to draw of a path: its coefficients, its cross-validation curve, or one above the other.
 *
 * @param validation whether to draw the curve, which the path must then have
 */
public record PathPlot(boolean coefficients, boolean validation, Against against, Scale scale) {
  private static final int HEADING = 16;
  private static final int FIRST_PANEL = 88;
  static final int UNDER_PANEL = 60;
  private static final int COUNT_PITCH = 44;
  static final int MIN_WIDTH = Panel.RIGHT + 150;

  /** What the horizontal axis measures. */
  public enum Against {
    LAMBDA,
    L1_NORM
  }

  /** The picture, as a document that needs no other file. */
  public String svg(RegressionPath path, String title) {
    PathLayout course = new PathLayout(path, against, scale);
    Axis x = course.axis();
    Svg svg = new Svg();
    List<Panel> panels = new ArrayList<>();
    double width = MIN_WIDTH;
    int height = FIRST_PANEL;
    if (coefficients) {
      List<PathPoint> samples = course.samples();
      CoefficientCurves curves =
          new CoefficientCurves(
              samples.stream().map(course::coefficients).toList(),
              path.selectedPoint().coefficients().keySet(),
              scale);
      double[] xs = samples.stream().mapToDouble(point -> x.at(course.value(point))).toArray();
      panels.add(curves.draw(svg, x, xs, course.axisTitle(), height));
      width = Math.max(width, curves.rightEdge() + 10);
      height += CoefficientCurves.HEIGHT + UNDER_PANEL;
    }
    if (validation) {
      panels.add(ValidationCurve.draw(course, svg, x, height));
      width = Math.max(width, ValidationCurve.RIGHT_EDGE);
      height += ValidationCurve.HEIGHT + UNDER_PANEL;
    }
    if (path.points().size() > 1) {
      panels.forEach(panel -> panel.mark(course.value(path.selectedPoint()), Svg.INK));
    }
    head(svg, title, caption(path), width);
    counts(course, svg, x);
    return svg.document((int) width, height, title);
  }

  /** Writes the title, and a line under it. */
  static void head(Svg svg, String title, String caption, double width) {
    String heading = Svg.shortened(title, HEADING, width - Panel.LEFT);
    svg.text(Panel.LEFT, 22, heading, HEADING, Svg.INK, Anchor.START);
    svg.text(Panel.LEFT, 44, caption, Panel.SMALL, Svg.MUTED, Anchor.START);
  }

  private static String caption(RegressionPath path) {
    PathPoint point = path.selectedPoint();
    return "%s: λ = %s, %s non-zero"
        .formatted(
            path.points().size() > 1 ? "The dashed line marks the selected point" : "One point",
            Axis.label(Axis.round(point.lambda())),
            point.coefficients().size());
  }

  /** The sizes of the model along the top, wherever there is room for another. */
  private static void counts(PathLayout course, Svg svg, Axis x) {
    double y = FIRST_PANEL - 17;
    svg.text(Panel.LEFT - 14, y, "non-zero", Panel.SMALL, Svg.MUTED, Anchor.END);
    double free = 0;
    for (PathPoint point : course.points()) {
      double at = x.at(course.value(point));
      if (at >= free) {
        String count = String.valueOf(point.coefficients().size());
        svg.text(at, y, count, Panel.SMALL, Svg.MUTED, Anchor.MIDDLE);
        svg.line(at, FIRST_PANEL - 7, at, FIRST_PANEL - 2, Svg.stroke(Svg.MUTED, 1));
        free = at + COUNT_PITCH;
      }
    }
  }
}
