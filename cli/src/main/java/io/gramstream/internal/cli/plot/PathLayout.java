package io.gramstream.internal.cli.plot;

import io.gramstream.path.PathPoint;
import io.gramstream.path.RegressionPath;
import io.gramstream.path.Scale;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;

/** The horizontal layout of a path, with the strongest penalty on the left. */
record PathLayout(RegressionPath path, PathPlot.XAxis against, Scale scale) {
  private static final int SAMPLES = 150;

  /** The path's own points, from left to right. */
  List<PathPoint> points() {
    return byDescendingLambda(path.points());
  }

  /** The points, and more between LARS knots, whose straight segments bend on a log scale. */
  List<PathPoint> samples() {
    List<PathPoint> samples = new ArrayList<>(path.points());
    double[] logs =
        points().stream().mapToDouble(p -> Math.log(p.lambda())).filter(Double::isFinite).toArray();
    if (against == PathPlot.XAxis.LAMBDA && path.method().equals("lars") && logs.length > 1) {
      for (int k = 1; k < SAMPLES; k++) {
        double log = logs[0] + (logs[logs.length - 1] - logs[0]) * k / SAMPLES;
        samples.add(path.atLambda(Math.exp(log)));
      }
    }
    return byDescendingLambda(samples);
  }

  Map<String, Double> coefficients(PathPoint point) {
    return path.coefficients(point, scale);
  }

  /** A point's value on the horizontal axis. */
  double value(PathPoint point) {
    return against == PathPlot.XAxis.LAMBDA
        ? point.lambda()
        : coefficients(point).values().stream().mapToDouble(Math::abs).sum();
  }

  Axis axis() {
    double[] values = path.points().stream().mapToDouble(this::value).sorted().toArray();
    int inset = 10;
    return against == PathPlot.XAxis.LAMBDA
        ? Axis.descendingLog(values, Panel.LEFT + inset, Panel.RIGHT - inset)
        : Axis.linear(
            values[0], values[values.length - 1], Panel.LEFT + inset, Panel.RIGHT - inset);
  }

  String axisTitle() {
    return against == PathPlot.XAxis.LAMBDA
        ? "λ (log scale)"
        : "L1 norm of the " + (scale == Scale.NORMALIZED ? "normalised " : "") + "coefficients";
  }

  private static List<PathPoint> byDescendingLambda(List<PathPoint> points) {
    return points.stream().sorted(Comparator.comparingDouble(p -> -p.lambda())).toList();
  }
}
