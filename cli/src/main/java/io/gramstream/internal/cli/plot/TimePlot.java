package io.gramstream.internal.cli.plot;

import io.gramstream.internal.cli.output.table.FitReport;
import io.gramstream.internal.history.backtest.Timeline;
import io.gramstream.path.Scale;
import io.gramstream.schemas.PathRecord;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * The plot of a backtest: the selected coefficients over time, above each fit's error on the next
 * period.
 *
 * @param dates at least one, oldest first
 */
public record TimePlot(List<DatedFit> dates, Scale scale) {
  private static final int FIRST_PANEL_TOP = 64;
  private static final int ERROR_HEIGHT = 160;
  private static final int INSET = 10;
  private static final String X_TITLE = "as of (UTC)";

  /** The model at one date, in epoch milliseconds. */
  public record DatedFit(long time, Map<String, Double> coefficients, @Nullable Double nextError) {}

  /**
   * The plot of these fits, oldest first. A feature's length grows with the number of rows, which
   * would look like drift, so every date is normalised by the last length.
   */
  public static TimePlot of(Collection<PathRecord> fits, Scale scale) {
    Map<String, Double> lengths = new HashMap<>();
    for (PathRecord fit : fits) {
      for (int j = 0; scale == Scale.NORMALIZED && j < fit.getFeatures().size(); j++) {
        if (fit.getFeatureLengths().get(j) > 0) {
          lengths.put(fit.getFeatures().get(j), fit.getFeatureLengths().get(j));
        }
      }
    }
    List<DatedFit> dates = new ArrayList<>();
    for (PathRecord fit : fits) {
      Map<String, Double> values = new LinkedHashMap<>(FitReport.selected(fit).getCoefficients());
      values.replaceAll((feature, value) -> value * lengths.getOrDefault(feature, 1.0));
      dates.add(new DatedFit(fit.getAsOf(), values, fit.getNextError()));
    }
    return new TimePlot(dates, scale);
  }

  /** The plot as a self-contained SVG document. */
  public String svg(String title) {
    DatedFit last = dates.get(dates.size() - 1);
    long first = dates.get(0).time();
    Axis x = TimeAxis.of(first, last.time(), Panel.LEFT + INSET, Panel.RIGHT - INSET);
    Svg svg = new Svg();
    CoefficientCurves curves =
        new CoefficientCurves(
            dates.stream().map(DatedFit::coefficients).toList(),
            last.coefficients().keySet(),
            scale);
    curves.draw(svg, x, xCoordinates(dates, x), X_TITLE, FIRST_PANEL_TOP);
    int height = FIRST_PANEL_TOP + CoefficientCurves.HEIGHT + PathPlot.PANEL_GAP;
    List<DatedFit> scored = dates.stream().filter(date -> date.nextError() != null).toList();
    if (!scored.isEmpty()) {
      errors(scored, svg, x, height);
      height += ERROR_HEIGHT + PathPlot.PANEL_GAP;
    }
    double width = Math.max(PathPlot.MIN_WIDTH, curves.rightEdge() + INSET);
    String caption =
        dates.size() == 1
            ? "The selected point as of " + Timeline.text(first)
            : "The selected point at %s dates, from %s to %s"
                .formatted(dates.size(), Timeline.text(first), Timeline.text(last.time()));
    PathPlot.drawHeading(svg, title, caption, width);
    return svg.document((int) width, height, title);
  }

  private static void errors(List<DatedFit> scored, Svg svg, Axis x, int top) {
    double[] errors =
        scored.stream().mapToDouble(date -> Objects.requireNonNull(date.nextError())).toArray();
    Axis y = Axis.padded(0, Arrays.stream(errors).max().orElseThrow(), top + ERROR_HEIGHT, top);
    new Panel(svg, top, top + ERROR_HEIGHT, x, y).frame(X_TITLE, "error on the next period");
    double[] xs = xCoordinates(scored, x);
    double[] ys = Arrays.stream(errors).map(y::at).toArray();
    svg.curve(xs, ys, Svg.stroke(Svg.MUTED, 1.2), "next_error");
    svg.dot(xs[xs.length - 1], ys[ys.length - 1], 2.5, Svg.MUTED);
  }

  private static double[] xCoordinates(List<DatedFit> dates, Axis x) {
    return dates.stream().mapToDouble(date -> x.at((double) date.time())).toArray();
  }
}
