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
 * The out-of-sample error of a published fit on the rows that came after it, computed from their
 * sufficient statistics.
 *
 * <p>Drift is a CUSUM test (Page, 1954) on the squared errors. For each row, S = max(0, S + error /
 * expected error − threshold). So a long quiet period does not hide a jump, and a few unlucky rows
 * raise no alarm.
 */
public final class ForwardScore {
  /** Drift is S ≥ this × threshold: so many rows with an error of twice the threshold. */
  private static final int CUSUM_LIMIT_ROWS = 20;

  /** A floor on the expected error, as a share of the target's variance. Less is rounding. */
  private static final double MIN_ERROR_SHARE = 1e-12;

  private final List<StoredPoint> points;
  private final double threshold;
  private @Nullable StoredScore score;

  /**
   * Continues an earlier score, if there is one.
   *
   * @param threshold that of the drift trigger, if there is one
   */
  public ForwardScore(
      StoredBaseline baseline, @Nullable StoredScore score, @Nullable Double threshold) {
    points = baseline.getPoints();
    this.score = score;
    this.threshold = threshold == null ? Double.POSITIVE_INFINITY : threshold;
  }

  /** The selected points of a fit, which later rows are scored with. */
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

  /**
   * Scores more rows, and returns their error for each target, as a multiple of the expected one.
   */
  double[] add(SufficientStatistics rows) {
    StoredScore before = score;
    if (before == null) {
      List<Double> zeros = Collections.nCopies(points.size(), 0.0);
      before = new StoredScore(0L, 0.0, rows.newest(), zeros, zeros);
    }
    DecayAndWindow decay = rows.spec().decayAndWindow();
    long newest = Math.max(before.getNewest(), rows.newest());
    double added = rows.weight() * decay.decayBetween(rows.newest(), newest);
    double weight = before.getWeight() * decay.decayBetween(before.getNewest(), newest) + added;
    List<Double> errors = new ArrayList<>();
    List<Double> cusums = new ArrayList<>();
    double[] ratios = new double[points.size()];
    for (StoredPoint point : points) {
      int target = errors.size();
      double error = rows.meanDeviance(target, point.getIntercept(), point.getCoefficients());
      double old = before.getErrors().get(target);
      errors.add(old * ((weight - added) / weight) + error * (added / weight));
      ratios[target] = Math.min(error / point.getExpectedError(), Double.MAX_VALUE);
      cusums.add(cusum(before.getExcesses().get(target), rows.rows(), ratios[target], threshold));
    }
    score = new StoredScore(before.getRows() + rows.rows(), weight, newest, errors, cusums);
    return ratios;
  }

  double expectedError(int target) {
    return points.get(target).getExpectedError();
  }

  /** The statistic S after so many more rows, whose mean error is this multiple of the expected. */
  static double cusum(double before, long rows, double ratio, double threshold) {
    return Math.max(0, before + (double) rows * (ratio - threshold));
  }

  /** Whether any target's S has passed the limit. */
  static boolean passesLimit(List<Double> cusums, double threshold) {
    return Double.isFinite(threshold) && Collections.max(cusums) >= CUSUM_LIMIT_ROWS * threshold;
  }

  /** The score so far; null before any row. */
  public @Nullable StoredScore stored() {
    return score;
  }

  public boolean showsDrift() {
    return score != null && passesLimit(score.getExcesses(), threshold);
  }

  /** Sets {@code forward_error} and {@code forward_rows} in the records of the next fit. */
  public void addTo(List<PathRecord> fit) {
    for (int target = 0; score != null && target < fit.size(); target++) {
      double error = score.getErrors().get(target);
      fit.get(target).setForwardError(Double.isFinite(error) ? error : null);
      fit.get(target).setForwardRows(score.getRows());
    }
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
