package io.gramstream.internal.history.backtest;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import io.gramstream.internal.engine.aggregate.GroupAggregate;
import io.gramstream.internal.engine.config.ModelConfig;
import io.gramstream.internal.features.formula.Row;
import io.gramstream.internal.features.formula.RowAttributes;
import io.gramstream.schemas.PathRecord;
import io.gramstream.streams.errors.ServiceException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

class PeriodAggregatorTest {
  private static final ModelConfig MODEL = ModelConfig.of(Map.of("name", "m", "formula", "y ~ x"));

  @Test
  void tooManyPeriodsAreRefusedWhileRowsComeAndManyRowsAreNot() {
    fill(100_000);
    assertThatThrownBy(() -> fill(1))
        .isInstanceOf(ServiceException.class)
        .hasMessageContainingAll("need more than 1 MB", "choose a longer --every");
  }

  @Test
  void aGlmWithDecayIsScoredByItsDeviance() {
    // The first period's mean is 2. The second has a 0 and a 4.
    List<PathRecord> first =
        firstFit(
            "poisson",
            new Row(new double[] {1}),
            new Row(new double[] {3}),
            new Row(new double[] {0}),
            new Row(new double[] {4}));

    assertThat(first.get(0).getNextError()).isCloseTo(4 * Math.log(2), within(1e-8));
  }

  @Test
  void theClassesOfAFitAreScoredTogether() {
    Row[] rows = new Row[8];
    for (int i = 0; i < rows.length; i++) {
      rows[i] = new Row(new double[] {1});
      rows[i].sparse().add(RowAttributes.ofClass("aaababbb".substring(i, i + 1)), 1);
    }
    double deviance = -2 * (Math.log(0.75) + 3 * Math.log(0.25)) / 4;

    assertThat(firstFit("multinomial", rows))
        .hasSize(2)
        .allSatisfy(fit -> assertThat(fit.getNextError()).isCloseTo(deviance, within(1e-8)));
  }

  /** The fit of the first half of these rows, scored on the second. */
  private static List<PathRecord> firstFit(String family, Row... rows) {
    ModelConfig model =
        ModelConfig.of(
            Map.of("name", "m", "formula", "y ~ 1", "family", family, "half_life", "1d"));
    Timeline timeline = new Timeline(Timeline.NO_START, Timeline.NO_END, 1000);
    PeriodAggregator periods =
        new PeriodAggregator(model, timeline, List.of(), HeapBudget.ofThisJvm());
    for (int i = 0; i < rows.length; i++) {
      rows[i].setGroupTimeFold(List.of(), i < rows.length / 2 ? 0 : 1000, 0);
      periods.accept(rows[i], 0, i);
    }
    List<AsOfFit> fits = new ArrayList<>();
    periods.backtests().get(0).run(fits::add, () -> {});
    return fits.get(0).byTarget().stream().map(variants -> variants.get(0)).toList();
  }

  private static void fill(long every) {
    Timeline timeline = new Timeline(Timeline.NO_START, Timeline.NO_END, every);
    PeriodAggregator periods =
        new PeriodAggregator(MODEL, timeline, List.of(), new HeapBudget(1 << 20));
    for (int time = 0; time < 300_000; time++) {
      Row row = new Row(new double[] {time % 7, time % 5});
      row.setGroupTimeFold(List.of(), time, 0);
      periods.accept(row, 0, time);
    }
    assertThat(periods.aggregates())
        .extracting(GroupAggregate::rowsCounted)
        .containsExactly(every, every, every);
  }
}
