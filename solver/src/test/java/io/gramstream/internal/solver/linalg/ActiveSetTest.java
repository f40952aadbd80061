package io.gramstream.internal.solver.linalg;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.gramstream.internal.solver.kernel.Vectors;
import io.gramstream.internal.solver.problem.StandardizedDesign;
import io.gramstream.path.Dataset;
import java.util.Arrays;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class ActiveSetTest {
  private static final int FEATURES = 70;

  @Test
  void featuresThatWereExpectedGiveTheSameSolutionOfTheSystem() {
    Random random = new Random(2);
    double[][] x = new double[200][];
    Arrays.setAll(x, i -> random.doubles(FEATURES).toArray());
    Arrays.stream(x).forEach(row -> row[20] = row[19]);
    StandardizedDesign design =
        StandardizedDesign.ofMoments(
            Dataset.builder(x).target(random.doubles(x.length).toArray()).build());
    ActiveSet batched = fill(design, true);
    double[] right = random.doubles(batched.size()).toArray();
    double[] solution = right.clone();
    double[] oneByOne = right.clone();

    batched.solve(solution);
    fill(design, false).solve(oneByOne);

    assertThat(batched.size()).isEqualTo(FEATURES - 2);
    assertThat(solution).containsExactly(oneByOne);
    for (int k = 0; k < right.length; k++) {
      double[] products = batched.products(batched.member(k));
      assertThat(Vectors.dot(products, 0, solution, 0, right.length))
          .isCloseTo(right[k], within(1e-12));
    }
  }

  /** Within the batches, one feature is refused and one leaves. */
  private static ActiveSet fill(StandardizedDesign design, boolean expected) {
    ActiveSet active = new ActiveSet(design);
    active.prefetch(IntStream.range(0, expected ? FEATURES : 0).toArray());
    for (int j = 0; j < FEATURES; j++) {
      assertThat(active.add(j, 0)).isEqualTo(j != 20);
      if (j == 55) {
        active.remove(3);
      }
    }
    return active;
  }
}
