package io.gramstream.internal.engine.aggregate;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import io.gramstream.Regression;
import io.gramstream.family.Family;
import io.gramstream.internal.aggregate.AggregationSpec;
import io.gramstream.internal.aggregate.DecayAndWindow;
import io.gramstream.internal.features.formula.FeatureKey;
import io.gramstream.internal.features.formula.Formula;
import io.gramstream.internal.features.formula.Row;
import io.gramstream.internal.features.formula.RowAttributes;
import io.gramstream.internal.solver.data.RowBlockStore;
import io.gramstream.path.FitOptions;
import io.gramstream.path.PathPoint;
import io.gramstream.path.RegressionPath;
import io.gramstream.schemas.RecordFormatException;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class GlmCodecTest {
  private static final FitOptions OPTIONS =
      FitOptions.builder().nlambda(5).lambdaMinRatio(0.01).build();

  private final Random random = new Random(1);

  @ParameterizedTest
  @CsvSource({
    "POISSON, 0, 1",
    "GAMMA, 100, 2",
    "MULTINOMIAL, 0, 2",
    "MULTINOMIAL, 100, 2",
    "COX, 100, 2"
  })
  void aRestoredAggregateGoesOnAsTheOriginalDoesInTheOldestVersionThatHoldsIt(
      Family family, int sample, byte version) {
    AggregationSpec spec =
        new AggregationSpec(
            Formula.parse((family == Family.COX ? "Surv(t, y)" : "y") + " ~ x + factor(f)"),
            2,
            new DecayAndWindow(2000, 500, 4),
            AggregationSpec.RowRetention.NEVER,
            family,
            1.5,
            RowBlockStore.HEAP,
            sample);
    GroupAggregate original = new GroupAggregate(List.of(), spec);
    GroupAggregate restored = new GroupAggregate(List.of(), spec);
    for (int i = 0; i < 3005; i++) {
      Row row = row(family, i);
      original.accept(row, 0, i);
      restored.accept(row, 0, i);
      if (i % 600 == 599) {
        original.statistics().condense();
        restored.statistics().condense();
      } else if (i % 600 == 3) {
        restored = AggregateCodec.read(AggregateCodec.write(restored), spec);
      }
    }
    assertThat(restored.statistics().isExact()).isFalse();
    List<RegressionPath> expected = Regression.fit(original.statistics().dataset(), OPTIONS);
    List<RegressionPath> actual = Regression.fit(restored.statistics().dataset(), OPTIONS);
    for (int k = 0; k < expected.get(0).points().size(); k++) {
      PathPoint point = expected.get(0).points().get(k);
      assertThat(actual.get(0).points().get(k).coefficientArray())
          .containsExactly(point.coefficientArray(), within(1e-6));
      assertThat(actual.get(0).points().get(k).cvError().orElseThrow())
          .isCloseTo(point.cvError().orElseThrow(), within(1e-6));
    }

    List<byte[]> chunks = AggregateCodec.write(restored);
    assertThat(chunks).allMatch(chunk -> chunk[0] == version);
    chunks.forEach(chunk -> chunk[0] = 3);
    assertThatThrownBy(() -> AggregateCodec.read(chunks, spec))
        .isInstanceOf(RecordFormatException.class)
        .hasMessageContaining("up to version 2");
  }

  private Row row(Family family, int time) {
    double x = random.nextGaussian();
    double amount = Math.exp(x) * random.nextExponential();
    Row row = new Row(new double[] {family == Family.GAMMA ? amount : Math.floor(amount), x});
    if (random.nextInt(4) == 0) {
      row.sparse().add(new FeatureKey(1, List.of("a")), 1);
    }
    if (family == Family.MULTINOMIAL) {
      row.sparse().add(RowAttributes.ofClass("c" + Math.min(2, row.dense()[0])), 1);
      row.dense()[0] = 1;
    } else if (family == Family.COX) {
      row.sparse().add(RowAttributes.STOP, amount);
      row.dense()[0] = Math.min(1, random.nextInt(4));
    }
    row.setGroupTimeFold(List.of(), time, time % 2);
    return row;
  }
}
