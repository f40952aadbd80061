package io.gramstream.internal.cli.output.table;

import io.gramstream.internal.cli.output.WholeFit;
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
import java.util.stream.Stream;

/** The table of a selected point's non-zero coefficients, in the order of the formula. */
public final class CoefficientTable {
  private static final int DIGITS = 6;
  private static final int MAX_CLASSES_ABREAST = 8;

  /** The families that estimate a dispersion, and so have t tests in place of z tests. */
  private static final List<String> T_TESTED = List.of("gaussian", "gamma", "tweedie");

  private CoefficientTable() {}

  /** Classes stand side by side if each needs one column, and else each has a table. */
  public static List<String> lines(WholeFit fit) {
    if (fit.classes().isEmpty()) {
      return lines(fit.joined());
    }
    List<Point> points = fit.records().stream().map(FitReport::selected).toList();
    if (points.size() <= MAX_CLASSES_ABREAST
        && points.stream().allMatch(p -> p.getRelaxed() == null && p.getStdErrors() == null)) {
      return abreast(fit.classes(), points, fit.records().get(0).getFeatures());
    }
    List<String> lines = new ArrayList<>();
    for (PathRecord record : fit.records()) {
      if (!lines.isEmpty()) {
        lines.add("");
      }
      lines.add(record.getTarget() + ":");
      lines.addAll(lines(record));
    }
    return lines;
  }

  private static List<String> abreast(
      List<String> classes, List<Point> points, List<String> features) {
    List<Column> columns = new ArrayList<>(List.of(Column.left("feature", 0)));
    classes.forEach(level -> columns.add(Column.right(level, 0)));
    List<String> shown =
        features.stream()
            .filter(name -> points.stream().anyMatch(p -> p.getCoefficients().containsKey(name)))
            .toList();
    List<List<String>> rows = new ArrayList<>();
    rows.add(row(PathPoint.INTERCEPT, points.stream().map(Point::getIntercept)));
    for (String name : shown) {
      rows.add(row(name, points.stream().map(p -> p.getCoefficients().getOrDefault(name, 0.0))));
    }
    return render(columns, rows, features.size() - shown.size());
  }

  private static List<String> lines(PathRecord fit) {
    Point point = FitReport.selected(fit);
    Map<String, Double> coefficients = point.getCoefficients();
    Relaxed relaxed = point.getRelaxed();
    boolean hasInference = point.getStdErrors() != null;
    List<Map<String, Double>> inference = hasInference ? StandardErrors.of(point) : List.of();
    boolean cox = fit.getFamily().equals("cox");
    List<Column> columns = new ArrayList<>(List.of(Column.left("feature", 0)));
    columns.add(Column.right(hasInference ? "estimate" : "coefficient", 0));
    if (cox) {
      columns.add(Column.right("hazard ratio", 0));
    }
    if (relaxed != null) {
      columns.add(Column.right("relaxed", 0));
    }
    if (hasInference) {
      Stream.of("std error", T_TESTED.contains(fit.getFamily()) ? "t" : "z", "p")
          .forEach(title -> columns.add(Column.right(title, 0)));
    }
    List<List<String>> rows = new ArrayList<>();
    if (!cox) {
      Stream<Double> refit = Stream.ofNullable(relaxed).map(Relaxed::getIntercept);
      rows.add(
          row(
              PathPoint.INTERCEPT,
              Stream.concat(Stream.of(point.getIntercept()), refit),
              inference));
    }
    int zeros = 0;
    for (String feature : fit.getFeatures()) {
      if (coefficients.containsKey(feature)
          || (relaxed != null && relaxed.getCoefficients().containsKey(feature))
          || (hasInference && inference.get(0).containsKey(feature))) {
        double value = coefficients.getOrDefault(feature, 0.0);
        Stream<Double> own = cox ? Stream.of(value, Math.exp(value)) : Stream.of(value);
        Stream<Double> refit =
            Stream.ofNullable(relaxed).map(r -> r.getCoefficients().getOrDefault(feature, 0.0));
        rows.add(row(feature, Stream.concat(own, refit), inference));
      } else {
        zeros++;
      }
    }
    return render(columns, rows, zeros);
  }

  private static List<String> render(List<Column> columns, List<List<String>> rows, int zeros) {
    if (rows.isEmpty()) {
      return List.of("every coefficient is 0");
    }
    List<String> lines = new ArrayList<>(TextTable.render(columns, rows));
    if (zeros > 0) {
      lines.add("(" + NumberFormats.count(zeros, "other feature") + " at 0)");
    }
    return lines;
  }

  private static List<String> row(String name, Stream<Double> values) {
    List<String> row = new ArrayList<>(List.of(name));
    values.forEach(value -> row.add(NumberFormats.significant(value, DIGITS)));
    return row;
  }

  private static List<String> row(
      String name, Stream<Double> values, List<Map<String, Double>> inference) {
    List<String> row = row(name, values);
    if (!inference.isEmpty()) {
      row.add(NumberFormats.optional(inference.get(0).get(name), DIGITS));
      row.add(NumberFormats.optional(inference.get(1).get(name), 4));
      row.add(NumberFormats.optional(inference.get(2).get(name), 3));
    }
    return row;
  }
}
