package io.gramstream.internal.history.backtest;

import io.gramstream.internal.aggregate.SufficientStatistics;
import io.gramstream.internal.engine.fit.Baseline;
import io.gramstream.internal.engine.fit.Fitter;
import io.gramstream.internal.engine.fit.GroupFit;
import io.gramstream.internal.engine.fit.PathRecords;
import io.gramstream.internal.schemas.AvroModel;
import io.gramstream.path.RegressionPath;
import io.gramstream.schemas.PathRecord;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * A walk-forward backtest of one group: merges its periods from the oldest on, fits after each, and
 * scores that fit on the next. A fit sees only the merged statistics, so later rows cannot leak
 * into its levels, window, decay or scaling.
 */
public final class WalkForward {
  private final Timeline timeline;
  private final List<HalfLifeVariant> variants;
  private final NavigableMap<Long, PeriodAggregate> periods;
  private List<GroupFit> fits = List.of();
  private long version;

  WalkForward(
      Timeline timeline,
      List<HalfLifeVariant> variants,
      NavigableMap<Long, PeriodAggregate> periods) {
    this.timeline = timeline;
    this.variants = variants;
    this.periods = periods;
  }

  /**
   * Emits the fit as of each date that has rows in the period before or after it, unless there are
   * fewer than {@code min_rows} by then.
   *
   * @param periodDone called after each period
   * @return whether any fit was emitted
   */
  public boolean run(Consumer<AsOfFit> fits, Runnable periodDone) {
    PeriodAggregate merged = null;
    while (!periods.isEmpty()) {
      Map.Entry<Long, PeriodAggregate> period = periods.pollFirstEntry();
      if (merged == null) {
        merged = period.getValue();
      } else {
        merged.combine(period.getValue());
      }
      if (variants.get(0).model().limits().hasMinRows(merged.aggregate(0).statistics())) {
        fit(merged);
        long end = timeline.endOf(period.getKey());
        Map.Entry<Long, PeriodAggregate> next = periods.firstEntry();
        if (next == null || next.getKey() > end) {
          fits.accept(asOf(end, null));
        }
        if (next != null) {
          fits.accept(asOf(next.getKey(), next.getValue().last().statistics()));
        }
      }
      periodDone.run();
    }
    return version > 0;
  }

  private void fit(PeriodAggregate merged) {
    List<GroupFit> newer = new ArrayList<>();
    for (int i = 0; i < variants.size(); i++) {
      List<RegressionPath> start = fits.isEmpty() ? List.of() : fits.get(i).paths();
      newer.add(Fitter.fit(variants.get(i).model(), merged.aggregate(i), start));
    }
    fits = newer;
  }

  private AsOfFit asOf(long date, @Nullable SufficientStatistics next) {
    version++;
    List<List<PathRecord>> byTarget = new ArrayList<>();
    for (int i = 0; i < variants.size(); i++) {
      List<PathRecord> records = fits.get(i).records().stream().map(AvroModel::copy).toList();
      if (next != null) {
        score(records, next);
      }
      for (int target = 0; target < records.size(); target++) {
        PathRecord record = records.get(target);
        record.setVersion(version);
        record.setAsOf(timeline.isBacktest() ? date : null);
        record.setHalfLife(variants.get(i).halfLife());
        if (i == 0) {
          byTarget.add(new ArrayList<>());
        }
        byTarget.get(target).add(record);
      }
    }
    return new AsOfFit(byTarget, next == null ? 0 : next.weight());
  }

  private static void score(List<PathRecord> fit, SufficientStatistics next) {
    double[] errors = Baseline.of(fit).errors(next);
    List<List<PathRecord>> responses = PathRecords.byResponse(fit);
    for (int i = 0; i < errors.length; i++) {
      for (PathRecord record : responses.get(i)) {
        record.setNextError(Double.isFinite(errors[i]) ? errors[i] : null);
        record.setNextRows(next.rows());
      }
    }
  }
}
