package io.gramstream.internal.history.backtest;

import io.gramstream.internal.aggregate.SufficientStatistics;
import io.gramstream.internal.engine.fit.Fitter;
import io.gramstream.internal.engine.fit.GroupFit;
import io.gramstream.internal.schemas.AvroModel;
import io.gramstream.path.RegressionPath;
import io.gramstream.schemas.PathRecord;
import io.gramstream.schemas.Point;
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
    for (int target = 0; target < fits.get(0).records().size(); target++) {
      List<PathRecord> records = new ArrayList<>();
      for (int i = 0; i < variants.size(); i++) {
        PathRecord record = AvroModel.copy(fits.get(i).records().get(target));
        record.setVersion(version);
        record.setAsOf(timeline.isBacktest() ? date : null);
        record.setHalfLife(variants.get(i).halfLife());
        if (next != null) {
          score(record, target, next);
        }
        records.add(record);
      }
      byTarget.add(records);
    }
    return new AsOfFit(byTarget, next == null ? 0 : next.weight());
  }

  private static void score(PathRecord record, int target, SufficientStatistics next) {
    Point point = record.getPath().get(record.getSelected());
    double error = next.meanDeviance(target, point.getIntercept(), point.getCoefficients());
    record.setNextError(Double.isFinite(error) ? error : null);
    record.setNextRows(next.rows());
  }
}
