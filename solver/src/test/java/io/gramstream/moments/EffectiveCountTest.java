package io.gramstream.moments;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.math.BigDecimal;
import java.math.MathContext;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class EffectiveCountTest {
  private static final double[] ROW = {1};

  @ParameterizedTest
  @ValueSource(doubles = {1e-200, 1, 1e200})
  void itMatchesExactArithmeticThroughMergesDecayAndStorage(double unit) {
    Random random = new Random(1);
    List<BigDecimal> weights = new ArrayList<>();
    Moments all = new Moments(1);
    for (int part = 0; part < 20; part++) {
      Moments some = new Moments(1);
      all.scale(0.75);
      weights.replaceAll(w -> w.multiply(new BigDecimal("0.75")));
      for (int i = random.nextInt(50); i > 0; i--) {
        double weight = unit * Math.exp(2 * random.nextGaussian());
        some.accept(ROW, weight);
        weights.add(new BigDecimal(weight).multiply(new BigDecimal(3)));
      }
      all.combine(Moments.of(some.state(), some.effectiveCount()), new int[] {0}, 3);
      all = all.copy();
    }

    BigDecimal sum = weights.stream().reduce(BigDecimal.ZERO, BigDecimal::add);
    BigDecimal squares =
        weights.stream().map(w -> w.pow(2)).reduce(BigDecimal.ZERO, BigDecimal::add);
    double exact = sum.pow(2).divide(squares, MathContext.DECIMAL64).doubleValue();
    assertThat(all.effectiveCount().rows()).isCloseTo(exact, withinPercentage(1e-11));
    assertThat(all.effectiveCount().assumedShare()).isZero();
  }

  @Test
  void aStateAloneGivesItForUnweightedOrKeptRows() {
    Moments unweighted = folded(1, 1, 1);
    Moments kept = new Moments(1);
    kept.keepRows();
    kept.accept(ROW, 1);
    kept.accept(ROW, 3);

    assertThat(Moments.of(unweighted.state()).effectiveCount()).isEqualTo(new EffectiveCount(3, 0));
    assertThat(Moments.of(kept.state()).effectiveCount().rows()).isCloseTo(1.6, within(1e-15));
    assertThat(Moments.of(kept.state()).effectiveCount().isReliable()).isTrue();
  }

  @Test
  void otherwiseRowsAreCountedUntilTheyHaveDecayed() {
    Moments restored = Moments.of(folded(1, 2, 9).state());
    assertThat(restored.effectiveCount()).isEqualTo(new EffectiveCount(3, 1));

    restored.accept(ROW, 12);
    assertThat(restored.effectiveCount().isReliable()).isFalse();
    restored.scale(0.01);
    restored.accept(ROW, 12);
    assertThat(restored.effectiveCount().isReliable()).isTrue();
  }

  @Test
  void aCountThatNoRowsCouldHaveIsRefused() {
    assertThatThrownBy(() -> Moments.of(folded(1, 2).state(), new EffectiveCount(2.5, 0)))
        .hasMessage("the effective number of rows is 2.5, not from 1 to 2");
  }

  private static Moments folded(double... weights) {
    Moments moments = new Moments(1);
    Arrays.stream(weights).forEach(weight -> moments.accept(ROW, weight));
    moments.settle();
    return moments;
  }
}
