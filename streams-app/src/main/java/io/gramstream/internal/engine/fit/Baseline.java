package io.gramstream.internal.engine.fit;

import io.gramstream.family.Family;
import io.gramstream.internal.aggregate.FittedTarget;
import io.gramstream.internal.aggregate.SufficientStatistics;
import io.gramstream.internal.schemas.StoredBaseline;
import io.gramstream.internal.schemas.StoredPoint;
import io.gramstream.schemas.PathRecord;
import io.gramstream.schemas.Point;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.IntStream;

/**
 * The selected points of a fit, which later rows are scored with. There is one error for each
 * {@linkplain PathRecords#byResponse response}.
 *
 * <p>The stored points have no fields for a target or a dispersion. So a multinomial or Tweedie
 * baseline ends with one more point. Its coefficients give the index of each class's point, and its
 * expected error is the dispersion.
 */
public final class Baseline {
  /** A floor on the expected error, as a share of the target's variance. Less is rounding. */
  private static final double MIN_ERROR_SHARE = 1e-12;

  private final Family family;
  private final List<StoredPoint> points;

  /** The target of each point; empty unless the fit is multinomial. */
  private final List<String> classes;

  /** Tweedie's, for a row of the mean weight; else 1. */
  private final double dispersion;

  private Baseline(
      Family family, List<StoredPoint> points, List<String> classes, double dispersion) {
    this.family = family;
    this.points = points;
    this.classes = classes;
    this.dispersion = dispersion;
  }

  public static Baseline of(List<PathRecord> fit) {
    List<StoredPoint> points = new ArrayList<>();
    for (PathRecord path : fit) {
      Point point = path.getPath().get(path.getSelected());
      points.add(
          new StoredPoint(
              point.getIntercept(), point.getCoefficients(), expectedError(path, point)));
    }
    Family family = Family.named(fit.get(0).getFamily());
    return new Baseline(
        family,
        points,
        family == Family.MULTINOMIAL ? fit.stream().map(PathRecord::getTarget).toList() : List.of(),
        family == Family.TWEEDIE ? dispersion(fit.get(0)) : 1);
  }

  public static Baseline restore(StoredBaseline stored, Family family) {
    List<StoredPoint> points = stored.getPoints();
    if (!hasExtraPoint(family)) {
      return new Baseline(family, points, List.of(), 1);
    }
    StoredPoint extra = points.get(points.size() - 1);
    return new Baseline(
        family,
        points.subList(0, points.size() - 1),
        extra.getCoefficients().entrySet().stream()
            .sorted(Map.Entry.comparingByValue())
            .map(Map.Entry::getKey)
            .toList(),
        extra.getExpectedError());
  }

  public StoredBaseline stored() {
    List<StoredPoint> all = new ArrayList<>(points);
    if (hasExtraPoint(family)) {
      Map<String, Double> indices = new LinkedHashMap<>();
      classes.forEach(target -> indices.put(target, (double) indices.size()));
      all.add(new StoredPoint(0.0, indices, dispersion));
    }
    return new StoredBaseline(all);
  }

  private static boolean hasExtraPoint(Family family) {
    return family == Family.MULTINOMIAL || family == Family.TWEEDIE;
  }

  /** The weighted mean deviance of each response on these rows. */
  public double[] errors(SufficientStatistics rows) {
    if (classes.isEmpty()) {
      return IntStream.range(0, points.size())
          .mapToDouble(
              t ->
                  rows.meanDeviance(
                      t, points.get(t).getIntercept(), points.get(t).getCoefficients()))
          .toArray();
    }
    List<FittedTarget> fit = new ArrayList<>();
    for (StoredPoint point : points) {
      fit.add(
          new FittedTarget(classes.get(fit.size()), point.getIntercept(), point.getCoefficients()));
    }
    return new double[] {rows.meanDeviance(fit)};
  }

  double expectedError(int response) {
    return points.get(response).getExpectedError();
  }

  /**
   * What the limit of a test for a jump is multiplied by. One rare outcome, or one claim among
   * zeros, is hundreds of times its model's mean deviance, so the limit counts that mean as the
   * dispersion at least. In a gaussian or gamma model, no outcome is rare in that way.
   */
  double limitScale() {
    return family == Family.GAUSSIAN || family == Family.GAMMA
        ? 1
        : Math.max(1, dispersion / expectedError(0));
  }

  /** Pearson's estimate, which a record has only as the divisor of the deviance in its AIC. */
  private static double dispersion(PathRecord path) {
    Point point = path.getPath().get(path.getSelected());
    double scaled = Objects.requireNonNullElse(point.getAic(), 0.0) - 2 * point.getDf();
    double deviance = Objects.requireNonNullElse(point.getDeviance(), 0.0);
    return scaled > 0 ? deviance / scaled * (double) path.getRows() / path.getWeight() : 0;
  }

  /** The cross-validated error, or else the mean squared residual corrected for the fit's df. */
  static double expectedError(PathRecord path, Point point) {
    double residualDf = (double) path.getRows() - point.getDf();
    double deviance = Objects.requireNonNullElse(point.getDeviance(), 0.0);
    double corrected =
        residualDf > 0 ? deviance / path.getWeight() * (double) path.getRows() / residualDf : 0;
    double variance =
        Objects.requireNonNullElse(path.getNullModel().getDeviance(), 0.0) / path.getWeight();
    double min = Math.max(MIN_ERROR_SHARE * variance, Double.MIN_NORMAL);
    return Math.max(min, Objects.requireNonNullElse(point.getCvError(), corrected));
  }
}
