package io.gramstream.internal.features.expression;

import static org.assertj.core.api.Assertions.assertThat;

import java.math.BigDecimal;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class NumbersTest {
  @Test
  void givesTheSameDoubleAsTheJdk() {
    Random random = new Random(1);
    for (int i = 0; i < 50_000; i++) {
      BigDecimal number =
          BigDecimal.valueOf(random.nextLong() >> random.nextInt(64), random.nextInt(-3, 20));
      String text = random.nextBoolean() ? number.toPlainString() : number.toString();
      assertThat(Numbers.parse(text)).as(text).isEqualTo(Double.parseDouble(text));
    }
  }

  @Test
  void textOfAnyLengthIsReadToItsEnd() {
    for (int zeros = 130; zeros >= 0; zeros--) {
      assertThat(Numbers.parse("0".repeat(zeros) + "7")).isEqualTo(7);
      assertThat(Numbers.parse("0".repeat(zeros) + "7x")).isNaN();
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"+1", "1.", ".5", "-.5E+2", "007", "1e400"})
  void parsesEveryDecimalForm(String text) {
    assertThat(Numbers.parse(text)).isEqualTo(Double.parseDouble(text));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"", "-", ".", "1d", "2f", "0x1p3", "1e", "1e+", "1.2.3", "1,5", "Infinity"})
  void otherTextIsNaN(String text) {
    assertThat(Numbers.parse(text)).isNaN();
  }
}
