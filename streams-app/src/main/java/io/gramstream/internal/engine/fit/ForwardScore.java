package io.gramstream.internal.engine.fit;

import io.gramstream.family.Family;
import io.gramstream.internal.aggregate.DecayAndWindow;
import io.gramstream.internal.aggregate.SufficientStatistics;
import io.gramstream.internal.schemas.StoredScore;
import io.gramstream.schemas.PathRecord;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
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

  private final Baseline baseline;
  private final double threshold;
  private @Nullable StoredScore score;

  /**
   * Continues an earlier score, if there is one.
   *
   * @param threshold that of the drift trigger, if there is one
   */
  public ForwardScore(Baseline baseline, @Nullable StoredScore score, @Nullable Double threshold) {
    this.baseline = baseline;
    this.score = score;
    this.threshold = threshold == null ? Double.POSITIVE_INFINITY : threshold;
  }

  /** A Cox model has no score, since a row's deviance depends on the rows at risk with it. */
  public static boolean existsFor(Family family) {
    return family != Family.COX;
  }

  /**
   * Scores more rows, and returns their error for each response, as a multiple of the expected one.
   */
  double[] add(SufficientStatistics rows) {
    double[] newErrors = baseline.errors(rows);
    StoredScore before = score;
    if (before == null) {
      List<Double> zeros = Collections.nCopies(newErrors.length, 0.0);
      before = new StoredScore(0L, 0.0, rows.newest(), zeros, zeros);
    }
    DecayAndWindow decay = rows.spec().decayAndWindow();
    long newest = Math.max(before.getNewest(), rows.newest());
    double added = rows.weight() * decay.decayBetween(rows.newest(), newest);
    double weight = before.getWeight() * decay.decayBetween(before.getNewest(), newest) + added;
    List<Double> errors = new ArrayList<>();
    List<Double> cusums = new ArrayList<>();
    double[] ratios = new double[newErrors.length];
    for (int i = 0; i < ratios.length; i++) {
      double old = before.getErrors().get(i);
      errors.add(old * ((weight - added) / weight) + newErrors[i] * (added / weight));
      ratios[i] = Math.min(newErrors[i] / baseline.expectedError(i), Double.MAX_VALUE);
      cusums.add(cusum(before.getExcesses().get(i), rows.rows(), ratios[i], threshold));
    }
    score = new StoredScore(before.getRows() + rows.rows(), weight, newest, errors, cusums);
    return ratios;
  }

  Baseline baseline() {
    return baseline;
  }

  /** The statistic S after so many more rows, whose mean error is this multiple of the expected. */
  static double cusum(double before, long rows, double ratio, double threshold) {
    return Math.max(0, before + (double) rows * (ratio - threshold));
  }

  /** Whether any response's S has passed the limit. */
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
    List<List<PathRecord>> responses = PathRecords.byResponse(fit);
    for (int i = 0; score != null && i < responses.size(); i++) {
      double error = score.getErrors().get(i);
      for (PathRecord record : responses.get(i)) {
        record.setForwardError(Double.isFinite(error) ? error : null);
        record.setForwardRows(score.getRows());
      }
    }
  }
}
