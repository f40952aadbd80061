package io.gramstream.internal.engine.fit;

import io.gramstream.internal.aggregate.DecayAndWindow;
import io.gramstream.internal.aggregate.SufficientStatistics;
import io.gramstream.internal.schemas.StoredBaseline;
import io.gramstream.internal.schemas.StoredPoint;
import io.gramstream.internal.schemas.StoredScore;
import io.gramstream.schemas.PathRecord;
import io.gramstream.schemas.Point;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * How a published model does on the rows that came after it, from their statistics alone.
 *
 * <p>Drift is judged by Page's cumulative sum. Each row adds its squared error, as a multiple of
 * the expected one, less the trigger's threshold; the sum never falls below 0. So a long quiet
 * stretch does not hide a jump, and a few unlucky rows are no jump.
 */
public final class ForwardScore {
  /** The sum that counts as drift, in rows at twice the threshold. */
  private static final int ROWS_OF_EVIDENCE = 20;

  /** An error this small against the target's variance is rounding. */
  private static final double MIN_SHARE = 1e-12;

  private final List<StoredPoint> points;
  private final double threshold;
  private @Nullable StoredScore score;

  /**
   * Goes on from an earlier score, if there is one.
   *
   * @param threshold that of the drift trigger, if there is one
   */
  public ForwardScore(
      StoredBaseline baseline, @Nullable StoredScore score, @Nullable Double threshold) {
    points = baseline.getPoints();
    this.score = score;
    this.threshold = threshold == null ? Double.POSITIVE_INFINITY : threshold;
  }

  /** The selected points of a fit, to score later rows against. */
  public static StoredBaseline baseline(List<PathRecord> fit) {
    List<StoredPoint> points = new ArrayList<>();
    for (PathRecord path : fit) {
      Point point = path.getPath().get(path.getSelected());
      points.add(
          new StoredPoint(
              point.getIntercept(), point.getCoefficients(), expectedError(path, point)));
    }
    return new StoredBaseline(points);
  }

  /** Scores more rows. */
  public void add(SufficientStatistics rows) {
    StoredScore before = score;
    if (before == null) {
      List<Double> zeros = Collections.nCopies(points.size(), 0.0);
      before = new StoredScore(0L, 0.0, rows.newest(), zeros, zeros);
    }
    DecayAndWindow ageing = rows.scheme().ageing();
    long newest = Math.max(before.getNewest(), rows.newest());
    double added = rows.weight() * ageing.between(rows.newest(), newest);
    double weight = before.getWeight() * ageing.between(before.getNewest(), newest) + added;
    List<Double> errors = new ArrayList<>();
    List<Double> excesses = new ArrayList<>();
    for (StoredPoint point : points) {
      int target = errors.size();
      double error = rows.meanDeviance(target, point.getIntercept(), point.getCoefficients());
      double old = before.getErrors().get(target);
      errors.add(old * ((weight - added) / weight) + error * (added / weight));
      double multiple = Math.min(error / point.getExpectedError(), Double.MAX_VALUE);
      excesses.add(
          Math.max(
              0, before.getExcesses().get(target) + (double) rows.rows() * (multiple - threshold)));
    }
    score = new StoredScore(before.getRows() + rows.rows(), weight, newest, errors, excesses);
  }

  /** The score so far; null before any row. */
  public @Nullable StoredScore stored() {
    return score;
  }

  public boolean showsDrift() {
    return score != null
        && Double.isFinite(threshold)
        && Collections.max(score.getExcesses()) >= ROWS_OF_EVIDENCE * threshold;
  }

  /** Writes the score into the records of the fit that follows the scored one. */
  public void report(List<PathRecord> fit) {
    for (int target = 0; score != null && target < fit.size(); target++) {
      double error = score.getErrors().get(target);
      fit.get(target).setForwardError(Double.isFinite(error) ? error : null);
      fit.get(target).setForwardRows(score.getRows());
    }
  }

  /** The cross-validated error, or else the mean squared residual corrected for the fit's df. */
  private static double expectedError(PathRecord path, Point point) {
    double spare = (double) path.getRows() - point.getDf();
    double deviance = Objects.requireNonNullElse(point.getDeviance(), 0.0);
    double corrected =
        spare > 0 ? deviance / path.getWeight() * (double) path.getRows() / spare : 0;
    double variance =
        Objects.requireNonNullElse(path.getNullModel().getDeviance(), 0.0) / path.getWeight();
    double least = Math.max(MIN_SHARE * variance, Double.MIN_NORMAL);
    return Math.max(least, Objects.requireNonNullElse(point.getCvError(), corrected));
  }
}
