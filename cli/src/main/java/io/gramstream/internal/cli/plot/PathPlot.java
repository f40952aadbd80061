package io.gramstream.internal.cli.plot;

import io.gramstream.internal.cli.plot.Svg.Anchor;
import io.gramstream.path.PathPoint;
import io.gramstream.path.RegressionPath;
import io.gramstream.path.Scale;
import java.util.ArrayList;
import java.util.List;

/**
 * The plot of a regularisation path: its coefficients, its cross-validation curve, or one above the
 * other.
 *
 * @param validation whether to draw the cross-validation curve, which the path must then have
 */
public record PathPlot(boolean coefficients, boolean validation, XAxis against, Scale scale) {
  private static final int HEADING_FONT = 16;
  private static final int FIRST_PANEL_TOP = 88;
  static final int PANEL_GAP = 60;
  private static final int COUNT_SPACING = 44;
  static final int MIN_WIDTH = Panel.RIGHT + 150;

  /** What the horizontal axis measures. */
  public enum XAxis {
    LAMBDA,
    L1_NORM
  }

  /** The plot as a self-contained SVG document. */
  public String svg(RegressionPath path, String title) {
    PathLayout layout = new PathLayout(path, against, scale);
    Axis x = layout.axis();
    Svg svg = new Svg();
    List<Panel> panels = new ArrayList<>();
    double width = MIN_WIDTH;
    int height = FIRST_PANEL_TOP;
    if (coefficients) {
      List<PathPoint> samples = layout.samples();
      CoefficientCurves curves =
          new CoefficientCurves(
              samples.stream().map(layout::coefficients).toList(),
              path.selectedPoint().coefficients().keySet(),
              scale);
      double[] xs = samples.stream().mapToDouble(point -> x.at(layout.value(point))).toArray();
      panels.add(curves.draw(svg, x, xs, layout.axisTitle(), height));
      width = Math.max(width, curves.rightEdge() + 10);
      height += CoefficientCurves.HEIGHT + PANEL_GAP;
    }
    if (validation) {
      panels.add(ValidationCurve.draw(layout, svg, x, height));
      width = Math.max(width, ValidationCurve.RIGHT_EDGE);
      height += ValidationCurve.HEIGHT + PANEL_GAP;
    }
    if (path.points().size() > 1) {
      panels.forEach(panel -> panel.mark(layout.value(path.selectedPoint()), Svg.INK));
    }
    drawHeading(svg, title, caption(path), width);
    drawNonZeroCounts(layout, svg, x);
    return svg.document((int) width, height, title);
  }

  /** Draws the title, and a caption under it. */
  static void drawHeading(Svg svg, String title, String caption, double width) {
    String heading = Svg.ellipsize(title, HEADING_FONT, width - Panel.LEFT);
    svg.text(Panel.LEFT, 22, heading, HEADING_FONT, Svg.INK, Anchor.START);
    svg.text(Panel.LEFT, 44, caption, Panel.SMALL_FONT, Svg.MUTED, Anchor.START);
  }

  private static String caption(RegressionPath path) {
    PathPoint point = path.selectedPoint();
    return "%s: λ = %s, %s non-zero"
        .formatted(
            path.points().size() > 1 ? "The dashed line marks the selected point" : "One point",
            Axis.label(Axis.round(point.lambda())),
            point.coefficients().size());
  }

  /** Draws the numbers of non-zero coefficients along the top, wherever there is room for one. */
  private static void drawNonZeroCounts(PathLayout layout, Svg svg, Axis x) {
    double y = FIRST_PANEL_TOP - 17;
    svg.text(Panel.LEFT - 14, y, "non-zero", Panel.SMALL_FONT, Svg.MUTED, Anchor.END);
    double free = 0;
    for (PathPoint point : layout.points()) {
      double at = x.at(layout.value(point));
      if (at >= free) {
        String count = String.valueOf(point.coefficients().size());
        svg.text(at, y, count, Panel.SMALL_FONT, Svg.MUTED, Anchor.MIDDLE);
        svg.line(at, FIRST_PANEL_TOP - 7, at, FIRST_PANEL_TOP - 2, Svg.stroke(Svg.MUTED, 1));
        free = at + COUNT_SPACING;
      }
    }
  }
}
