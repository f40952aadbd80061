package io.gramstream.internal.cli.plot;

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
 * A model's selected coefficients over time, above each fit's error on the period that followed.
 *
 * @param dates one at least, from the oldest on
 */
public record TimePlot(List<Dated> dates, Scale scale) {
  private static final int FIRST_PANEL = 64;
  private static final int ERROR_HEIGHT = 160;
  private static final int INSET = 10;
  private static final String X_TITLE = "as of (UTC)";

  /** The model at one date, in milliseconds since 1970. */
  public record Dated(long time, Map<String, Double> coefficients, @Nullable Double nextError) {}

  /**
   * The plot of a walk's fits, from the oldest on. A feature's length grows with the rows, which
   * would pass for drift, so every date is normalised by the last length.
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
    List<Dated> dates = new ArrayList<>();
    for (PathRecord fit : fits) {
      Map<String, Double> values =
          new LinkedHashMap<>(fit.getPath().get(fit.getSelected()).getCoefficients());
      values.replaceAll((feature, value) -> value * lengths.getOrDefault(feature, 1.0));
      dates.add(new Dated(fit.getAsOf(), values, fit.getNextError()));
    }
    return new TimePlot(dates, scale);
  }

  /** The picture, as a document that needs no other file. */
  public String svg(String title) {
    Dated last = dates.get(dates.size() - 1);
    long first = dates.get(0).time();
    Axis x = TimeAxis.of(first, last.time(), Panel.LEFT + INSET, Panel.RIGHT - INSET);
    Svg svg = new Svg();
    CoefficientCurves curves =
        new CoefficientCurves(
            dates.stream().map(Dated::coefficients).toList(), last.coefficients().keySet(), scale);
    curves.draw(svg, x, places(dates, x), X_TITLE, FIRST_PANEL);
    int height = FIRST_PANEL + CoefficientCurves.HEIGHT + PathPlot.UNDER_PANEL;
    List<Dated> scored = dates.stream().filter(date -> date.nextError() != null).toList();
    if (!scored.isEmpty()) {
      errors(scored, svg, x, height);
      height += ERROR_HEIGHT + PathPlot.UNDER_PANEL;
    }
    double width = Math.max(PathPlot.MIN_WIDTH, curves.rightEdge() + INSET);
    String caption =
        dates.size() == 1
            ? "The selected point as of " + Timeline.text(first)
            : "The selected point at %s dates, from %s to %s"
                .formatted(dates.size(), Timeline.text(first), Timeline.text(last.time()));
    PathPlot.head(svg, title, caption, width);
    return svg.document((int) width, height, title);
  }

  private static void errors(List<Dated> scored, Svg svg, Axis x, int top) {
    double[] errors =
        scored.stream().mapToDouble(date -> Objects.requireNonNull(date.nextError())).toArray();
    Axis y = Axis.padded(0, Arrays.stream(errors).max().orElseThrow(), top + ERROR_HEIGHT, top);
    new Panel(svg, top, top + ERROR_HEIGHT, x, y).frame(X_TITLE, "error on the next period");
    double[] xs = places(scored, x);
    double[] ys = Arrays.stream(errors).map(y::at).toArray();
    svg.curve(xs, ys, Svg.stroke(Svg.MUTED, 1.2), "next_error");
    svg.dot(xs[xs.length - 1], ys[ys.length - 1], 2.5, Svg.MUTED);
  }

  private static double[] places(List<Dated> dates, Axis x) {
    return dates.stream().mapToDouble(date -> x.at((double) date.time())).toArray();
  }
}
