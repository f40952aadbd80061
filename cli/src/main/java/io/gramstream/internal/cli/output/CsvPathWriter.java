package io.gramstream.internal.cli.output;

import io.gramstream.internal.client.LevelExtensions;
import io.gramstream.internal.engine.fit.StandardErrors;
import io.gramstream.internal.history.backtest.Timeline;
import io.gramstream.path.PathPoint;
import io.gramstream.schemas.PathRecord;
import io.gramstream.schemas.Point;
import io.gramstream.schemas.Relaxed;
import java.io.Writer;
import java.net.URLEncoder;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Writes paths as CSV in long format: a line for each point's intercept and each coefficient. */
final class CsvPathWriter {
  /** Fields of a point, repeated on each of its lines. */
  static final List<String> POINT_FIELDS =
      List.of(
          "df",
          "deviance",
          "deviance_explained",
          "kkt",
          "converged",
          "aic",
          "bic",
          "cp",
          "cv_error",
          "cv_se",
          "l1_norm");

  /** Fields of the record, written only on its first line, since a formula can be long. */
  static final List<String> FIT_FIELDS =
      List.of("family", "method", "rows", "formula", "offset", "missing");

  static final List<String> COLUMNS =
      Stream.of(
              List.of("model", "group", "target", "point", "selected", "lambda"),
              List.of("feature", "coefficient", "relaxed", "std_error", "t_value", "p_value"),
              List.of("feature_length"),
              POINT_FIELDS,
              FIT_FIELDS,
              List.of("lines"))
          .flatMap(List::stream)
          .toList();

  /** Appended to every line of a backtest, which has dates or half-lives. */
  static final List<String> BACKTEST_COLUMNS =
      List.of("as_of", "half_life", "next_error", "next_rows");

  /** Extensions, last on a fit's first line. Release 0.1.0 did not write them. */
  static final List<String> LEVEL_COLUMNS =
      List.of(LevelExtensions.ZERO_FEATURES, LevelExtensions.ABSENT_REFERENCES);

  private final CsvOutput csv;
  private final PathRecord fit;
  private List<Map<String, Double>> inference = List.of();
  private final String group;
  private final Map<String, Integer> featureIndexes = new HashMap<>();

  private CsvPathWriter(CsvOutput csv, PathRecord fit) {
    this.csv = csv;
    this.fit = fit;
    group =
        fit.getGroup().entrySet().stream()
            .map(entry -> escaped(entry.getKey()) + "=" + escaped(entry.getValue()))
            .collect(Collectors.joining("&"));
    fit.getFeatures().forEach(feature -> featureIndexes.put(feature, featureIndexes.size()));
  }

  static void write(List<PathRecord> fits, Writer out) {
    try (CsvOutput csv = new CsvOutput(out)) {
      List<String> backtest = isBacktest(fits.get(0)) ? BACKTEST_COLUMNS : List.of();
      csv.line(Stream.of(COLUMNS, backtest, LEVEL_COLUMNS).flatMap(List::stream).toList());
      for (PathRecord fit : fits) {
        CsvPathWriter lines = new CsvPathWriter(csv, fit);
        for (int k = 0; k < fit.getPath().size(); k++) {
          lines.point(k);
        }
      }
    }
  }

  private void point(int index) {
    Point point = fit.getPath().get(index);
    inference = StandardErrors.of(point);
    Relaxed relaxed = point.getRelaxed();
    Double refit = relaxed == null ? null : relaxed.getIntercept();
    line(index, PathPoint.INTERCEPT, point.getIntercept(), refit, true);
    for (String feature : features(point)) {
      refit = relaxed == null ? null : relaxed.getCoefficients().getOrDefault(feature, 0.0);
      line(index, feature, point.getCoefficients().getOrDefault(feature, 0.0), refit, false);
    }
  }

  /**
   * Those with a line. The refit of a class also has the features that only other classes select.
   */
  private static Set<String> features(Point point) {
    Set<String> features = new LinkedHashSet<>(point.getCoefficients().keySet());
    if (point.getRelaxed() != null) {
      features.addAll(point.getRelaxed().getCoefficients().keySet());
    }
    return features;
  }

  private void line(
      int index, String feature, double value, @Nullable Double relaxed, boolean intercept) {
    Point point = fit.getPath().get(index);
    List<@Nullable Object> cells = new ArrayList<>(COLUMNS.size());
    Collections.addAll(cells, fit.getModel(), group, fit.getTarget(), index);
    Collections.addAll(cells, index == fit.getSelected(), point.getLambda(), feature, value);
    cells.add(relaxed);
    for (Map<String, Double> statistic : inference) {
      cells.add(statistic.get(feature));
    }
    List<Double> lengths = fit.getFeatureLengths();
    Integer featureIndex = intercept ? null : featureIndexes.get(feature);
    cells.add(lengths == null || featureIndex == null ? null : lengths.get(featureIndex));
    POINT_FIELDS.forEach(field -> cells.add(point.get(field)));
    if (index == 0 && intercept) {
      FIT_FIELDS.forEach(field -> cells.add(fit.get(field)));
      cells.add(fit.getPath().stream().mapToLong(p -> 1L + features(p).size()).sum());
    }
    cells.addAll(Collections.nCopies(COLUMNS.size() - cells.size(), ""));
    if (isBacktest(fit)) {
      cells.add(fit.getAsOf() == null ? null : Timeline.text(fit.getAsOf()));
      Collections.addAll(cells, fit.getHalfLife(), fit.getNextError(), fit.getNextRows());
    }
    cells.addAll(
        index == 0 && intercept ? levelCells() : Collections.nCopies(LEVEL_COLUMNS.size(), ""));
    csv.line(cells);
  }

  private List<@Nullable String> levelCells() {
    Set<String> withLines = new HashSet<>();
    fit.getPath().forEach(point -> withLines.addAll(features(point)));
    Map<String, String> extensions = Objects.requireNonNullElse(fit.getExtensions(), Map.of());
    return Arrays.asList(
        LevelExtensions.zeroFeatures(fit, withLines),
        extensions.get(LevelExtensions.ABSENT_REFERENCES));
  }

  private static boolean isBacktest(PathRecord fit) {
    return fit.getAsOf() != null || fit.getHalfLife() != null;
  }

  private static String escaped(String text) {
    return URLEncoder.encode(text, StandardCharsets.UTF_8);
  }
}
