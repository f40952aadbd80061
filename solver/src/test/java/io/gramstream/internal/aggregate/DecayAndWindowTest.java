package io.gramstream.internal.aggregate;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import io.gramstream.internal.features.encoding.EncodedEvents;
import io.gramstream.internal.features.formula.Formula;
import io.gramstream.internal.features.formula.GroupTimeFold;
import io.gramstream.internal.features.formula.RowSpec;
import io.gramstream.path.Dataset;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.ToDoubleFunction;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class DecayAndWindowTest {
  private static final long DAY = 86_400_000;

  private final EncodedEvents encoder =
      new EncodedEvents(
          new RowSpec(Formula.parse("y ~ x + factor(f)"), "w", null, false),
          new GroupTimeFold(List.of(), "t", 3, null));

  private record Sample(long time, double weight, double x, double y, int level) {
    String event() {
      return "t=%d,w=%s,x=%s,y=%s,f=%d".formatted(time, weight, x, y, level);
    }

    double value(String name) {
      return name.equals("y") ? y : name.equals("x") ? x : name.equals("f=" + level) ? 1 : 0;
    }
  }

  /** The last case decays by 2 to the power of 25 million over its 300 days. */
  @ParameterizedTest
  @CsvSource({"0,86400000,30", "604800000,0,1", "604800000,864000000,5", "7200000,0,1", "1000,0,1"})
  void shuffledPartsMergeToTheMomentsOfTheWeightedRowsInTheWindow(
      long halfLife, long step, int buckets) {
    Random random = new Random(buckets + halfLife);
    List<Sample> rows = new ArrayList<>();
    for (int i = 0; i < 3000; i++) {
      long time =
          i < 50 ? 150 * DAY + random.nextInt(9000) : random.nextLong(-150 * DAY, 150 * DAY);
      int level = random.nextInt(2) + (time < 0 ? 2 : 0);
      rows.add(
          new Sample(
              time,
              random.nextDouble(),
              1e6 + random.nextGaussian(),
              random.nextGaussian(),
              level));
    }
    Collections.shuffle(rows, random);
    AggregationSpec spec =
        new AggregationSpec(
            encoder.formula(),
            3,
            new DecayAndWindow(halfLife, step, buckets),
            AggregationSpec.RowRetention.NEVER);
    GaussianStatistics merged = new GaussianStatistics(spec);
    GaussianStatistics part = new GaussianStatistics(spec);
    for (Sample row : rows) {
      part.accept(encoder.row(row.event()));
      if (random.nextInt(200) == 0) {
        merged.combine(part);
        part = new GaussianStatistics(spec);
      }
    }
    merged.combine(part);

    long newest = rows.stream().mapToLong(Sample::time).max().orElseThrow();
    rows.removeIf(
        r -> step > 0 && Math.floorDiv(newest, step) - Math.floorDiv(r.time(), step) >= buckets);
    ToDoubleFunction<Sample> weight =
        r ->
            r.weight()
                * (halfLife == 0
                    ? 1
                    : Math.pow(2, (double) (r.time() - newest) / (double) halfLife));
    double total = rows.stream().mapToDouble(weight).sum();
    assertThat(merged.rows()).isEqualTo(rows.size());
    assertThat(merged.weight()).isCloseTo(total, within(1e-13 * total));

    Dataset dataset = merged.dataset();
    assertThat(dataset.features()).hasSize(step > 0 ? 3 : 5);
    List<String> names = new ArrayList<>(dataset.targets());
    names.addAll(dataset.features());
    for (int i = 0; i < names.size(); i++) {
      for (int j = 0; j <= i; j++) {
        ToDoubleFunction<Sample> a = centred(rows, weight, names.get(i));
        ToDoubleFunction<Sample> b = centred(rows, weight, names.get(j));
        double expected =
            rows.stream()
                .mapToDouble(r -> weight.applyAsDouble(r) * a.applyAsDouble(r) * b.applyAsDouble(r))
                .sum();
        assertThat(dataset.moments().comoment(i, j)).isCloseTo(expected, within(1e-12 * total));
      }
    }
    double squares =
        rows.stream()
            .mapToDouble(r -> weight.applyAsDouble(r) * Math.pow(r.y() - 1 - 2 * r.value("f=1"), 2))
            .sum();
    assertThat(merged.meanDeviance(0, 1, Map.of("f=1", 2.0, "f=gone", 9.0)))
        .isCloseTo(squares / total, within(1e-12));
  }

  @Test
  void manyCellsLowerTheLimitOnColumns() {
    AggregationSpec spec =
        new AggregationSpec(
            encoder.formula(),
            100,
            new DecayAndWindow(0, 1, 1000),
            AggregationSpec.RowRetention.NEVER);
    spec.requireGramWidth(100);
    assertThatThrownBy(() -> spec.requireGramWidth(101))
        .hasMessage(
            "the model has more than 100 features and targets, the limit for 1000 buckets × 100 folds");
  }

  private static ToDoubleFunction<Sample> centred(
      List<Sample> rows, ToDoubleFunction<Sample> weight, String name) {
    double mean =
        rows.stream().mapToDouble(r -> weight.applyAsDouble(r) * r.value(name)).sum()
            / rows.stream().mapToDouble(weight).sum();
    return r -> r.value(name) - mean;
  }
}
