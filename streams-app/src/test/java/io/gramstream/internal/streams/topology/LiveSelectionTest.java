package io.gramstream.internal.streams.topology;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.gramstream.schemas.PathRecord;
import java.util.Random;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class LiveSelectionTest {
  private static final int ROWS = 1500;

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          formula: y ~ x, weight: w
          formula: y ~ x, weight: w, primary_key: [t]
          formula: y ~ x, weight: w, family: binomial
          """)
  void theEffectiveRowsOutlastDeltasSnapshotsAndRestarts(String keys) {
    String models = "models: [{name: m, topic: in, time: t, half_life: 400ms, %s}]".formatted(keys);
    Rig rig = new Rig(models, 2);
    Random random = new Random(1);
    double sum = 0;
    double squares = 0;
    for (int i = 0; i < ROWS; i++) {
      double x = random.nextGaussian();
      int weight = 1 + random.nextInt(20);
      double share = random.nextDouble() < 0.5 + x / 8 ? 1 : 0.25;
      rig.send(i % 2, "{\"y\":%s,\"x\":%s,\"w\":%d,\"t\":%d}".formatted(share, x, weight, i));
      double decayed = weight * Math.pow(2, (i - ROWS) / 400.0);
      sum += decayed;
      squares += decayed * decayed;
      if (i % 100 == 99) {
        rig.run(100);
      }
      if (i % 450 == 449) {
        rig.restart(models);
      }
    }
    rig.run(2000);

    PathRecord fit = rig.newest("m/y");
    assertThat(fit.getRows()).isEqualTo(ROWS);
    assertThat(Fits.countsRows(fit)).isFalse();
    assertThat(Fits.effectiveRows(fit)).isCloseTo(sum * sum / squares, withinPercentage(1e-6));
  }
}
