package io.gramstream.internal.cli.output.table;

import io.gramstream.internal.cli.terminal.NumberFormats;
import io.gramstream.internal.cli.terminal.TextTable;
import io.gramstream.internal.cli.terminal.TextTable.Column;
import io.gramstream.internal.engine.fit.StandardErrors;
import io.gramstream.path.PathPoint;
import io.gramstream.schemas.PathRecord;
import io.gramstream.schemas.Point;
import io.gramstream.schemas.Relaxed;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.StringJoiner;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The printed report of one fit. */
public final class FitReport {
  private static final int DIGITS = 6;

  private FitReport() {}

  /** Model, group values and target, as in the fit's key. */
  public static String name(PathRecord fit) {
    StringJoiner name = new StringJoiner("/").add(fit.getModel());
    fit.getGroup().values().forEach(name::add);
    return name.add(fit.getTarget()).toString();
  }

  public static Point selected(PathRecord fit) {
    return fit.getPath().get(fit.getSelected());
  }

  public static List<String> warnings(PathRecord fit) {
    return fit.getWarnings().stream().map(warning -> name(fit) + ": " + warning).toList();
  }

  /** The title, the path unless it is one unpenalised point, and the selected coefficients. */
  public static List<String> lines(PathRecord fit) {
    List<String> lines = new ArrayList<>(List.of(title(fit), ""));
    boolean unpenalised = List.of("ols", "newton", "bfgs").contains(fit.getMethod());
    if (!unpenalised) {
      lines.addAll(new PathTable(fit).lines());
      lines.add("");
    }
    lines.addAll(coefficients(fit));
    Double variance = fit.getSigmaSquared();
    Point point = selected(fit);
    String degrees = NumberFormats.count(fit.getRows() - (long) point.getDf(), "degree");
    String explained = NumberFormats.percent(point.getDevianceExplained());
    if (unpenalised && !isGaussian(fit)) {
      lines.add("");
      lines.add(
          "deviance %s on %s of freedom; %s explained; %s"
              .formatted(
                  NumberFormats.optional(point.getDeviance(), DIGITS),
                  degrees,
                  explained,
                  NumberFormats.count(point.getIterations(), "iteration")));
    } else if (unpenalised && variance != null) {
      lines.add("");
      lines.add(
          "residual standard error %s on %s of freedom; %s explained"
              .formatted(
                  NumberFormats.significant(Math.sqrt(variance), DIGITS), degrees, explained));
    }
    return lines;
  }

  public static String title(PathRecord fit) {
    return "%s: %s%s, %s by %s%s%s"
        .formatted(
            name(fit),
            fit.getRows() == 0 ? "" : NumberFormats.count(fit.getRows(), "row") + ", ",
            NumberFormats.count(fit.getFeatures().size(), "feature"),
            NumberFormats.count(fit.getPath().size(), "point"),
            fit.getMethod(),
            isGaussian(fit)
                ? ""
                : " (" + fit.getFamily() + (fit.getExact() ? ")" : ", approximate)"),
            fit.getHalfLife() == null ? "" : ", half-life " + fit.getHalfLife());
  }

  /** The table of the selected point's non-zero coefficients, in the order of the formula. */
  public static List<String> coefficients(PathRecord fit) {
    Point point = selected(fit);
    Map<String, Double> coefficients = point.getCoefficients();
    Relaxed relaxed = point.getRelaxed();
    boolean hasInference = point.getStdErrors() != null;
    List<Map<String, Double>> inference = hasInference ? StandardErrors.of(point) : List.of();
    List<Column> columns = new ArrayList<>(List.of(Column.left("feature", 0)));
    columns.add(Column.right(hasInference ? "estimate" : "coefficient", 0));
    if (relaxed != null) {
      columns.add(Column.right("relaxed", 0));
    }
    if (hasInference) {
      Stream.of("std error", isGaussian(fit) ? "t" : "z", "p")
          .forEach(title -> columns.add(Column.right(title, 0)));
    }
    List<List<String>> rows = new ArrayList<>();
    Double refit = relaxed == null ? null : relaxed.getIntercept();
    rows.add(row(inference, PathPoint.INTERCEPT, point.getIntercept(), refit));
    for (String feature : fit.getFeatures()) {
      if (coefficients.containsKey(feature)
          || (hasInference && inference.get(0).containsKey(feature))) {
        refit = relaxed == null ? null : relaxed.getCoefficients().getOrDefault(feature, 0.0);
        rows.add(row(inference, feature, coefficients.getOrDefault(feature, 0.0), refit));
      }
    }
    List<String> lines = new ArrayList<>(TextTable.render(columns, rows));
    int zeros = fit.getFeatures().size() - (rows.size() - 1);
    if (zeros > 0) {
      lines.add("(" + NumberFormats.count(zeros, "other feature") + " at 0)");
    }
    return lines;
  }

  private static List<String> row(
      List<Map<String, Double>> inference, String name, double value, @Nullable Double refit) {
    List<String> row = new ArrayList<>(List.of(name, NumberFormats.significant(value, DIGITS)));
    if (refit != null) {
      row.add(NumberFormats.significant(refit, DIGITS));
    }
    if (!inference.isEmpty()) {
      row.add(NumberFormats.optional(inference.get(0).get(name), DIGITS));
      row.add(NumberFormats.optional(inference.get(1).get(name), 4));
      row.add(NumberFormats.optional(inference.get(2).get(name), 3));
    }
    return row;
  }

  private static boolean isGaussian(PathRecord fit) {
    return fit.getFamily().equals("gaussian");
  }
}
