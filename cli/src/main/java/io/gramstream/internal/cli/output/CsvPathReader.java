package io.gramstream.internal.cli.output;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.gramstream.internal.cli.input.source.InputException;
import io.gramstream.internal.cli.input.source.RowSource;
import io.gramstream.internal.client.LevelExtensions;
import io.gramstream.internal.features.expression.Times;
import io.gramstream.internal.schemas.FormatVersion;
import io.gramstream.internal.solver.text.Spelling;
import io.gramstream.path.PathPoint;
import io.gramstream.schemas.PathRecord;
import io.gramstream.schemas.Point;
import io.gramstream.schemas.Relaxed;
import java.net.URLDecoder;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Reads what {@link CsvPathWriter} writes, as far as {@code predict} and {@code plot} need it. A
 * fit's features are only those that are non-zero somewhere on its path.
 */
record CsvPathReader(RowSource rows) {

  static void read(RowSource rows, Consumer<PathRecord> fits) {
    CsvPathReader reader = new CsvPathReader(rows);
    boolean more = rows.next();
    if (more && rows.columns().contains(FormatVersion.KEY)) {
      FormatVersion.require(reader.text(FormatVersion.KEY));
    }
    for (String column : CsvPathWriter.COLUMNS) {
      if (!rows.columns().contains(column)) {
        throw reader.invalid(
            "not a saved fit: it has no column " + Spelling.quote(column) + "; see fit --output");
      }
    }

    for (; more; more = rows.next()) {
      fits.accept(reader.fit());
    }
  }

  /** Reads one fit, from the current line to its last. */
  private PathRecord fit() {
    if (text("lines").isEmpty()) {
      throw invalid("a fit's first line is missing; keep the lines as they were saved");
    }
    PathRecord fit = new PathRecord();
    fit.setModel(text("model"));
    fit.setGroup(group());
    fit.setTarget(text("target"));
    fit.setFamily(text("family"));
    fit.setMethod(text("method"));
    fit.setRows((long) number("rows"));
    for (String field : List.of("formula", "offset", "missing")) {
      fit.put(field, text(field).isEmpty() ? null : text(field));
    }
    if (rows.columns().containsAll(CsvPathWriter.BACKTEST_COLUMNS)) {
      readBacktestColumns(fit);
    }
    fit.setExtensions(levelExtensions());
    fit.setWarnings(List.of());
    fit.setSelected(-1);
    List<Point> points = new ArrayList<>();
    Map<String, @Nullable Double> lengths = new LinkedHashMap<>();
    long lines = (long) number("lines");
    for (long line = 0; line < lines; line++) {
      if (line > 0 && !(rows.next() && text("lines").isEmpty())) {
        throw invalid("the fit ends after " + line + " of its " + lines + " lines");
      }
      double index = number("point");
      if (index == points.size()) {
        fit.setSelected(flag("selected") ? points.size() : fit.getSelected());
        points.add(point());
      } else if (index == points.size() - 1 && !points.isEmpty()) {
        readCoefficient(points.get(points.size() - 1));
        lengths.put(text("feature"), optionalNumber("feature_length"));
      } else {
        throw invalid("the points are out of order; keep the lines as they were saved");
      }
    }
    fit.setFeatures(List.copyOf(lengths.keySet()));
    fit.setFeatureLengths(lengths.containsValue(null) ? null : new ArrayList<>(lengths.values()));
    fit.setPath(Collections.unmodifiableList(points));
    return fit;
  }

  private Map<String, String> levelExtensions() {
    Map<String, String> extensions = new HashMap<>();
    extensions.put(LevelExtensions.ZERO_FEATURES, LevelExtensions.UNLISTED);
    for (String column : CsvPathWriter.LEVEL_COLUMNS) {
      if (rows.columns().contains(column) && !text(column).isEmpty()) {
        extensions.put(column, text(column));
      }
    }
    return extensions;
  }

  private void readBacktestColumns(PathRecord fit) {
    String date = text("as_of");
    if (!date.isEmpty() && Times.parse(date) == Times.NONE) {
      throw invalid("'as_of' is " + Spelling.quote(date) + ", not a time");
    }
    fit.setAsOf(date.isEmpty() ? null : Times.parse(date));
    fit.setHalfLife(text("half_life").isEmpty() ? null : text("half_life"));
    fit.setNextError(optionalNumber("next_error"));
    fit.setNextRows(optionalNumber("next_rows") == null ? null : (long) number("next_rows"));
  }

  private Point point() {
    if (!text("feature").equals(PathPoint.INTERCEPT)) {
      throw invalid("a point starts with its intercept; keep the lines as they were saved");
    }
    Point point = new Point();
    point.setLambda(number("lambda"));
    point.setIntercept(number("coefficient"));
    point.setCoefficients(new LinkedHashMap<>());
    for (String field : CsvPathWriter.POINT_FIELDS) {
      switch (field) {
        case "converged" -> point.put(field, flag(field));
        case "df", "kkt" -> point.put(field, number(field));
        default -> point.put(field, optionalNumber(field));
      }
    }
    Double relaxed = optionalNumber("relaxed");
    point.setRelaxed(relaxed == null ? null : new Relaxed(relaxed, new LinkedHashMap<>()));
    return point;
  }

  private void readCoefficient(Point point) {
    if (number("coefficient") != 0) {
      point.getCoefficients().put(text("feature"), number("coefficient"));
    }
    if (point.getRelaxed() != null) {
      point.getRelaxed().getCoefficients().put(text("feature"), number("relaxed"));
    }
  }

  private Map<String, String> group() {
    Map<String, String> group = new LinkedHashMap<>();
    for (String pair : text("group").isEmpty() ? new String[0] : text("group").split("&", -1)) {
      String[] parts = pair.split("=", 2);
      try {
        group.put(URLDecoder.decode(parts[0], UTF_8), URLDecoder.decode(parts[1], UTF_8));
      } catch (IllegalArgumentException | IndexOutOfBoundsException e) {
        throw invalid("'group' has " + Spelling.quote(pair) + ", not FIELD=VALUE");
      }
    }
    return group;
  }

  private String text(String column) {
    return CsvOutput.unescape(rows.cell(rows.columns().indexOf(column)));
  }

  private boolean flag(String column) {
    return text(column).equalsIgnoreCase("true");
  }

  private @Nullable Double optionalNumber(String column) {
    return text(column).isEmpty() || text(column).equals("NA") ? null : number(column);
  }

  private double number(String column) {
    try {
      return Double.parseDouble(text(column));
    } catch (NumberFormatException e) {
      throw invalid("'" + column + "' is " + Spelling.quote(text(column)) + ", not a number");
    }
  }

  private InputException invalid(String cause) {
    return new InputException(rows.location(), cause);
  }
}
