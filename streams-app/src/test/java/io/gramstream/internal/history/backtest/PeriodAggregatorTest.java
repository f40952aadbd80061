package io.gramstream.internal.history.backtest;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.gramstream.internal.engine.aggregate.GroupAggregate;
import io.gramstream.internal.engine.config.ModelConfig;
import io.gramstream.internal.features.formula.Row;
import io.gramstream.streams.errors.ServiceException;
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
