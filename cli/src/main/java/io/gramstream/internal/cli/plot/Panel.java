package io.gramstream.internal.cli.plot;

import io.gramstream.internal.cli.plot.Svg.Anchor;
import java.math.BigDecimal;

/** A plotting area, with its two axes. */
record Panel(Svg svg, double top, double bottom, Axis x, Axis y) {
  static final int LEFT = 90;
  static final int RIGHT = 710;
  static final int SMALL_FONT = 12;
  static final int TITLE_FONT = 13;

  /** Draws the grid, the ticks and the axes' titles. */
  void frame(String xTitle, String yTitle) {
    String grid = Svg.stroke(Svg.GRID, 1);
    String rule = Svg.stroke(Svg.MUTED, 1);
    for (BigDecimal tick : y.ticks()) {
      double at = y.at(tick.doubleValue());
      svg.line(LEFT, at, RIGHT, at, grid);
      svg.text(LEFT - 8, at, Axis.label(tick), SMALL_FONT, Svg.MUTED, Anchor.END);
    }
    for (BigDecimal tick : x.ticks()) {
      double at = x.at(tick.doubleValue());
      svg.line(at, top, at, bottom, grid);
      svg.line(at, bottom, at, bottom + 4, rule);
      svg.text(at, bottom + 15, x.tickLabel().apply(tick), SMALL_FONT, Svg.MUTED, Anchor.MIDDLE);
    }
    svg.line(LEFT, bottom, RIGHT, bottom, rule);
    if (!Double.isNaN(x.gap())) {
      svg.line(x.gap() - 2, bottom, x.gap() + 2, bottom, Svg.stroke("#fff", 3));
      svg.line(x.gap() - 5, bottom + 5, x.gap() - 1, bottom - 5, rule);
      svg.line(x.gap() + 1, bottom + 5, x.gap() + 5, bottom - 5, rule);
    }
    svg.text((LEFT + RIGHT) / 2.0, bottom + 38, xTitle, TITLE_FONT, Svg.INK, Anchor.MIDDLE);
    svg.verticalText(20, (top + bottom) / 2, yTitle, TITLE_FONT);
  }

  /** Draws a dashed vertical line at an x value. */
  void mark(double value, String colour) {
    double at = x.at(value);
    svg.line(at, top, at, bottom, Svg.stroke(colour, 1) + " stroke-dasharray=\"4 3\"");
  }
}
