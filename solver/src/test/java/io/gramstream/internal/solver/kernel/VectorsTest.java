package io.gramstream.internal.solver.kernel;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/**
 * Small whole numbers make every order of summing exact. {@link VectorSupportTest} covers the bits.
 */
class VectorsTest {
  @Test
  void dotAndAxpyTouchJustTheirRanges() {
    Random random = new Random(5);
    for (int n = 0; n < 70; n++) {
      double[] x = random.ints(n + 5, -99, 99).asDoubleStream().toArray();
      double[] y = random.ints(n + 5, -99, 99).asDoubleStream().toArray();
      double dot = IntStream.range(0, n).mapToDouble(k -> x[1 + k] * y[3 + k]).sum();
      double[] expected = y.clone();
      IntStream.range(0, n).forEach(k -> expected[3 + k] += 2 * x[1 + k]);

      assertThat(Vectors.dot(x, 1, y, 3, n)).isEqualTo(dot);
      Vectors.axpy(2, x, 1, y, 3, n);
      assertThat(y).containsExactly(expected);
    }
  }
}
