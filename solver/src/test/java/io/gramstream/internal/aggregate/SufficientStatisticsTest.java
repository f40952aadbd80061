package io.gramstream.internal.aggregate;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import io.gramstream.internal.features.encoding.EncodedEvents;
import io.gramstream.internal.features.formula.Formula;
import io.gramstream.internal.features.formula.RowSpec;
import io.gramstream.path.Dataset;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class SufficientStatisticsTest {
  @ParameterizedTest
  @ValueSource(ints = {1, 2, 3, 4})
  void partsThatMetTheLevelsInAnyOrderMergeToTheMomentsOfTheRows(int seed) {
    Random random = new Random(seed);
    EncodedEvents encoder = new EncodedEvents("y ~ factor(f) * x + z");
    List<String> levels = List.of("2", "10", "a", "b");
    List<GaussianStatistics> parts = new ArrayList<>();
    List<Map<String, Double>> rows = new ArrayList<>();
    for (int i = 0; i < 900; i++) {
      if (i == 0 || random.nextInt(100) == 0) {
        parts.add(emptyStatistics(encoder));
      }
      String event =
          "y=%s,x=%s,z=%s,f=%s"
              .formatted(
                  random.nextGaussian(),
                  random.nextGaussian(),
                  random.nextGaussian(),
                  levels.get(random.nextInt(levels.size())));
      rows.add(encoder.named(event));
      parts.get(parts.size() - 1).accept(encoder.row(event));
    }
    GaussianStatistics whole = emptyStatistics(encoder);
    parts.forEach(whole::combine);

    Dataset dataset = whole.dataset();
    assertThat(dataset.features())
        .containsExactly(
            "f=2", "f=10", "f=a", "f=b", "x", "f=2:x", "f=10:x", "f=a:x", "f=b:x", "z");
    List<String> names = new ArrayList<>(List.of("y"));
    names.addAll(dataset.features());
    for (int i = 0; i < names.size(); i++) {
      for (int j = 0; j <= i; j++) {
        assertThat(dataset.moments().comoment(i, j))
            .isCloseTo(comoment(rows, names.get(i), names.get(j)), within(1e-9));
      }
    }
  }

  @Test
  void aRowOfWeightZeroAddsNoLevel() {
    EncodedEvents encoder =
        new EncodedEvents(new RowSpec(Formula.parse("y ~ factor(f)"), "w", null, false));
    GaussianStatistics statistics = emptyStatistics(encoder);
    statistics.accept(encoder.row("y=1,f=a,w=1"));
    statistics.accept(encoder.row("y=1,f=b,w=0"));
    assertThat(statistics.rows()).isEqualTo(1);
    assertThat(statistics.dataset().features()).containsExactly("f=a");
  }

  @Test
  void aLevelPastTheLimitIsRefusedAndChangesNothing() {
    EncodedEvents encoder = new EncodedEvents("y ~ factor(id)");
    GaussianStatistics statistics = emptyStatistics(encoder);
    for (int id = 1; id < AggregationSpec.MAX_COLUMNS; id++) {
      statistics.accept(encoder.row("y=1,id=" + id));
    }
    assertThatThrownBy(() -> statistics.accept(encoder.row("y=1,id=new")))
        .isInstanceOf(StateLimitException.class);
    statistics.accept(encoder.row("y=1,id=7"));
    assertThat(statistics.rows()).isEqualTo(AggregationSpec.MAX_COLUMNS);
  }

  private static double comoment(List<Map<String, Double>> rows, String a, String b) {
    double meanA = rows.stream().mapToDouble(r -> r.getOrDefault(a, 0.0)).average().orElseThrow();
    double meanB = rows.stream().mapToDouble(r -> r.getOrDefault(b, 0.0)).average().orElseThrow();
    return rows.stream()
        .mapToDouble(r -> (r.getOrDefault(a, 0.0) - meanA) * (r.getOrDefault(b, 0.0) - meanB))
        .sum();
  }

  private static GaussianStatistics emptyStatistics(EncodedEvents encoder) {
    return new GaussianStatistics(
        new AggregationSpec(
            encoder.formula(), 1, DecayAndWindow.NONE, AggregationSpec.RowRetention.NEVER));
  }
}
