package io.gramstream.internal.cli.plot;

import io.gramstream.internal.cli.plot.Svg.Anchor;
import io.gramstream.path.Scale;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.DoubleSummaryStatistics;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.ToDoubleFunction;

/** A curve for each feature that is ever non-zero. The largest get a colour and a label. */
final class CoefficientCurves {
  static final int HEIGHT = 380;

  private static final int MAX_LABELS = 20;
  private static final double MIN_LABELLED_FRACTION = 0.05;
  private static final int LABEL_SPACING = 15;
  private static final int LABEL_X = Panel.RIGHT + 22;
  private static final int MAX_LABEL_WIDTH = 260;
  private static final String GREY = "#b8bfc7";

  /** Dark enough for text on white; neighbours differ in hue. */
  private static final List<String> COLOURS =
      List.of(
          "#1463b8", "#d1530a", "#13805c", "#b0338a", "#8a6d00", "#6347c4", "#c22436", "#0a8399",
          "#7a4a2b", "#4f7d12");

  private final Scale scale;
  private final int last;
  private final Map<String, double[]> curves = new LinkedHashMap<>();
  private final List<String> labelled;

  /** Curves through these coefficients, from left to right. The selected features are labelled. */
  CoefficientCurves(List<Map<String, Double>> samples, Set<String> selected, Scale scale) {
    this.scale = scale;
    last = samples.size() - 1;
    for (int k = 0; k < samples.size(); k++) {
      for (Map.Entry<String, Double> entry : samples.get(k).entrySet()) {
        curves.computeIfAbsent(entry.getKey(), name -> new double[samples.size()])[k] =
            entry.getValue();
      }
    }
    labelled = chooseLabels(selected);
  }

  /** All features if there is room, else the selected and the large ones; top to bottom. */
  private List<String> chooseLabels(Set<String> selected) {
    Map<String, Double> peaks = new HashMap<>();
    curves.forEach((feature, values) -> peaks.put(feature, peak(values)));
    ToDoubleFunction<String> size = feature -> peaks.getOrDefault(feature, 0.0);
    double threshold =
        curves.size() <= MAX_LABELS ? 0 : MIN_LABELLED_FRACTION * Collections.max(peaks.values());
    return curves.keySet().stream()
        .filter(feature -> selected.contains(feature) || size.applyAsDouble(feature) >= threshold)
        .sorted(Comparator.comparingDouble(size).reversed())
        .limit(MAX_LABELS)
        .sorted(Comparator.comparingDouble(feature -> -values(feature)[last]))
        .toList();
  }

  /** The x coordinate at which the labels end. */
  double rightEdge() {
    return LABEL_X
        + labelled.stream().mapToDouble(n -> Svg.width(label(n), Panel.SMALL_FONT)).max().orElse(0);
  }

  /** Draws the panel, with the samples at these coordinates, and returns it. */
  Panel draw(Svg svg, Axis x, double[] xs, String xTitle, double top) {
    DoubleSummaryStatistics range =
        curves.values().stream().flatMapToDouble(Arrays::stream).summaryStatistics();
    range.accept(0);
    double bottom = top + HEIGHT;
    Axis y = Axis.padded(range.getMin(), range.getMax(), bottom, top);
    Panel panel = new Panel(svg, top, bottom, x, y);
    boolean normalised = scale == Scale.NORMALIZED;
    panel.frame(xTitle, normalised ? "normalised coefficient" : "coefficient");
    svg.line(Panel.LEFT, y.at(0), Panel.RIGHT, y.at(0), Svg.stroke(GREY, 1));

    for (String feature : curves.keySet()) {
      if (!labelled.contains(feature)) {
        curve(panel, xs, feature, GREY, 0.7);
      }
    }
    for (int i = 0; i < labelled.size(); i++) {
      curve(panel, xs, labelled.get(i), colour(i), 1.7);
    }
    drawLabels(panel, xs[xs.length - 1]);
    return panel;
  }

  private void curve(Panel panel, double[] xs, String feature, String colour, double width) {
    double[] ys = Arrays.stream(values(feature)).map(panel.y()::at).toArray();
    if (xs[0] == xs[xs.length - 1]) {
      panel.svg().dot(xs[0], ys[ys.length - 1], 2 + width, colour);
    } else {
      // A curve starts where it leaves 0, so that the axis takes no feature's colour.
      int from = Math.max(0, Arrays.mismatch(values(feature), new double[xs.length]) - 1);
      double[] x = Arrays.copyOfRange(xs, from, xs.length);
      double[] y = Arrays.copyOfRange(ys, from, ys.length);
      panel.svg().curve(x, y, Svg.stroke(colour, width), feature);
    }
  }

  private void drawLabels(Panel panel, double endX) {
    Svg svg = panel.svg();
    double[] ends = labelled.stream().mapToDouble(n -> panel.y().at(values(n)[last])).toArray();
    double[] labelYs =
        LabelPlacement.spread(ends, LABEL_SPACING, panel.top() + 4, panel.bottom() - 4);
    for (int i = 0; i < labelYs.length; i++) {
      String leader = Svg.stroke(colour(i), 0.6) + " opacity=\"0.6\"";
      svg.line(endX + 3, ends[i], Panel.RIGHT, ends[i], leader);
      svg.line(Panel.RIGHT, ends[i], LABEL_X - 4, labelYs[i], leader);
      svg.text(
          LABEL_X, labelYs[i], label(labelled.get(i)), Panel.SMALL_FONT, colour(i), Anchor.START);
    }
    if (curves.size() > labelled.size()) {
      String rest = (curves.size() - labelled.size()) + " more in grey";
      svg.text(LABEL_X, panel.bottom() + 15, rest, Panel.SMALL_FONT, Svg.MUTED, Anchor.START);
    } else if (curves.isEmpty()) {
      double middle = (Panel.LEFT + Panel.RIGHT) / 2.0;
      String note = "every coefficient is 0";
      svg.text(middle + 8, panel.y().at(0) - 14, note, Panel.TITLE_FONT, Svg.MUTED, Anchor.START);
    }
  }

  private double[] values(String feature) {
    return Objects.requireNonNull(curves.get(feature));
  }

  private static String label(String feature) {
    return Svg.ellipsize(feature, Panel.SMALL_FONT, MAX_LABEL_WIDTH);
  }

  private static String colour(int index) {
    return COLOURS.get(index % COLOURS.size());
  }

  private static double peak(double[] values) {
    return Arrays.stream(values).map(Math::abs).max().orElse(0);
  }
}
